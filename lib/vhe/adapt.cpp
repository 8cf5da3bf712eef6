#include "vhe/adapt.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/error.hpp"
#include "core/lists.hpp"
#include "core/memory.hpp"
#include "core/worse.hpp"
#include "fem/error_estimate.hpp"
#include "meshing/edge_splitter.hpp"
#include "vhe/first_mesh.hpp"

namespace viscoheat {
namespace {

constexpr int max_solutions = 40;
constexpr std::size_t judged_frequencies = 4;  // of a longer list, until the mesh is good for them
constexpr double max_stored_values = 1e8;      // unknowns times snapshots

/// The unknowns that a cell of this order adds, on average, in the bulk of a mesh.
double unknowns_per_cell(int dimension, int order) {
  constexpr std::array cells_per_cube = {0, 1, 2, 5};
  return (1 + dimension) * std::pow(order, dimension) / cells_per_cube.at(dimension);
}

/// The peak of memory for each unknown, by dimension. Measured on steady devices of up to a million unknowns.
constexpr std::array<double, 4> unknown_bytes = {0, 1000, 2500, 9000};

long unknown_limit(const Device& device, const SolverSettings& settings) {
  constexpr std::array<long, 4> steady = {0, 100'000, 1'500'000, 1'200'000};
  const auto snapshots = static_cast<double>(
      device.transient ? device.transient->times.size() : std::max<std::size_t>(1, 2 * device.frequencies.size()));
  long usual = steady.at(device.dimension()) / (device.steady() ? 1 : 10);  // other runs solve many times
  usual = std::min(usual, static_cast<long>(available_memory() / unknown_bytes.at(device.dimension())));
  const long limit = settings.max_unknowns.value_or(usual);
  return std::min(limit, static_cast<long>(max_stored_values / snapshots));
}

/// High orders pay off at tight tolerances, since the mesh is graded towards what is singular.
int order_for(const Device& device, double tolerance, long limit) {
  int order = device.dimension() == 1   ? 6
              : device.dimension() == 3 ? 3
              : tolerance > 2e-5        ? 4
              : tolerance > 2e-8        ? 5
                                        : 6;
  while (order > 2 && unknowns_per_cell(device.dimension(), order) * static_cast<double>(device.mesh.cells.size()) >
                          0.7 * static_cast<double>(limit))
    --order;
  return order;
}

/// Grading towards corners heeds no limit of unknowns, and each end of a contact is a corner.
void check_graded_mesh(const Device& device, const Law& law, const fem::SimplexMesh& mesh, int order) {
  if (mesh.dimension != 2) return;
  double unknowns = 0;
  for (const fem::Cell& cell : mesh.cells)
    unknowns += unknowns_per_cell(2, order) / 3 * law.regions[cell.region].fields();
  if (const double memory = available_memory(); unknowns * unknown_bytes[2] > memory)
    fail(
        "the corners and the {} boundaries need a mesh of about {:.0f} unknowns and {:.1f} GB, and {:.1f} GB are free: "
        "use fewer of them, a looser --tolerance, or a lower --order",
        device.boundaries.size(), unknowns, 1e-9 * unknowns * unknown_bytes[2], 1e-9 * memory);
}

/// The cells with the largest errors: enough to leave well under the tolerance, but at most `most`.
std::vector<int> cells_to_refine(const Eigen::VectorXd& shares, double tolerance, double most) {
  std::vector<int> cells(shares.size());
  std::iota(cells.begin(), cells.end(), 0);
  std::sort(cells.begin(), cells.end(), [&](int a, int b) { return shares[a] > shares[b]; });
  const double goal = std::max(0.4 * tolerance, 0.05 * shares.sum());
  std::size_t count = 0;
  for (double left = shares.sum(); left > goal && count < cells.size() && static_cast<double>(count + 1) <= most;
       ++count)
    left -= shares[cells[count]];
  cells.resize(count);
  return cells;
}

/// Refines as much as the errors ask for and the limit allows. False if that is nothing worth another solution.
bool refine_within(fem::SimplexMesh& mesh, const fem::ErrorEstimate& error, double tolerance, double cell_limit,
                   bool isotropic) {
  const auto before = static_cast<double>(mesh.cells.size());
  for (double most = before; cell_limit > 1.1 * before;) {
    const std::vector<int> cells = cells_to_refine(error.shares, tolerance, most);
    if (cells.empty()) break;
    fem::SimplexMesh finer = mesh;
    refine_cells(
        finer, cells, [&](int cell, int from, int to) { return std::sqrt(error.along_edges(cell, 4 * from + to)); },
        isotropic);
    const auto after = static_cast<double>(finer.cells.size());
    if (after <= cell_limit) {
      mesh = std::move(finer);
      return true;
    }
    most = 0.8 * static_cast<double>(cells.size()) * (cell_limit - before) / (after - before);
  }
  return false;
}

/// The profile of each drive that changes in time. Its peak joins the times at which the drive is looked at.
std::vector<TimeProfile> scanned_profiles(std::vector<Drive>& drives, const Device& device,
                                          const fem::SimplexMesh& mesh, int order, Reporter& reporter) {
  std::vector<TimeProfile> profiles;
  for (Drive& drive : drives) {
    if (!device.transient || !drive.formula.depends_on_time()) continue;
    const TimeProfile& profile = profiles.emplace_back(drive, fem::Space(mesh, order), *device.transient);
    drive.times.push_back(profile.peak_time());
    if (profile.constant())
      reporter.warn(
          fmt::format("{} has a t, but is not seen to change before the end. If it is a pulse shorter than {}, write "
                      "its time as one number of seconds",
                      drive.formula.name(), with_prefix(device.transient->end() / TimeProfile::even_samples, "s")));
  }
  return profiles;
}

/// A load that is poorly summed asks for all edges of its cell alike.
fem::ErrorEstimate combined(const fem::ErrorEstimate& viscous, const fem::ErrorEstimate& fourier,
                            const Eigen::VectorXd& of_loads) {
  return {viscous.shares.cwiseMax(fourier.shares) + of_loads,
          viscous.along_edges.cwiseMax(fourier.along_edges).colwise() + of_loads};
}

/// Whether each material conducts within a factor of ten alike along the axes of the mesh.
bool is_isotropic(const Law& law) {
  return std::all_of(law.regions.begin(), law.regions.end(), [](const Equations& equations) {
    const Matrix3& conductivity = equations.medium.conductivity;
    double most = 0;
    for (int axis = 0; axis < equations.dimension; ++axis) most = std::max(most, conductivity(axis, axis));
    return most < 10 * least_eigenvalue(conductivity, equations.dimension);
  });
}

long unknowns_of(const fem::Space& space, const Law& law) {
  long count = 0;
  for (const int region : space.regions()) count += law.regions[region].fields();
  return count;
}

/// A survey only judges the mesh: it takes long steps in time, or a few of the frequencies. A full pass gives results.
enum class Pass { survey, full };

bool needs_survey(const Device& device) { return device.transient || device.frequencies.size() > judged_frequencies; }

/// Whether the thin layers of cells along the walls have been placed yet.
enum class WallLayers { placed, await_solution };

/// Where layers are dear, or heat may not reach most walls, a first solution shows which walls need them.
WallLayers line_cheap_walls(const Device& device, const MeshGrader& grader, fem::SimplexMesh& mesh) {
  if (device.dimension() == 3 || (device.dimension() == 2 && !device.frequencies.empty()))
    return WallLayers::await_solution;
  grader.line_walls(mesh);
  return WallLayers::placed;
}

/// The snapshots up to each horizon are judged together, and the worst such stretch counts.
fem::ErrorEstimate error_in_time(const fem::Space& space, const fem::Forms& energy, const Transient& transient,
                                 const Eigen::MatrixXd& values) {
  const long first = transient.times.front() == 0 ? 1 : 0;
  fem::ErrorEstimate worst{Eigen::VectorXd::Zero(space.cell_count()), Eigen::MatrixXd::Zero(space.cell_count(), 16)};
  double largest = 0;
  for (long end = first; end < values.cols();) {
    end = static_cast<long>(transient.horizon(end)) + 1;
    const fem::ErrorEstimate own = estimate_error(space, energy, values.middleCols(first, end - first), end - first);
    worst = combined(worst, own, 0 * own.shares);
    largest = worse(largest, own.shares.sum());
  }
  if (largest != 0) worst.shares *= largest / worst.shares.sum();
  return worst;
}

/// One set of equations through the passes.
struct Track {
  const Device& device;
  const Law& law;
  const std::vector<TimeProfile>& profiles;
  Run run = {};
  std::vector<double> amplitudes = {};  // of a transient's last pass, against which a full one judges its steps

  /// Solves, and returns each cell's share of the error.
  fem::ErrorEstimate solve(const fem::Space& space, double tolerance, Pass pass, Reporter& reporter) {
    const bool full = pass == Pass::full;
    const Problem problem(space, device, law, tolerance);
    if (device.transient)
      run =
          transient_run(problem, device, profiles, tolerance / 2, full ? amplitudes : std::vector<double>(), reporter);
    else if (device.steady())
      run = steady_run(problem);
    else
      run = frequency_run(problem, full ? device.frequencies : spread_items(device.frequencies, judged_frequencies),
                          reporter);
    amplitudes = run.amplitudes;
    const double extent = space.mesh().extent();
    const fem::Forms energy = law.frozen(space, run.values.rightCols(1),
                                         [&](const Equations& equations) { return equations.energy(extent); });
    return device.transient ? error_in_time(space, energy, *device.transient, run.values)
                            : estimate_error(space, energy, run.values, device.steady() ? 1 : 2);
  }
};

}  // namespace

Solved solve_adaptively(const Device& device, const DeviceEquations& equations, const SolverSettings& settings,
                        Reporter& reporter) {
  const double tolerance = settings.tolerance;
  const long limit = unknown_limit(device, settings);
  const int order = settings.order.value_or(order_for(device, tolerance, limit));
  const double expected = unknowns_per_cell(device.dimension(), order) * static_cast<double>(device.mesh.cells.size());
  if (expected > static_cast<double>(limit))
    fail(
        "the first mesh has about {:.0f} unknowns, and the limit is {}: use a coarser mesh, fewer outputs, or "
        "--max-unknowns",
        expected, limit);
  const double first_cell_limit = static_cast<double>(limit) / unknowns_per_cell(device.dimension(), order);
  std::vector<Drive> drives = varying_drives(device);
  const MeshGrader grader{device, equations.viscous, tolerance, order, first_cell_limit};
  fem::SimplexMesh mesh = grader.first_mesh(drives, reporter);
  check_graded_mesh(device, equations.viscous, mesh, order);
  WallLayers layers = line_cheap_walls(device, grader, mesh);
  const std::vector<TimeProfile> profiles = scanned_profiles(drives, device, mesh, order, reporter);
  Track viscous{device, equations.viscous, profiles}, fourier{device, equations.fourier, profiles};

  // False if the mesh stays as it is.
  const auto improve_mesh = [&](const fem::ErrorEstimate& error, double cell_limit) {
    if (layers == WallLayers::await_solution) {
      layers = WallLayers::placed;
      if (grader.line_walls(mesh, error.shares)) return true;
    }
    return refine_within(mesh, error, tolerance, cell_limit, is_isotropic(equations.fourier));
  };
  int solutions = 0;
  const auto refine_by = [&](Pass pass) -> Solved {
    while (true) {
      fem::Space space(mesh, order);
      const fem::ErrorEstimate of_viscous = viscous.solve(space, tolerance, pass, reporter),
                               of_fourier = fourier.solve(space, tolerance, pass, reporter);
      Eigen::VectorXd of_loads = Eigen::VectorXd::Zero(space.cell_count());
      for (const Drive& drive : drives) of_loads += load_error_shares(space, drive);
      const double error = worse(of_viscous.shares.sum(), of_fourier.shares.sum()) + of_loads.sum();
      const long unknowns = unknowns_of(space, equations.viscous);
      const double cell_limit = static_cast<double>(limit) / static_cast<double>(unknowns) * space.cell_count();
      reporter.note(fmt::format("{} unknowns of order {}: estimated error {:.1e}", unknowns, order, error));
      if (++solutions < max_solutions && error > tolerance &&
          improve_mesh(combined(of_viscous, of_fourier, of_loads), cell_limit))
        continue;
      const double whole_error = worse(error, worse(viscous.run.error, fourier.run.error));
      return {std::move(space), std::move(viscous.run), std::move(fourier.run), whole_error, unknowns};
    }
  };
  if (needs_survey(device)) refine_by(Pass::survey);
  return refine_by(Pass::full);
}

}  // namespace viscoheat
