#include "stack/stack_response.hpp"

#include <map>
#include <mutex>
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
  std::vector<std::vector<double>> weights;  // for each offset, with the angles fastest
};

bool has_offset(const Stack& stack) { return stack.apart() > stack.pump.ring; }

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
      (care == Care::fine ? 8 : 6) * std::sqrt((1 + uneven) / (1 - uneven)) * (has_offset(stack) ? 2 : 1);
  constexpr int most_directions = 1024;
  while (directions.count * directions.folds < needed && directions.count < most_directions) directions.count *= 2;
  return directions;
}

PlaneWaves plane_waves(const Stack& stack, const CrystalResponse* crystal, Care care) {
  if (stack.has_grating()) return {{2 * pi / stack.pump.period}, {0}, {{1}}};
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
  waves.weights.resize(stack.probe.offsets.size());
  for (int n = 0; n < directions.distinct(); ++n) waves.angles.push_back(directions.angle(n));
  // An offset gives the factor cos(k offset cos φ), whose harmonics are Bessel functions.
  std::vector<std::vector<double>> of_harmonics;
  for (int harmonic = 0; harmonic <= (has_offset(stack) ? directions.count / 2 : 0); ++harmonic)
    of_harmonics.push_back(directions.weights([&](int order, double angle) {
      return order != 2 * directions.folds * harmonic ? 0 : (order % 4 == 0 ? 1 : -1) * std::cos(order * angle);
    }));
  const double widest = 1 / (width / 3.5 + stack.apart() / 6);
  for (const auto& [k, step] : panel_rule(unit_rule(care == Care::fine ? 9 : 7), ends, widest)) {
    waves.wavenumbers.push_back(k);
    const double radial = step * k * std::exp(-std::pow(k * width, 2) / 8) * ::j0(k * stack.pump.ring) / (2 * pi);
    for (std::size_t place = 0; const double offset : stack.probe.offsets) {
      std::vector<double>& weights = waves.weights[place++];
      const std::size_t first = weights.size();
      weights.resize(first + waves.angles.size());
      for (int harmonic = 0; const std::vector<double>& shares : of_harmonics) {
        const double bessel = ::jn(2 * directions.folds * harmonic++, k * (offset - stack.probe.zero));
        for (std::size_t n = 0; n < shares.size(); ++n) weights[first + n] += radial * bessel * shares[n];
      }
    }
  }
  return waves;
}

/// Under each layer. The exact crystal holds the resistance of its black contacts itself.
std::vector<double> resistances_of(const Stack& stack, const CrystalResponse* crystal) {
  std::vector<double> resistances;
  for (std::size_t n = 0; n < stack.layers.size(); ++n) {
    const double conductance = stack.layers[n].conductance;
    const bool contact = crystal != nullptr && std::isfinite(conductance) && stack.touches_crystal(n);
    resistances.push_back(1 / conductance - (contact ? 0.5 / crystal->layer().flux.ballistic() : 0));
  }
  return resistances;
}

/// What the light sees of the layers, which are in series on either side of the absorber.
Complex impedance_of(const Stack& stack, const std::vector<Ports>& ports, const std::vector<double>& resistances) {
  const auto on = [&](std::size_t n, Complex admittance) {
    return admittance == 0.0 ? ports[n][insulated_below] : impedance_on(ports[n], admittance);
  };
  Complex above = 0, below = 0;
  for (std::size_t n = 0; n < stack.absorber; ++n) above = over(1, on(n, above) + resistances[n]);
  for (std::size_t n = ports.size() - 1; n > stack.absorber; --n) below = over(1, on(n, below) + resistances[n - 1]);
  if (stack.absorber == 0) return on(0, below);
  if (stack.absorption_depth) return impedance_between(ports[stack.absorber], above, below);
  return over(1, above + over(1, on(stack.absorber, below)));
}

/// At each offset.
Signal responses_at(const Stack& stack, const PlaneWaves& waves, const std::vector<double>& resistances,
                    const std::vector<Ports>& of_crystal, Complex s) {
  std::vector<Ports> ports(stack.layers.size());
  Signal sums(waves.weights.size());
  for (std::size_t wave = 0; const double k : waves.wavenumbers) {
    for (std::size_t n = 0; n < ports.size(); ++n)
      if (stack.crystal != n) ports[n] = fourier_ports(stack.layers[n].conductor, stack.shape_of(n), k, 0, s);
    for (const double angle : waves.angles) {
      if (const std::optional<std::size_t> n = stack.crystal)
        ports[*n] = of_crystal.empty() ? fourier_ports(stack.layers[*n].conductor, stack.shape_of(*n),
                                                       k * std::cos(angle), k * std::sin(angle), s)
                                       : of_crystal[wave];
      const Complex temperature = stack.pump.strength * impedance_of(stack, ports, resistances);
      for (std::size_t n = 0; n < sums.size(); ++n) sums[n] += waves.weights[n][wave] * temperature;
      ++wave;
    }
  }
  return sums;
}

/// The signals at the offsets of a scan ask for much the same rates, so the responses at each are found once for all.
class ScanResponses {
 public:
  explicit ScanResponses(std::function<Signal(Complex)> find) : find_(std::move(find)) {}

  Complex at(std::size_t offset, Complex s) {
    std::unique_lock lock(mutex_);
    if (const auto known = known_.find(s.imag()); known != known_.end()) return known->second[offset];
    lock.unlock();
    Signal found = find_(s);
    lock.lock();
    return known_.emplace(s.imag(), std::move(found)).first->second[offset];
  }

 private:
  std::function<Signal(Complex)> find_;
  std::map<double, Signal> known_;  // by ω, since all have the same damping
  std::mutex mutex_;
};

double fastest_wave(const Stack& stack, double top_speed) {
  return top_speed * (stack.has_grating() ? 2 * pi / stack.pump.period : last_swinging / stack.beam_width());
}

/// A pulse first leaves its heat where the light is absorbed.
double first_temperature(const Stack& stack, const std::vector<double>& weights) {
  const LayerShape shape = stack.shape_of(stack.absorber), squared{shape.thickness, *shape.absorption_depth / 2};
  return stack.pump.strength * std::accumulate(weights.begin(), weights.end(), 0.0) * squared.heated_depth() /
         (std::pow(shape.heated_depth(), 2) * stack.layers[stack.absorber].conductor.specific_heat);
}

/// By Fourier's law, and doubled, since a crystal may resist more than that says. A metal above it keeps the heat of
/// the fastest rates to itself, and those would need most of a low pass's basis.
double exposure_of_crystal(const Stack& stack, double k, Complex s) {
  constexpr double share = 1e-3;
  std::vector<double> resistances = resistances_of(stack, nullptr);
  std::vector<Ports> ports;
  for (std::size_t n = 0; const Layer& layer : stack.layers) {
    if (layer.conductance_varies)
      resistances[n] =
          std::max(1 / stack.contact_limit, layer.contact.kind == ContactLaw::Kind::low_pass ? resistances[n] / 2 : 0);
    ports.push_back(fourier_ports(layer.conductor, stack.shape_of(n++), k, 0, s));
  }
  const Complex whole = impedance_of(stack, ports, resistances);
  double sum = 0;
  for (Complex& port : ports[*stack.crystal]) {
    const Complex own = std::exchange(port, port + share * (std::abs(port) + 1 / stack.contact_limit));
    sum += std::abs(over(impedance_of(stack, ports, resistances), whole) - 1.0);
    port = own;
  }
  return 2 * sum / share;
}

std::array<double, 2> conductances_of_crystal(const Stack& stack) {
  const auto [top, bottom] = stack.crystal_contacts();
  return {top ? stack.layers[*top].conductance : 0, bottom ? stack.layers[*bottom].conductance : 0};
}

}  // namespace

Signal stack_signal(const Stack& stack, const CrystalResponse* crystal, Variant variant, Care care) {
  const Timing& timing = stack.timing;
  const PlaneWaves waves = plane_waves(stack, crystal, care);
  const std::vector<double> resistances = resistances_of(stack, crystal);
  const CrystalResponse::Grid grid =
      crystal == nullptr ? nullptr
                         : crystal->on_grid(waves.wavenumbers, waves.angles, conductances_of_crystal(stack), variant);
  ScanResponses responses(
      [&](Complex s) { return responses_at(stack, waves, resistances, grid ? grid(s) : std::vector<Ports>(), s); });
  // Ten times the crystal's tolerance here leaves the errors of the test stacks in layer/coverage.hpp as they are.
  const double tolerance = crystal == nullptr ? 1e-7 : crystal->table_goal() / 30,
               fastest = crystal == nullptr ? 0 : fastest_wave(stack, crystal->layer().top_speed);
  Signal signal;
  for (std::size_t offset = 0; offset < waves.weights.size(); ++offset) {
    const Signal own = signal_of(
        timing, [&](Complex s) { return responses.at(offset, s); }, fastest, tolerance, care);
    for (std::size_t n = 0; n < own.size(); ++n) {
      const bool start = timing.kind == Timing::Kind::pulse && timing.abscissae[n] == 0 && timing.duration == 0;
      signal.push_back(start ? first_temperature(stack, waves.weights[offset]) : own[n]);
      if (!std::isfinite(std::abs(signal.back())))
        fail("the stack gives no finite signal: check the sizes of its values");
    }
  }
  return signal;
}

Coverage coverage_of(const Stack& stack, double top_speed) {
  Coverage coverage = rates_for(stack.timing, fastest_wave(stack, top_speed));
  if (stack.has_grating()) coverage.grating = 2 * pi / stack.pump.period;
  coverage.width = stack.beam_width();
  coverage.apart = stack.apart();
  coverage.top_speed = top_speed;
  if (stack.crystal != stack.absorber)
    coverage.exposure = [stack](double k, Complex s) { return exposure_of_crystal(stack, k, s); };
  const Layer& top = stack.layers.front();
  if (stack.timing.kind == Timing::Kind::pulse && stack.layers.size() == 1 && std::isinf(top.thickness))
    coverage.diffusivity = least_eigenvalue(top.conductor.conductivity, 2) / top.conductor.specific_heat;
  return coverage;
}

}  // namespace viscoheat
