#include "comparison/samples_by_law.hpp"

#include <atomic>

#include "algebra/axes.hpp"
#include "algebra/spacing.hpp"
#include "boltzmann/mesh_limits.hpp"
#include "boltzmann/samples/wire.hpp"
#include "boltzmann/sampling_error.hpp"
#include "comparison/first_dip.hpp"
#include "comparison/flake_material.hpp"
#include "comparison/simpler_laws.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"
#include "core/strings.hpp"
#include "stack/prediction.hpp"
#include "text/quantity.hpp"
#include "transport/from_relaxons.hpp"

namespace viscoheat {
namespace {

constexpr double smallest_size = 1e-10, largest_size = 1;  // m
constexpr std::size_t max_curve_values = 20'000'000;
constexpr int even_times = 301;
constexpr double decay_times = 15;  // a signal is followed for this many times 1/GratingPace::rate

/// All sizes at one temperature.
struct Row {
  const Comparison& request;
  const Material& material;
  const Matrix3& axes;
  const PhononGas& gas;
  GratingPace pace;
  const Relaxons& relaxons;
  std::size_t index;  // of the temperature among the relaxons'
  std::optional<Slab> slab = {}, tilted_slab = {};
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

  /// A free membrane is a stack of one layer, which the pulse heats evenly. Gives the amplitude over its first value,
  /// by time, and the most that it may be off.
  std::pair<std::map<double, double>, ErrorBudget> membrane_grating(double period, std::vector<double> times) const {
    times.push_back(0);
    std::sort(times.begin(), times.end());
    times.erase(std::unique(times.begin(), times.end()), times.end());
    Stack stack{.temperature = relaxons.spectra[index].temperature,
                .layers = {{.name = "membrane", .thickness = *request.thickness}},
                .absorption_depth = INFINITY,
                .crystal = 0,
                .grain_size = request.grain_size,
                .pump = {.period = period},
                .timing = {Timing::Kind::pulse, times}};
    stack.axes << axes.row(0), -axes.row(2), axes.row(1);
    check_limits(stack);
    Reporter silent;
    Prediction prediction(stack, &relaxons, request.tolerance, silent);
    const Signal signal = prediction.signal(prediction.stack());
    std::map<double, double> amplitudes;
    for (std::size_t n = 0; n < times.size(); ++n) amplitudes[times[n]] = signal[n].real() / signal[0].real();
    return {amplitudes, prediction.errors(prediction.stack(), signal).front()};  // a pulse's is largest at its start
  }

  ErrorBudget solve_grating(double period, Comparison::Point& point) const {
    const std::vector<double> own_times = evenly_until(decay_times / pace.rate(period), even_times);
    std::vector<double> judged = own_times;
    judged.insert(judged.end(), request.abscissae.begin(), request.abscissae.end());
    const auto answer_of = [&](const std::function<double(double)>& signal, double dip) {
      Comparison::Answer answer{dip, {}};
      for (const double time : request.abscissae) answer.curve.push_back(signal(time));
      return answer;
    };
    add_simpler_laws(point, request.thickness, [&](const SimplerLaw& law) {
      const ExponentialSum signal = law.grating(period);
      return answer_of(signal, first_dip(signal));  // a simpler law may be far faster or slower than the exact one
    });
    if (request.thickness) {
      const auto exact = membrane_grating(period, judged);
      const auto signal = [&](double time) { return exact.first.at(time); };
      point.answers[0] = answer_of(signal, first_dip(signal, own_times));
      return exact.second;
    }
    const ExactGrating exact = exact_grating(gas, pace, period, judged, request.tolerance);
    point.answers[0] = answer_of(exact.signal, first_dip(exact.signal, own_times));
    return exact.error;
  }

  ErrorBudget solve_slab(const Slab& solver, double size, Comparison::Point& point) const {
    ExactSlab exact = solver.solve(size);
    point.answers[0] = {exact.flow.conductivity, exact.flow.profile};
    add_simpler_laws(point, size, [&](const SimplerLaw& law) {
      const SlabFlow flow =
          request.specimen == Comparison::Specimen::ribbon ? law.ribbon(size, request.specularity) : law.film(size);
      return Comparison::Answer{flow.conductivity, flow.profile};
    });
    if (tilted_slab)
      exact.error.grazing = grazing_error(exact.flow.conductivity / tilted_slab->solve(size).flow.conductivity - 1);
    return exact.error;
  }

  /// Edges can only take from a bar. Those of a very flat one take less than the error of its mesh, and it must not
  /// then come out above the film, which has a closed form.
  double without_edges(const CrossSection& section) const {
    constexpr double flat = 30;
    if (!section.thickness || std::max(section.width, *section.thickness) < flat * section.least_size())
      return INFINITY;
    const Matrix3 to_faces = axes_along(axes.row(0), Vector3(axes.row(section.width > *section.thickness ? 2 : 1)));
    const PhononGas between_faces = phonon_gas(relaxons, index, to_faces, 2, request.grain_size);
    return Slab::ribbon(between_faces, 0, request.tolerance).solve(section.least_size()).flow.conductivity;
  }

  ErrorBudget solve_wire(const CrossSection& section, Comparison::Point& point) const {
    const ExactWire exact = exact_wire(gas, section, request.tolerance);
    point.answers[0] = {std::min(exact.conductivity, without_edges(section)), {}};
    add_simpler_laws(point, section.least_size(), [&](const SimplerLaw& law) {
      return Comparison::Answer{law.wire(section), {}};
    });
    return exact.error;
  }

  ErrorBudget solve(double size, Comparison::Point& point) const {
    if (request.specimen == Comparison::Specimen::grating) return solve_grating(size, point);
    return slab ? solve_slab(*slab, size, point) : solve_wire({size, request.thickness}, point);
  }
};

/// A grating's signal moves by less than half of the relative error in its pace.
double error_of_sampling(const Relaxons& relaxons, std::size_t row, const Comparison& request, const Matrix3& axes,
                         double size) {
  using enum Comparison::Specimen;
  const double lost = (1 - request.specularity) / (1 + request.specularity);
  const auto of_walls = [&](const Vector3& velocity) {
    const Vector3 speeds = velocity.cwiseAbs();
    switch (request.specimen) {
      case grating:
        return 2 * (pi * speeds.x() / size + speeds.y() / request.thickness.value_or(INFINITY));
      case film:
        return 2 * speeds.x() / size;
      case wire:
        return 0.75 * pi * speeds.tail<2>().norm() / size;
      default:
        return 2 * (lost * speeds.y() / size + speeds.z() / request.thickness.value_or(INFINITY));
    }
  };
  return (request.specimen == grating ? 0.5 : 1) * sampling_error(relaxons, row, axes, 0, request.grain_size, of_walls);
}

/// The conductivity along a membrane, which sets the pace of its gratings.
double in_membrane(const Relaxons& relaxons, std::size_t row, const Matrix3& axes, const Comparison& request) {
  const PhononGas gas = phonon_gas(relaxons, row, axes, 2, request.grain_size);
  return Slab::ribbon(gas, 0, 0.1).solve(*request.thickness).flow.conductivity;
}

void check_request(const Comparison& request) {
  std::vector<double> sizes = request.sizes;
  if (request.thickness) sizes.push_back(*request.thickness);
  for (const double size : sizes)
    if (size < smallest_size || size > largest_size)
      fail("a size of {} is outside the range of 100 pm to 1 m", with_prefix(size, "m"));
  if (request.temperatures.size() * request.sizes.size() * std::max<std::size_t>(request.abscissae.size(), even_times) >
      max_curve_values)
    fail("temperatures × sizes × times may be at most {}", max_curve_values);
}

void warn_of_gaps(const Comparison& comparison, const std::vector<ErrorBudget>& errors, Reporter& reporter) {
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
  warn_of_grazing(worst_grazing, reporter);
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
  const int kept_axes = request.specimen == wire || request.specimen == bar ? 3 : request.specimen == ribbon ? 2 : 1;
  const std::vector<Material> materials = materials_from(relaxons);
  std::vector<GratingPace> paces;
  double slowest = INFINITY, fastest = 0;
  for (const double temperature : request.temperatures) {
    const std::size_t row = temperature_row(relaxons, temperature);
    const double along = rotated(materials[row].conductivity, axes)(0, 0);
    if (!(along > 1e-9 * materials[row].conductivity.trace()))
      fail("no mode of this mesh moves along that direction: choose another, or use more mesh points along it");
    check_spread(relaxons.spectra[row], axes.row(0), reporter);
    const GratingPace& pace = paces.emplace_back(
        relaxons.phonons, materials[row].temperature, axes.row(0),
        request.specimen == grating && request.thickness ? in_membrane(relaxons, row, axes, request) : along);
    slowest = std::min(slowest, pace.rate(request.sizes.back()));
    fastest = std::max(fastest, pace.rate(request.sizes.front()));
  }
  if (request.specimen == grating && request.abscissae.empty())
    request.abscissae = resolving_until(0.05 / fastest, 0.2 / fastest, decay_times / slowest, even_times);

  const long columns = std::ssize(request.sizes), count = std::ssize(request.temperatures) * columns;
  std::vector<Comparison::Point> points(count);
  std::vector<ErrorBudget> errors(count);
  std::atomic<long> done = 0;
  for (long n = 0; n < std::ssize(request.temperatures); ++n) {
    const std::size_t index = temperature_row(relaxons, request.temperatures[n]);
    const PhononGas gas = phonon_gas(relaxons, index, axes, kept_axes, request.grain_size);
    const Material material = material_in_full(relaxons.phonons, relaxons.spectra[index]);
    Row row{request, material, axes, gas, paces[n], relaxons, index};
    if (request.specimen == grating && request.thickness) {
      const Matrix3 lying = Matrix3{{1, 0, 0}, {0, 0, -1}, {0, 1, 0}} * axes;
      const Flake flake(relaxons, index, lying, request.grain_size, *request.thickness);
      row.of_membrane = with_faces(material, relaxons, index, flake, lying.row(2), request.grain_size);
    }
    if (request.specimen == ribbon) {
      row.slab = Slab::ribbon(gas, request.specularity, request.tolerance);
      if (const std::optional<PhononGas> tilted = with_grazing_modes_tilted(gas, {Vector3::UnitY()}))
        row.tilted_slab = Slab::ribbon(*tilted, request.specularity, std::max(request.tolerance, 3e-3));
    }
    if (request.specimen == film) row.slab = Slab::film(gas, request.tolerance);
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
  warn_of_gaps(request, errors, reporter);
  return request;
}

}  // namespace viscoheat
