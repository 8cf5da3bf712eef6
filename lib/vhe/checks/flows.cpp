#include "vhe/checks/flows.hpp"

#include "algebra/products.hpp"
#include "core/lists.hpp"

namespace viscoheat {
namespace {

using Eigen::VectorXd;

/// `values_of` gives an output's values by its name, and `level` is what they have for the reference temperature.
Flow flow_from(const Solution& solution, const std::function<VectorXd(const std::string&)>& values_of, double level) {
  const auto vector = [&](const char* name) {
    Eigen::Matrix3Xd field = Eigen::Matrix3Xd::Zero(3, solution.nodes.cols());
    field.topRows(solution.dimension) = Eigen::MatrixXd::Map(values_of(name).data(), solution.dimension, field.cols());
    return field;
  };
  return {values_of("temperature").array() - level,
          values_of("temperature_fourier").array() - level,
          vector("heat_flux"),
          vector("heat_flux_fourier"),
          vector("drift_velocity"),
          solution.boundaries.empty() ? VectorXd() : values_of("heat_current")};
}

/// A mean over the snapshots, with weights that add up to 1.
Flow mean_flow(const Solution& solution, const VectorXd& weights) {
  return flow_from(
      solution, [&](const std::string& name) -> VectorXd { return product(solution[name].values, weights); },
      solution.reference_temperature);
}

void for_each_frequency(const Solution& solution, const std::function<void(const Pace&)>& visit) {
  for (const std::size_t step : spread_indices(solution.steps.size(), 3)) {
    Pace pace{2 * std::numbers::pi * solution.steps[step], {}, 1};
    for (const double lag : {0.0, std::numbers::pi / 2})
      pace.flows.push_back(flow_from(
          solution,
          [&](const std::string& name) -> VectorXd {
            const auto column = static_cast<long>(step);
            return solution[name + "_amplitude"].values.col(column).array() *
                   (solution[name + "_phase"].values.col(column).array() + lag).cos();
          },
          0));
    visit(pace);
  }
}

/// The weights of s ∫ exp(−s (t − start)) dt, by the trapezoid rule. They add up to 1.
VectorXd laplace_weights(const std::vector<double>& times, double start, double rate) {
  VectorXd weights = VectorXd::Zero(std::ssize(times));
  for (long n = 0; n < weights.size(); ++n) {
    if (times[n] <= start) continue;
    const double before = n > 0 ? times[n - 1] : 0,
                 part = std::exp(-rate * (before - start)) - std::exp(-rate * (times[n] - start));
    weights[n] += part / 2;
    weights[std::max(n - 1, 0L)] += part / 2;
  }
  return weights / weights.sum();
}

/// From the pace of the whole run to that of its first outputs, counted from when anything happens.
void for_each_time_scale(const Transient& transient, const Solution& solution,
                         const std::function<void(const Pace&)>& visit) {
  constexpr double factor = 5;
  constexpr std::size_t in_sight = 2;  // of the slower paces
  const Eigen::MatrixXd& temperatures = solution["temperature"].values;
  std::vector<double> sizes(transient.times.size());
  for (long n = 0; n < temperatures.cols(); ++n)
    sizes[n] = (temperatures.col(n).array() - solution.reference_temperature).abs().maxCoeff();
  const std::vector<double> largest = transient.largest_in_sight(sizes);
  std::size_t first = 0;
  while (first + 1 < sizes.size() && sizes[first] <= 0.01 * largest[first]) ++first;
  if (transient.times[first] == 0) ++first;
  const double start = first > 0 ? transient.times[first - 1] : 0;
  std::vector<double> amplitudes;
  for (double rate = 2 / (transient.end() - start); amplitudes.empty() || rate * (transient.times[first] - start) < 0.6;
       rate *= factor) {
    Pace pace{rate, {mean_flow(solution, laplace_weights(transient.times, start, rate))}, 1};
    amplitudes.push_back(pace.flows[0].temperature.cwiseAbs().maxCoeff());
    pace.weight = amplitudes.back() /
                  *std::max_element(amplitudes.end() - static_cast<long>(std::min(amplitudes.size(), in_sight + 1)),
                                    amplitudes.end());
    visit(pace);
  }
}

}  // namespace

void for_each_pace(const Device& device, const Solution& solution, const std::function<void(const Pace&)>& visit) {
  if (device.transient) return for_each_time_scale(*device.transient, solution, visit);
  if (!device.steady()) return for_each_frequency(solution, visit);
  visit({0, {mean_flow(solution, VectorXd::Ones(1))}, 1});
}

}  // namespace viscoheat
