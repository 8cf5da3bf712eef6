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

DeviceView::DeviceView(const Solution& solution, const netcdf::Reader& file, const Choices& choices)
    : solution(solution),
      choices(choices),
      length(extent_shown(solution, choices.window), "m"),
      step(static_cast<long>(solution.steps.size()) - 1) {
  const HeatLaw of_file = file.text_attribute("walls") == "kinetic"            ? HeatLaw::kinetic
                          : file.text_attribute("conductivity") == "diffusive" ? HeatLaw::diffusive
                                                                               : HeatLaw::viscous;
  const bool exact = has("temperature_viscous");
  const HeatLaw own = exact ? HeatLaw::boltzmann : of_file;
  const LawLook look = look_of(own, file);
  if (choices.shows(own) || (!exact && choices.shows(HeatLaw::viscous)))
    laws.push_back({"", own == HeatLaw::diffusive ? "viscous" : look.label, exact ? look.style : Style::solid});
  const HeatLaw twin =
      has(std::string("temperature") + all_laws.at(static_cast<int>(of_file)).suffix) ? of_file : HeatLaw::viscous;
  for (const HeatLaw law : {HeatLaw::kinetic, HeatLaw::viscous, HeatLaw::diffusive, HeatLaw::fourier})
    if (const std::string suffix = all_laws.at(static_cast<int>(law)).suffix;
        has("temperature" + suffix) &&
        (choices.laws.empty() ? law == twin || law == HeatLaw::fourier : choices.shows(law)))
      laws.push_back({suffix, look_of(law, file).label, look_of(law, file).style});
  if (laws.empty()) fail_usage("--laws: this file has none of those");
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
