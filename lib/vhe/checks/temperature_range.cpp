#include "vhe/checks/temperature_range.hpp"

#include "core/error.hpp"
#include "vhe/cell_excess.hpp"

namespace viscoheat {
namespace {

using Range = std::pair<double, double>;

/// Of the temperature in each region, over all snapshots.
std::vector<Range> ranges_of(const fem::Space& space, const Law& law, const Eigen::MatrixXd& values) {
  const double reference = law.regions.front().medium.temperature;
  std::vector<Range> ranges(law.regions.size(), {reference, reference});
  for (long column = 0; column < values.cols(); ++column)
    for (long node = 0; node < space.size(); ++node) {
      auto& [low, high] = ranges[space.regions()[node]];
      const double temperature = reference + values(node * law.fields + heat_field, column);
      low = std::min(low, temperature);
      high = std::max(high, temperature);
    }
  return ranges;
}

/// The end of `reached` that is outside `known`, by more than elements overshoot beside a contact.
std::optional<double> stray(const Range& reached, const Range& known) {
  const double margin = 0.01 * (reached.second - reached.first);
  if (reached.second > known.second + margin) return reached.second;
  if (reached.first < known.first - margin) return reached.first;
  return std::nullopt;
}

/// The one after the start that is furthest from the reference.
long warmest_snapshot(const Solution& solution) {
  Eigen::RowVectorXd swings =
      (solution["temperature"].values.array() - solution.reference_temperature).abs().colwise().maxCoeff();
  if (solution.steps.front() == 0) swings[0] = -1;
  long column = 0;
  swings.maxCoeff(&column);
  return column;
}

/// By first-order perturbation, the share by which local coefficients would change a snapshot's current, or its rise in
/// temperature. That is the work of their excess on the solution, over that of the linear terms. A transient changes at
/// about the rate 1/t.
double change_by_local_coefficients(const fem::Space& space, const Law& law, const Eigen::VectorXd& values,
                                    double rate) {
  const CellExcess excess(space, law, 2);
  double work = values.dot(excess.forces(values, {})), linear = values.dot(apply(space, law.stiffness(), values));
  if (rate == 0) return work / linear;
  Eigen::VectorXd heat = Eigen::VectorXd::Zero(values.size());
  fem::field_of(heat, heat_field, law.fields) = fem::field_of(values, heat_field, law.fields);
  return (work + rate * heat.dot(excess.content(values))) / (linear + rate * heat.dot(apply(space, law.mass(), heat)));
}

}  // namespace

void check_temperatures(const std::vector<Region>& regions, const DeviceEquations& equations, const Solved& solved) {
  const auto check = [&](const Law& law, const Run& run, const char* by) {
    const std::vector<Range> ranges = ranges_of(solved.space, law, run.values);
    for (std::size_t n = 0; n < regions.size(); ++n) {
      const Range known = regions[n].substance.range();
      const std::optional<double> outside = law.local[n] ? stray(ranges[n], known) : std::nullopt;
      if (!outside) continue;
      if (!regions[n].substance.is_crystal())
        fail("{} reaches {:.3g} K{}: its temperature runs away, so heat or cool it less", regions[n].label(), *outside,
             by);
      fail(
          "{} reaches about {:.4g} K{}, which is outside its coefficients' range of {:g} to {:g} K: compute them at "
          "more temperatures",
          regions[n].label(), *outside, by, known.first, known.second);
    }
  };
  check(equations.viscous, solved.viscous, "");
  check(equations.fourier, solved.fourier, " by Fourier's law");
}

void warn_of_swing(const Device& device, const Solution& solution, Reporter& reporter) {
  constexpr double large_swing = 0.2;
  const double level = device.frequencies.empty() ? device.temperature : 0;
  const Eigen::MatrixXd& values = solution[device.frequencies.empty() ? "temperature" : "temperature_amplitude"].values;
  if (const double swing = std::max(values.maxCoeff() - level, level - values.minCoeff());
      swing > large_swing * device.temperature)
    reporter.warn(
        fmt::format("the temperature swings by {:.3g} K, {:.0f}% of the reference temperature: the linear theory, with "
                    "coefficients at {:g} K, is stretched",
                    swing, 100 * swing / device.temperature, device.temperature));
}

void warn_if_nonlinear(const Device& device, const Law& law, const Solved& solved, const Solution& solution,
                       Reporter& reporter) {
  constexpr double small_swing = 0.01, large_change = 0.09;  // a first-order estimate is low where heat piles up
  if (!device.frequencies.empty()) return warn_of_swing(device, solution, reporter);
  const Eigen::MatrixXd& values = solved.viscous.values;
  const std::vector<Range> ranges = ranges_of(solved.space, law, values);
  bool varies = false, known = true;
  for (std::size_t n = 0; n < ranges.size(); ++n) {
    if (ranges[n].second - ranges[n].first < small_swing * device.temperature) continue;
    varies = varies || law.local[n];
    known = known && law.local[n] && !stray(ranges[n], law.local[n]->range());
  }
  double change = 0;
  try {
    const long column = warmest_snapshot(solution);
    if (varies)
      change = std::abs(change_by_local_coefficients(solved.space, law, values.col(column),
                                                     device.transient ? 1 / solution.steps[column] : 0));
  } catch (const Error&) {
    known = false;  // the equations have no sound solution at some temperature nearby
  }
  if (change > large_change)
    reporter.warn(
        fmt::format("the coefficients are taken at {:g} K, and at the local temperature they would move the "
                    "result by about {:.0f}%: write nonlinear = true",
                    device.temperature, 100 * change));
  else if (!known)
    warn_of_swing(device, solution, reporter);
}

}  // namespace viscoheat
