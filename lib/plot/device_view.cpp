#include "plot/device_view.hpp"

#include <algorithm>

#include "text/quantity.hpp"

namespace viscoheat::plot {

ScaledUnit::ScaledUnit(double largest, std::string_view base)
    : size(largest > 0 ? std::pow(1e3, std::clamp(std::floor(std::log10(largest) / 3 + 0.1), -5.0, 5.0)) : 1) {
  name = with_prefix(size, base).substr(2);
}

DeviceView::DeviceView(const Solution& solution, const Choices& choices, bool diffusive)
    : solution(solution),
      choices(choices),
      length((solution.nodes.rowwise().maxCoeff() - solution.nodes.rowwise().minCoeff()).maxCoeff(), "m"),
      step(static_cast<long>(solution.steps.size()) - 1) {
  laws = {{"", "viscous", Style::solid}};
  if (has("temperature_viscous")) {
    laws = {{"", "Boltzmann", Style::solid}, {"_viscous", "viscous", Style::dotted}};
    if (diffusive && has("temperature_diffusive")) laws[1] = {"_diffusive", "viscous, diffusive", Style::dotted};
  }
  if (has("temperature_fourier")) laws.push_back({"_fourier", "Fourier", Style::dashed});
  if (const auto wanted = periodic() ? choices.frequency : choices.time)
    for (long n = 0; n < std::ssize(solution.steps); ++n)
      if (std::abs(solution.steps[n] - *wanted) < std::abs(solution.steps[step] - *wanted)) step = n;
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
