#include "plot/device_view.hpp"

#include <algorithm>

#include "core/quantity.hpp"

namespace viscoheat::plot {

ScaledUnit::ScaledUnit(double largest, std::string_view base)
    : size(largest > 0 ? std::pow(1e3, std::clamp(std::floor(std::log10(largest) / 3 + 0.1), -5.0, 5.0)) : 1) {
  name = with_prefix(size, base).substr(2);
}

DeviceView::DeviceView(const Solution& solution, const Choices& choices)
    : solution(solution),
      choices(choices),
      length((solution.nodes.rowwise().maxCoeff() - solution.nodes.rowwise().minCoeff()).maxCoeff(), "m"),
      step(static_cast<long>(solution.steps.size()) - 1) {
  if (const auto wanted = periodic() ? choices.frequency : choices.time)
    (Eigen::ArrayXd::Map(solution.steps.data(), step + 1) - *wanted).abs().minCoeff(&step);
}

Eigen::MatrixXd DeviceView::field(const std::string& name) const {
  const Output& output = solution[periodic() ? name + "_amplitude" : name];
  return output.values.col(step).reshaped(output.vector ? solution.dimension : 1, Eigen::AutoSize);
}

std::string DeviceView::titled(const std::string& title) const {
  if (solution.kind == Solution::Kind::steady) return title;
  return title + (title.empty() ? "" : ", ") + with_prefix(solution.steps[step], periodic() ? "Hz" : "s");
}

}  // namespace viscoheat::plot
