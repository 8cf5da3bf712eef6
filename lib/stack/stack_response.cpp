#include "stack/stack_response.hpp"

#include <numeric>

#include "stack/panels.hpp"
#include "transport/medium.hpp"

namespace viscoheat {
namespace {

/// In units of one over the beams' width. Their weight is 1e-12 at the first, and 3e-4 at the second.
constexpr double last_wavenumber = 15, last_swinging = 8;

/// The wavevectors on which the beams are summed.
struct PlaneWaves {
  std::vector<double> wavenumbers, angles;
  std::vector<double> weights;  // the angles fastest
};

/// The directions that resolve the crystal's response, which is sharp where it conducts unevenly in its plane.
PlaneDirections directions_for(const Stack& stack, const CrystalResponse* crystal, Care care) {
  PlaneDirections directions = crystal == nullptr ? PlaneDirections() : crystal->directions();
  if (!stack.crystal) return directions;
  const Conductor& conductor = stack.layers[*stack.crystal].conductor;
  const Eigen::Matrix2d plane = conductor.along_plane();
  const double uneven = std::hypot(plane(0, 0) - plane(1, 1), 2 * plane(0, 1)) / plane.trace(),
               tilt = std::hypot(conductor.conductivity(0, 2), conductor.conductivity(1, 2)) / plane.trace();
  if (uneven < 1e-7 && tilt < 1e-7) return directions;
  const double needed =
      (care == Care::fine ? 8 : 6) * std::sqrt((1 + uneven) / (1 - uneven)) * (stack.probe.offset > 0 ? 2 : 1);
  constexpr int most_directions = 1024;
  while (directions.count * directions.folds < needed && directions.count < most_directions) directions.count *= 2;
  return directions;
}

PlaneWaves plane_waves(const Stack& stack, const CrystalResponse* crystal, Care care) {
  if (stack.has_grating()) return {{2 * pi / stack.pump.period}, {0}, {1}};
  const double width = stack.beam_width(), slowest = std::abs(rates_for(stack.timing, 0).rate(0));
  double flat = 1 / width;  // the heat spreads no farther than one over this
  for (const Layer& layer : stack.layers)
    flat = std::min(flat, std::sqrt(slowest * layer.conductor.specific_heat / layer.conductor.along_plane().trace()));
  std::vector<double> ends = growing_ends(0, std::max(flat, 1e-12 / width), 3, last_wavenumber / width);
  if (crystal != nullptr)
    for (std::size_t n = 0; const double knot : crystal->wavenumbers())
      if (++n % 2 == 0) ends.push_back(knot);
  std::sort(ends.begin(), ends.end());

  const PlaneDirections directions = directions_for(stack, crystal, care);
  PlaneWaves waves;
  for (int n = 0; n < directions.distinct(); ++n) waves.angles.push_back(directions.angle(n));
  // An offset gives the factor cos(k offset cos φ), whose harmonics are Bessel functions.
  std::vector<std::vector<double>> of_harmonics;
  for (int harmonic = 0; harmonic <= (stack.probe.offset > 0 ? directions.count / 2 : 0); ++harmonic)
    of_harmonics.push_back(directions.weights([&](int order, double angle) {
      return order != 2 * directions.folds * harmonic ? 0 : (order % 4 == 0 ? 1 : -1) * std::cos(order * angle);
    }));
  const double widest = 1 / (width / 3.5 + (stack.pump.ring + stack.probe.offset) / 6);
  for (const auto& [k, step] : panel_rule(unit_rule(care == Care::fine ? 9 : 7), ends, widest)) {
    waves.wavenumbers.push_back(k);
    const double radial = step * k * std::exp(-std::pow(k * width, 2) / 8) * ::j0(k * stack.pump.ring) / (2 * pi);
    const std::size_t first = waves.weights.size();
    waves.weights.resize(first + waves.angles.size());
    for (int harmonic = 0; const std::vector<double>& shares : of_harmonics) {
      const double bessel = ::jn(2 * directions.folds * harmonic++, k * stack.probe.offset);
      for (std::size_t n = 0; n < shares.size(); ++n) waves.weights[first + n] += radial * bessel * shares[n];
    }
  }
  return waves;
}

/// Under each layer. The exact crystal holds the resistance of its black contacts itself.
std::vector<double> resistances_of(const Stack& stack, const CrystalResponse* crystal) {
  std::vector<double> resistances;
  for (std::size_t n = 0; n < stack.layers.size(); ++n) {
    const double conductance = stack.layers[n].conductance;
    const bool contact =
        crystal != nullptr && std::isfinite(conductance) && (stack.crystal == n || stack.crystal == n + 1);
    resistances.push_back(1 / conductance - (contact ? 0.5 / crystal->layer().ballistic_conductance : 0));
  }
  return resistances;
}

Complex response_at(const Stack& stack, const PlaneWaves& waves, const std::vector<double>& resistances,
                    const std::vector<Ports>& of_crystal, Complex s) {
  std::vector<Ports> ports(stack.layers.size());
  Complex sum = 0;
  for (std::size_t wave = 0; const double k : waves.wavenumbers) {
    for (std::size_t n = 0; n < ports.size(); ++n)
      if (stack.crystal != n) ports[n] = fourier_ports(stack.layers[n].conductor, stack.shape_of(n), k, 0, s);
    for (const double angle : waves.angles) {
      if (const std::optional<std::size_t> n = stack.crystal)
        ports[*n] = of_crystal.empty() ? fourier_ports(stack.layers[*n].conductor, stack.shape_of(*n),
                                                       k * std::cos(angle), k * std::sin(angle), s)
                                       : of_crystal[wave];
      Complex impedance = ports.back()[insulated_below];
      for (std::size_t n = ports.size() - 1; n-- > 0;)
        impedance = impedance_on(ports[n], over(1, impedance + resistances[n]));
      sum += waves.weights[wave++] * impedance;
    }
  }
  return stack.pump.strength * sum;
}

double fastest_wave(const Stack& stack, double top_speed) {
  return top_speed * (stack.has_grating() ? 2 * pi / stack.pump.period : last_swinging / stack.beam_width());
}

/// A pulse first leaves its heat where the light is absorbed.
double first_temperature(const Stack& stack, const PlaneWaves& waves) {
  const LayerShape shape = stack.shape_of(0), squared{shape.thickness, *shape.absorption_depth / 2};
  return stack.pump.strength * std::accumulate(waves.weights.begin(), waves.weights.end(), 0.0) *
         squared.heated_depth() / (std::pow(shape.heated_depth(), 2) * stack.layers.front().conductor.specific_heat);
}

}  // namespace

Signal stack_signal(const Stack& stack, const CrystalResponse* crystal, Variant variant, Care care) {
  const PlaneWaves waves = plane_waves(stack, crystal, care);
  const std::vector<double> resistances = resistances_of(stack, crystal);
  const CrystalResponse::Grid grid =
      crystal == nullptr ? nullptr : crystal->on_grid(waves.wavenumbers, waves.angles, variant);
  const auto response = [&](Complex s) {
    return response_at(stack, waves, resistances, grid ? grid(s) : std::vector<Ports>(), s);
  };
  // Ten times the crystal's tolerance here leaves the errors of the test stacks in layer/coverage.hpp as they are.
  Signal signal =
      signal_of(stack.timing, response, crystal == nullptr ? 0 : fastest_wave(stack, crystal->layer().top_speed),
                crystal == nullptr ? 1e-7 : crystal->table_goal() / 30, care);
  for (std::size_t n = 0; n < signal.size(); ++n) {
    if (stack.timing.kind == Timing::Kind::pulse && stack.timing.abscissae[n] == 0)
      signal[n] = first_temperature(stack, waves);
    if (!std::isfinite(std::abs(signal[n]))) fail("the stack gives no finite signal: check the sizes of its values");
  }
  return signal;
}

Coverage coverage_of(const Stack& stack, double top_speed) {
  Coverage coverage = rates_for(stack.timing, fastest_wave(stack, top_speed));
  if (stack.has_grating()) coverage.grating = 2 * pi / stack.pump.period;
  coverage.width = stack.beam_width();
  coverage.apart = stack.pump.ring + stack.probe.offset;
  coverage.top_speed = top_speed;
  const Layer& top = stack.layers.front();
  if (stack.timing.kind == Timing::Kind::pulse && std::isinf(top.thickness))
    coverage.diffusivity = least_eigenvalue(top.conductor.conductivity, 2) / top.conductor.specific_heat;
  return coverage;
}

}  // namespace viscoheat
