#include "comparison/samples_by_law.hpp"

#include <atomic>

#include "algebra/axes.hpp"
#include "boltzmann/mesh_limits.hpp"
#include "boltzmann/samples/ribbons.hpp"
#include "boltzmann/samples/wire.hpp"
#include "boltzmann/sampling_error.hpp"
#include "comparison/first_dip.hpp"
#include "comparison/flake_material.hpp"
#include "comparison/gratings.hpp"
#include "comparison/simpler_laws.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"
#include "core/strings.hpp"
#include "relaxon/callaway.hpp"
#include "text/quantity.hpp"
#include "transport/from_relaxons.hpp"
#include "transport/wall_impacts.hpp"

namespace viscoheat {
namespace {

constexpr double smallest_size = 1e-10, largest_size = 1;  // m
constexpr std::size_t max_curve_values = 20'000'000;

/// All sizes at one temperature.
struct Row {
  const Comparison& request;
  const Material& material;
  const Matrix3& axes;
  const Relaxons& relaxons;
  std::size_t index;  // of the temperature among the relaxons'
  // Each kind of sample has its own of these.
  std::optional<PhononGas> gas = {};
  std::optional<Slab> films = {};
  std::optional<Ribbons> ribbons = {};
  std::optional<Gratings> gratings = {}, single_mode_gratings = {};
  std::optional<Material> of_membrane = {};  // with the rate of its faces

  /// Leaves an answer at NaN, with the reason, where its law fails.
  template <typename Solve>
  void add_simpler_laws(Comparison::Point& point, std::optional<double> between_walls, const Solve& solve) const {
    std::optional<double> viscous_size = request.grain_size;
    if (between_walls) viscous_size = std::min(*between_walls, viscous_size.value_or(INFINITY));
    for (const HeatLaw law : {HeatLaw::viscous, HeatLaw::diffusive, HeatLaw::fourier, HeatLaw::kinetic}) {
      Comparison::Answer& answer = point.answers.at(static_cast<int>(law));
      const bool sized = law == HeatLaw::viscous || law == HeatLaw::diffusive;
      try {
        answer = solve(SimplerLaw{law, law == HeatLaw::kinetic && of_membrane ? *of_membrane : material, axes,
                                  sized ? viscous_size : request.grain_size});
      } catch (const Error& error) {
        answer = {NAN, std::vector<double>(request.abscissae.size(), NAN), error.what()};
      }
    }
  }

  ErrorBudget solve_grating(double period, Comparison::Point& point) const {
    const auto answer_of = [&](const std::function<double(double)>& signal, double dip) {
      Comparison::Answer answer{dip, {}};
      for (const double time : request.abscissae) answer.curve.push_back(signal(time));
      return answer;
    };
    add_simpler_laws(point, request.thickness, [&](const SimplerLaw& law) {
      const ExponentialSum signal = law.grating(period);
      return answer_of(signal, first_dip(signal));  // a simpler law may be far faster or slower than the exact one
    });
    const GratingSignal exact = gratings->solve(period, request.abscissae);
    point.answers[0] = answer_of(exact.at, exact.dip);
    point.single_mode_dip = single_mode_gratings->solve(period, {}).dip;
    return exact.error;
  }

  ErrorBudget solve_slab(double size, Comparison::Point& point) const {
    const ExactSlab exact = ribbons ? ribbons->solve(size) : films.value().solve(size);
    point.answers[0] = {exact.flow.conductivity, exact.flow.profile};
    add_simpler_laws(point, size, [&](const SimplerLaw& law) {
      const SlabFlow flow = ribbons ? law.ribbon(size, request.specularity) : law.film(size);
      return Comparison::Answer{flow.conductivity, flow.profile};
    });
    return exact.error;
  }

  /// The bar between the walls of one axis alone, which has a closed form.
  ExactSlab between_walls_of(const CrossSection& section, int axis) const {
    const PhononGas own =
        phonon_gas(relaxons, index, axes_along(axes.row(0), Vector3(axes.row(1 + axis))), 2, request.grain_size);
    return Ribbons(own, section.specularities.at(axis), request.tolerance)
        .solve(axis == 0 ? section.width : *section.thickness);
  }

  /// Edges can only take from a bar. Those of a very flat one take less than the error of its mesh, and it must not
  /// then come out above the film.
  double without_edges(const CrossSection& section) const {
    constexpr double flat = 30;
    if (!section.thickness || std::max(section.width, *section.thickness) < flat * section.least_size())
      return INFINITY;
    return between_walls_of(section, section.width > *section.thickness ? 1 : 0).flow.conductivity;
  }

  /// Perfect mirrors are as good as no walls.
  ExactWire solved_wire(const CrossSection& section) const {
    for (const int axis : {0, 1})
      if (section.roughness(1 - axis) == 0) {
        const ExactSlab slab = between_walls_of(section, axis);
        return {slab.flow.conductivity, slab.error};
      }
    ExactWire wire = exact_wire(*gas, section, request.tolerance);
    wire.conductivity = std::min(wire.conductivity, without_edges(section));
    return wire;
  }

  ErrorBudget solve_wire(const CrossSection& section, Comparison::Point& point) const {
    const ExactWire exact = solved_wire(section);
    point.answers[0] = {exact.conductivity, {}};
    add_simpler_laws(point, section.least_size(), [&](const SimplerLaw& law) {
      return Comparison::Answer{law.wire(section), {}};
    });
    return exact.error;
  }

  /// `single_mode` are the relaxons with one relaxation time for each mode, which only gratings need.
  void prepare(const std::optional<Relaxons>& single_mode) {
    using enum Comparison::Specimen;
    const Comparison::Specimen specimen = request.specimen;
    if (specimen == grating) {
      gratings.emplace(request, relaxons, index, axes);
      single_mode_gratings.emplace(request, single_mode.value(), index, axes);
      if (!request.thickness) return;
      const Matrix3 lying = Matrix3{{1, 0, 0}, {0, 0, -1}, {0, 1, 0}} * axes;
      const Flake flake(relaxons, index, lying, request.grain_size, *request.thickness, request.face_specularity);
      of_membrane = with_faces(material, relaxons, index, flake, lying.row(2), request.grain_size);
      return;
    }
    gas = phonon_gas(relaxons, index, axes, specimen == film ? 1 : specimen == ribbon ? 2 : 3, request.grain_size);
    if (specimen == film) films = Slab::film(*gas, request.tolerance);
    if (specimen == ribbon) ribbons.emplace(*gas, request.specularity, request.tolerance);
  }

  ErrorBudget solve(double size, Comparison::Point& point) const {
    if (request.specimen == Comparison::Specimen::grating) return solve_grating(size, point);
    return films || ribbons
               ? solve_slab(size, point)
               : solve_wire({size, request.thickness, {request.specularity, request.face_specularity}}, point);
  }
};

/// A grating's signal moves by less than half of the relative error in its pace.
double error_of_sampling(const Relaxons& relaxons, std::size_t row, const Comparison& request, const Matrix3& axes,
                         double size) {
  using enum Comparison::Specimen;
  const CrossSection section{size, request.thickness, {request.specularity, request.face_specularity}};
  const double of_faces = section.roughness(1) / request.thickness.value_or(INFINITY);
  const auto of_walls = [&](const Vector3& velocity) {
    const Vector3 speeds = velocity.cwiseAbs();
    switch (request.specimen) {
      case grating:
        return 2 * (pi * speeds.x() / size + of_faces * speeds.y());
      case film:
        return 2 * speeds.x() / size;
      case wire:
        return 0.75 * pi * speeds.tail<2>().norm() / size;
      default:
        return 2 * (section.roughness(0) * speeds.y() / size + of_faces * speeds.z());
    }
  };
  return (request.specimen == grating ? 0.5 : 1) * sampling_error(relaxons, row, axes, 0, request.grain_size, of_walls);
}

void check_request(const Comparison& request) {
  std::vector<double> sizes = request.sizes;
  if (request.thickness) sizes.push_back(*request.thickness);
  for (const double size : sizes)
    if (size < smallest_size || size > largest_size)
      fail("a size of {} is outside the range of 100 pm to 1 m", with_prefix(size, "m"));
  if (request.temperatures.size() * request.sizes.size() *
          std::max<std::size_t>(request.abscissae.size(), even_grating_times) >
      max_curve_values)
    fail("temperatures × sizes × times may be at most {}", max_curve_values);
}

void warn_of_gaps(const Comparison& comparison, const std::vector<ErrorBudget>& errors, const Provenance& run,
                  Reporter& reporter) {
  long unconverged = 0;
  double worst = 0, worst_grazing = 0;
  for (const ErrorBudget& error : errors) {
    unconverged += error.discretisation <= comparison.tolerance && !std::isnan(error.rank + error.grazing) ? 0 : 1;
    worst = std::max(worst, error.discretisation + error.rank);
    worst_grazing = std::max(worst_grazing, error.grazing);
  }
  if (unconverged > 0)
    reporter.warn(fmt::format("{} of {} results did not reach the tolerance of {:g}: see their estimated_error",
                              unconverged, comparison.points.size(), comparison.tolerance));
  for (const LawName& name : all_laws) {
    const auto empty = [&](const Comparison::Point& point) { return std::isnan(point.by(name.law).value); };
    const auto first = std::find_if(comparison.points.begin(), comparison.points.end(), empty);
    if (first == comparison.points.end()) continue;
    if (name.law == HeatLaw::boltzmann) fail_unsound_matrix();
    const std::string& reason = first->by(name.law).why_empty;
    reporter.note(fmt::format("the law '{}' has no sound solution for {} of {} results, which are left empty{}{}",
                              name.label, std::count_if(first, comparison.points.end(), empty),
                              comparison.points.size(), reason.empty() ? "" : ": ", reason));
  }
  warn_of_grazing(worst_grazing, run, reporter);
  if (worst > 0.03 + comparison.tolerance && unconverged == 0)
    reporter.warn(fmt::format(
        "the estimated error reaches {:.2g}, from the rank of the collision matrix: give scatter-diag a higher --rank. "
        "A matrix of your own that is exact can say so: see viscoheat-files(5)",
        worst));
}

}  // namespace

Comparison compare_laws(const Relaxons& relaxons, Comparison request, Reporter& reporter) {
  using enum Comparison::Specimen;
  if (request.temperatures.empty())
    for (const Spectrum& spectrum : relaxons.spectra) request.temperatures.push_back(spectrum.temperature);
  if (request.specimen != grating)
    request.abscissae = request.specimen == ribbon ? profile_positions() : std::vector<double>();
  check_request(request);
  const Matrix3 axes =
      axes_along(request.direction,
                 request.specimen == ribbon || request.thickness ? std::optional(request.normal) : std::nullopt);
  for (const double temperature : request.temperatures) {
    const Spectrum& spectrum = relaxons.spectra[temperature_row(relaxons, temperature)];
    const Matrix3 kappa = rotated(conductivity(spectrum), axes);
    if (!(kappa(0, 0) > 1e-9 * kappa.trace()))
      fail("no mode of this mesh moves along that direction: choose another, or use more mesh points along it");
    check_spread(spectrum, axes.row(0), reporter);
  }
  if (request.specimen == grating && request.abscissae.empty())
    request.abscissae = covering_times(request, relaxons, axes);
  std::optional<Relaxons> single_mode;
  if (request.specimen == grating) single_mode = with_single_mode(relaxons);

  const long columns = std::ssize(request.sizes), count = std::ssize(request.temperatures) * columns;
  std::vector<Comparison::Point> points(count);
  std::vector<ErrorBudget> errors(count);
  std::atomic<long> done = 0;
  for (long n = 0; n < std::ssize(request.temperatures); ++n) {
    const std::size_t index = temperature_row(relaxons, request.temperatures[n]);
    const Material material = material_in_full(relaxons.phonons, relaxons.spectra[index]);
    request.ballistic_conductances.push_back(WallImpacts(material, axes).on(Vector3::UnitX()).conductance);
    Row row{request, material, axes, relaxons, index};
    row.prepare(single_mode);
    parallel_for(columns, [&](long column) {
      Comparison::Point& point = points[n * columns + column];
      const double size = request.sizes[column];
      ErrorBudget& error = errors[n * columns + column] = row.solve(size, point);
      error.sampling = error_of_sampling(relaxons, index, request, axes, size);
      point.estimated_error = error.total();
      reporter.progress("solutions", static_cast<double>(++done) / static_cast<double>(count));
    });
  }
  request.points = std::move(points);
  warn_of_gaps(request, errors, relaxons, reporter);
  return request;
}

}  // namespace viscoheat
