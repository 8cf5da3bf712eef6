#include "plot/device_view.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "text/quantity.hpp"

namespace viscoheat::plot {
namespace {

double extent_shown(const Solution& solution, const std::vector<double>& window) {
  const double whole = (solution.nodes.rowwise().maxCoeff() - solution.nodes.rowwise().minCoeff()).maxCoeff();
  return window.empty() ? whole : std::min(whole, solution.unit * (window[window.size() / 2] - window[0]));
}

}  // namespace

ScaledUnit::ScaledUnit(double largest, std::string_view base)
    : size(largest > 0 ? std::pow(1e3, std::clamp(std::floor(std::log10(largest) / 3 + 0.1), -5.0, 5.0)) : 1) {
  name = with_prefix(size, base).substr(2);
}

DeviceView::DeviceView(const Solution& solution, const Choices& choices, HeatLaw chosen)
    : solution(solution),
      choices(choices),
      length(extent_shown(solution, choices.window), "m"),
      step(static_cast<long>(solution.steps.size()) - 1) {
  const LawName& name = all_laws.at(static_cast<int>(chosen));
  laws = {{"", chosen == HeatLaw::kinetic ? name.label : "viscous", Style::solid}};
  if (has("temperature_viscous")) {
    laws = {{"", "Boltzmann", Style::solid}, {"_viscous", "viscous", Style::dotted}};
    if (has(std::string("temperature") + name.suffix)) laws[1] = {name.suffix, name.label, Style::dotted};
  }
  if (has("temperature_fourier")) laws.push_back({"_fourier", "Fourier", Style::dashed});
  if (const std::size_t count = solution.dimension == 1 ? 2 : 4;
      !choices.window.empty() && choices.window.size() != count)
    fail_usage("--window: this device needs {}", count == 2 ? "X0,X1" : "X0,Y0,X1,Y1");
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
