#include "boltzmann/device/refinement.hpp"

#include <omp.h>

#include <algorithm>
#include <deque>
#include <map>
#include <numeric>
#include <utility>

#include "algebra/linear_algebra.hpp"
#include "boltzmann/device/condenser.hpp"
#include "boltzmann/device/iteration.hpp"
#include "boltzmann/mesh_limits.hpp"
#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/lists.hpp"
#include "core/strings.hpp"
#include "device/narrow_spots.hpp"
#include "meshing/edge_splitter.hpp"

namespace viscoheat {
namespace {

/// From each mesh to the next, at least. Over 2 in a plane, so that the error at least halves and the last change
/// bounds it. The cells shrink as much in any dimension.
double cell_growth(int dimension) { return std::pow(2.2, dimension / 2.0); }
/// A choice: on fewer cells two meshes agree by chance too often, and more would take hours.
constexpr std::size_t least_cells = 150, most_cells = 200'000;
/// The condensed pairs that a device starts with. Their error may take this share of the tolerance.
constexpr long first_device_pairs = 400;
constexpr double share_for_modes = 0.3;
/// A flow that changes needs many more, so they get more of it. Then come the shares of a transient's rates, and of the
/// part of the rank that such a flow may leave out to save time.
constexpr double share_for_modes_in_time = 0.5, share_for_rates = 0.1, share_for_rank = 0.1;
/// A choice: the frequencies at which the mesh and the modes are judged. The rest are solved only on the last mesh.
constexpr std::size_t judged_frequencies = 6;

// What a dry run assumes, from `make bench BENCH=boltzmann` on the paper's device and one core with AVX2.
constexpr double cells_times_tolerance = 15, pairs_times_root_tolerance = 100, usual_sweeps = 30;
constexpr double flops_per_second = 3e10, flight_flops = 1000, slow_solver_seconds = 2e-5;  // the last two for a cell

fem::SimplexMesh first_mesh(const Device& device, Reporter& reporter) {
  fem::SimplexMesh mesh = device.mesh;
  while (mesh.cells.size() < least_cells) {
    std::vector<int> all(mesh.cells.size());
    std::iota(all.begin(), all.end(), 0);
    refine_cells(mesh, all);
  }
  // Cells of many free paths show no sign of the layer at a wall. A line can afford ends of 1e-6 of its length.
  for (int halvings = 0; halvings < 12 && mesh.dimension == 1; ++halvings) {
    std::vector<int> ends;
    for (const fem::Facet& facet : mesh.boundary())
      if (mesh.cells[facet.cell].region == 0) ends.push_back(facet.cell);
    refine_cells(mesh, ends);
  }
  for (const Drive& drive : varying_drives(device))
    refine_to_spots(mesh, drive, device.unit, most_cells / 10.0, reporter);
  return mesh;
}

/// The sweep takes a curved wall for its chords, and no roughness shows that error. A round hole whose chords span the
/// angle θ = 8 bulge/chord loses the share θ²/6 of its area, which may be a quarter of the tolerance.
std::vector<int> cells_at_coarse_chords(const fem::SimplexMesh& mesh, double tolerance) {
  std::vector<int> cells;
  for (const fem::Facet& facet : mesh.boundary()) {
    const fem::Cell& cell = mesh.cells[facet.cell];
    const fem::Barycentric centre = mesh.centre(facet.opposite);
    const double bulge = (mesh.position(cell, centre) - mesh.position({cell.vertices}, centre)).norm();
    const double chord = mesh.box(cell, facet.opposite).diagonal().norm();
    if (8 * bulge > chord * std::sqrt(1.5 * tolerance)) cells.push_back(facet.cell);
  }
  return cells;
}

/// Refines those and the roughest cells: the fewest that give the growth.
fem::SimplexMesh next_mesh(const fem::SimplexMesh& mesh, const std::vector<double>& roughness, double tolerance) {
  std::multimap<double, int> sorted;
  for (int cell = 0; cell < std::ssize(roughness); ++cell) sorted.emplace(-roughness[cell], cell);
  std::vector<int> cells = cells_at_coarse_chords(mesh, tolerance);
  for (auto next = sorted.begin();;) {
    for (std::size_t n = 0; n < sorted.size() / 16 && next != sorted.end(); ++n) cells.push_back(next++->second);
    fem::SimplexMesh finer = mesh;
    refine_cells(finer, cells);
    if (static_cast<double>(finer.cells.size()) >= cell_growth(mesh.dimension) * static_cast<double>(sorted.size()))
      return finer;
  }
}

/// What the solutions of one device share.
struct FirstMesh {
  FirstMesh(const Device& device, const PhononGas& gas, double tolerance, double memory, Reporter& reporter)
      : device(device),
        tolerance(tolerance),
        memory(memory),
        reporter(reporter),
        space(first_mesh(device, reporter), 1),
        simplices(space.mesh(), device),
        enclosure(ProblemKind::device, simplices) {
    enclosure.cutoffs = cutoffs_in(gas, simplices, device);
    if (device.transient) plan.emplace(device, space, tolerance);
    if (device.steady()) return;
    enclosure.slowest = plan ? 1 / device.transient->end() : 2 * pi * device.frequencies.front();
    enclosure.fastest = plan ? plan->fastest() : 2 * pi * device.frequencies.back();
  }

  Condenser condenser_of(const PhononGas& gas) const { return {gas, enclosure, mirrors_at_walls(gas, simplices)}; }
  SweptModes modes_of(const PhononGas& gas) const { return {gas, rank_share, tolerance, enclosure}; }
  double bytes_for(const SweptModes& swept, const Simplices& on, double growth = 1) const {
    return iteration_memory(swept, on, device.steady() ? 1 : 2, growth);
  }
  /// Refuses what can be known before the first sweep, so that a dry run does too.
  void check(const SweptModes& swept) const {
    const double bytes = bytes_for(swept, simplices, cell_growth(simplices.dimension));
    if (bytes > memory || simplices.cells.size() > most_cells / 3)
      fail(
          "the first mesh has {} cells and the job needs {} or more, while the limits are {} and {}: use a coarser "
          "mesh",
          simplices.cells.size(), with_prefix(bytes, "B"), most_cells / 3, with_prefix(memory, "B"));
    const MomentLayout layout(swept, simplices);  // fails at a mirror that the crystal lacks
  }

  DeviceModel model_of(const SweptModes& swept, const fem::Space& on) const {
    return {swept, device, on, std::min(1e-4, tolerance / 100)};
  }
  std::vector<std::complex<double>> rates_at(const std::vector<double>& frequencies) const {
    std::vector<std::complex<double>> rates(device.steady() ? 1 : 0);
    for (const double frequency : frequencies) rates.emplace_back(0, 2 * pi * frequency);
    return rates;
  }
  /// Two models that are to be compared on one mesh keep the same rates, so only the first of them is `fresh`.
  DeviceRun run(const SweptModes& swept, const fem::Space& on, bool fresh) {
    const DeviceModel model = model_of(swept, on);
    const Gauges gauges(device, space, on, swept.specific_heat);
    if (plan) return plan->run(model, gauges, fresh ? share_for_rates * tolerance : INFINITY, reporter);
    DeviceRun result{model.flows(rates_at(spread_items(device.frequencies, judged_frequencies)), {}, reporter)};
    result.marks = gauges.marks_of(result.flows);
    for (std::size_t n = 0, parts = device.steady() ? 1 : 2; n < result.flows.size(); n += parts)
      add_roughness(std::span(result.flows).subspan(n, parts), 1, result.roughness);
    return result;
  }

  const Device& device;
  double tolerance, memory;
  Reporter& reporter;
  fem::Space space;
  Simplices simplices;
  Enclosure enclosure;
  std::optional<TimePlan> plan;
  double rank_share = 1;
  double error_of_rank = 0, error_of_its_share = 0;
};

double change_between(const DeviceRun& run, const DeviceRun& other) { return run.marks.change_to(other.marks.values); }

/// Solves again with the coarser ranks. Where the flow changes, the least of those that is good enough is used from
/// here on, and its run is returned.
DeviceRun judge_rank(FirstMesh& first, const PhononGas& gas, DeviceRun whole) {
  std::array<DeviceRun, 2> runs;
  std::array<double, 2> moved = {};
  for (std::size_t n = 0; n < runs.size(); ++n) {
    runs.at(n) = first.run({gas, coarser_ranks.at(n), first.tolerance, first.enclosure}, first.space, false);
    moved.at(n) = change_between(whole, runs.at(n));
  }
  first.error_of_rank = rank_error(moved[0], moved[1]);
  for (std::size_t n = 0; n < runs.size() && !first.device.steady() && moved.at(n) < share_for_rank * first.tolerance;
       ++n) {
    first.rank_share = coarser_ranks.at(n);
    first.error_of_its_share = moved.at(n);
    whole = std::move(runs.at(n));
  }
  return whole;
}

struct EnoughModes {
  PhononGas gas;
  DeviceRun run;  // on the first mesh
  double error;
};

/// The fewest condensed modes whose result is near that of four times as many, or of all.
EnoughModes enough_modes(FirstMesh& first, const PhononGas& gas, long most_pairs) {
  Condenser condenser = first.condenser_of(gas);
  std::deque<EnoughModes> tried;
  const double share = first.device.steady() ? share_for_modes : share_for_modes_in_time;
  for (long pairs = first_device_pairs;; pairs *= 2) {
    PhononGas condensed = condenser.with_pairs(pairs);
    const SweptModes swept = first.modes_of(condensed);
    if (tried.empty()) first.check(swept);
    if (first.bytes_for(swept, first.simplices, cell_growth(first.device.dimension())) > first.memory ||
        pairs > std::max(most_pairs, first_device_pairs))
      return std::move(tried.back());
    DeviceRun run = first.run(swept, first.space, tried.empty());
    if (tried.empty()) run = judge_rank(first, condensed, std::move(run));
    const bool whole = condenser.is_whole_with(pairs);
    const double unsettled = whole ? 0 : tried.empty() ? 1 : change_between(run, tried.back().run);
    tried.push_back({std::move(condensed), std::move(run), 0});
    for (EnoughModes& modes : tried) modes.error = change_between(tried.back().run, modes.run) + unsettled;
    while (!tried.empty() && (whole || tried.size() == 3)) {
      if (!(tried.front().error > share * first.tolerance)) return std::move(tried.front());
      tried.pop_front();
    }
  }
}

/// Each collision on the way across loses a trace of energy: a fifth of this, in films of silicon and graphite.
double rounding_error(const SweptModes& swept, const FirstMesh& first) {
  const Vector3 times =
      swept.specific_heat * first.device.mesh.box().sizes().array().square() / (swept.conductivity.array() + 1e-200);
  return 1e-15 * swept.heat.cwiseAbs2().dot(swept.rates) * std::min(times.maxCoeff(), 1 / first.enclosure.slowest);
}

/// Solves at the frequencies that were not judged, and puts all in their order.
void add_other_frequencies(const FirstMesh& first, const SweptModes& swept, ExactDevice& result) {
  const std::vector<double>& all = first.device.frequencies;
  if (all.size() <= judged_frequencies) return;
  const std::vector<std::size_t> judged = spread_indices(all.size(), judged_frequencies);
  std::vector<double> others;
  for (std::size_t n = 0; n < all.size(); ++n)
    if (!std::ranges::binary_search(judged, n)) others.push_back(all[n]);
  std::vector<DeviceFlow> flows = first.model_of(swept, result.space).flows(first.rates_at(others), {}, first.reporter);
  for (auto known = result.run.flows.begin(); const std::size_t n : judged) {
    flows.insert(flows.begin() + 2 * static_cast<long>(n), known, known + 2);
    known += 2;
  }
  result.run.flows = std::move(flows);
}

/// Refines until the tolerance is met, or until the mesh's error is small beside that of the modes.
void refine_mesh(FirstMesh& first, const EnoughModes& modes, ExactDevice& result) {
  const SweptModes swept = first.modes_of(modes.gas);
  const double rounding = rounding_error(swept, first), fixed = modes.error + rounding + first.error_of_its_share;
  // That of the iteration, and in a steady flow that of leaving out the coldest modes.
  const double of_iteration = first.tolerance / (first.device.steady() ? 20 : 100);
  const auto spent = [&] { return of_iteration + fixed + result.run.error_of_rates; };
  std::string obstacle = fmt::format(
      "{:.1e} of it is from merging the modes into {}, the most that this job can take. A finer mesh would not help",
      modes.error, 2 * modes.gas.size());
  if (rounding > modes.error) obstacle = "rounding spoils a device of so many free paths: use vhe-solve";
  double of_mesh = 1;
  for (std::optional<double> last_change;
       of_mesh > std::max(first.tolerance - spent(), (fixed + result.run.error_of_rates) / 2);) {
    fem::SimplexMesh mesh = next_mesh(result.space.mesh(), result.run.roughness, first.tolerance);
    if (const double bytes = first.bytes_for(swept, Simplices(mesh, first.device));
        bytes > first.memory || mesh.cells.size() > most_cells) {
      obstacle = fmt::format("the next mesh would need {} for {} cells", with_prefix(bytes, "B"), mesh.cells.size());
      break;
    }
    fem::Space space(std::move(mesh), 1);
    DeviceRun run = first.run(swept, space, true);
    const double change = change_between(run, result.run);
    int sweeps = 0;
    for (std::size_t n = first.plan ? 1 : 0; n < run.flows.size(); n += 2) sweeps += run.flows[n].steps;
    first.reporter.note(
        fmt::format("{} cells, {} sweeps: the result has moved by {:.1e}", space.cell_count(), sweeps, change));
    result.space = std::move(space);
    result.run = std::move(run);
    if (last_change) of_mesh = refinement_error(change, *last_change);
    last_change = change;
  }
  add_other_frequencies(first, swept, result);
  if (result.run.error_of_rates > std::max(fixed, of_mesh))
    obstacle = "the response swings too often in this run to be followed: shorten it";
  result.error.discretisation = spent() + of_mesh;
  if (!(result.error.discretisation <= first.tolerance))
    first.reporter.warn(fmt::format("the tolerance of {:g} is not reached: the estimated error is {:.1e}, and {}",
                                    first.tolerance, result.error.discretisation, obstacle));
}

}  // namespace

// The Condenser and the Enclosure work in a plane, so the modes of a line get a second axis, along which they rest.
PhononGas gas_in(const Device& device, const Relaxons& relaxons) {
  PhononGas gas = phonon_gas(relaxons, temperature_row(relaxons, device.temperature), device.rotation,
                             device.dimension(), device.grain_size);
  if (device.dimension() == 1) append_columns(gas.velocity, Eigen::VectorXd::Zero(gas.size()));
  return gas;
}

ExactDevice solve_exactly(const Device& device, const PhononGas& gas, double tolerance, double memory,
                          Reporter& reporter, long most_pairs) {
  FirstMesh first(device, gas, tolerance, memory, reporter);
  GrazingChoice choice =
      choose_for_grazing(gas, grazed_normals(gas, first.simplices, first.enclosure), first.enclosure.width());
  // No mesh could follow the edge of a shadow down an open lane for ever, so there the tilted modes are used.
  if (!choice.best && choice.other && casts_endless_shadows(first.simplices))
    choice.best = std::exchange(choice.other, gas);
  const PhononGas& solved = choice.best ? *choice.best : gas;
  const EnoughModes modes = enough_modes(first, solved, most_pairs);
  const bool condensed = modes.gas.size() < solved.size();
  if (condensed)
    reporter.note(fmt::format("{} modes stand for {}, with an error of {:.1e}", 2 * modes.gas.size(), 2 * solved.size(),
                              modes.error));
  ExactDevice result{first.space, modes.run, {.rank = first.error_of_rank}};
  if (choice.other) {
    const PhononGas few =
        first.condenser_of(*choice.other).with_pairs(condensed ? modes.gas.size() : choice.other->size());
    const DeviceRun other = first.run(first.modes_of(few), first.space, false);
    result.error.grazing =
        grazing_error(choice.best ? change_between(modes.run, other) : change_between(other, modes.run));
  }
  refine_mesh(first, modes, result);
  return result;
}

std::string device_plan(const Device& device, const PhononGas& gas, double tolerance, double memory) {
  Reporter silent;
  const FirstMesh start(device, gas, tolerance, memory, silent);
  const SweptModes swept = start.modes_of(
      start.condenser_of(gas).with_pairs(std::lround(pairs_times_root_tolerance / std::sqrt(tolerance))));
  start.check(swept);
  const auto first = static_cast<double>(start.simplices.cells.size()), pairs = static_cast<double>(swept.size());
  const double cells = std::max(first * std::pow(cell_growth(device.dimension()), 2),
                                std::pow(cells_times_tolerance / tolerance, device.dimension() / 2.0));
  const auto rank = static_cast<double>(swept.parts[0].basis.cols() + swept.parts[1].basis.cols());
  const double each_cell =
      usual_sweeps *
      (pairs * (12 * rank + flight_flops) / flops_per_second / omp_get_max_threads() + slow_solver_seconds);
  // The coarser meshes add up to 0.8 of the last, and the first counts eight times more, for the errors of the modes
  // and the rank.
  // A complex rate costs twice as much, and a transient ends with about twice the rates that it starts with.
  const auto frequencies = static_cast<double>(device.frequencies.size()),
             judged = start.plan ? 4.0 * static_cast<double>(start.plan->rates())
                                 : std::max(2 * std::min<double>(frequencies, judged_frequencies), 1.0),
             others = std::max(2 * frequencies - judged, 0.0);
  return fmt::format(
      "modes      about {}, with {} moments\n"
      "cells      {} at first, and about {:.0f} in the end\n"
      "memory     about {}\n"
      "time       {}\n",
      2 * swept.size(), rank, first, cells, with_prefix(start.bytes_for(swept, start.simplices, cells / first), "B"),
      duration_text(std::ceil(each_cell * (judged * (1.8 * cells + 8 * first) + others * cells))));
}

}  // namespace viscoheat
