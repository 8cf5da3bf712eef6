// What each relaxon contributes, the phonons' linewidths, and what they carry.
#include <fmt/format.h>

#include <algorithm>

#include "core/lists.hpp"
#include "netcdf/values.hpp"
#include "plot/figures.hpp"
#include "transport/accumulation.hpp"

namespace viscoheat::plot {
namespace {

constexpr std::size_t max_dots = 4000;

struct Contribution {
  double lifetime, to_conductivity, to_viscosity;  // ps, and percent of the trace
  int parity;
};

/// The relaxons that add most, largest first.
std::vector<Contribution> largest_contributions(const Spectrum& spectrum) {
  std::vector<Contribution> all;
  double conductivity = 1e-300, viscosity = 1e-300;
  for (const Relaxon& relaxon : spectrum.relaxons) {
    all.push_back({relaxon.lifetime * 1e12, relaxon.lifetime * relaxon.heat_velocity.squaredNorm(),
                   relaxon.lifetime * spectrum.specific_momentum.diagonal().dot(
                                          lengths_of(relaxon.momentum_velocity.transpose()).cwiseAbs2()),
                   relaxon.parity});
    conductivity += all.back().to_conductivity;
    viscosity += all.back().to_viscosity;
  }
  for (Contribution& one : all) {
    one.to_conductivity *= 100 / conductivity;
    one.to_viscosity *= 100 / viscosity;
  }
  const auto total = [](const Contribution& one) { return one.to_conductivity + one.to_viscosity; };
  std::sort(all.begin(), all.end(), [&](const Contribution& a, const Contribution& b) { return total(a) > total(b); });
  all.resize(std::min(all.size(), max_dots));
  std::erase_if(all, [&](const Contribution& one) { return total(one) < 1e-6; });
  return all;
}

Panels contributions(const Spectrum& spectrum, const std::string& title) {
  Panel panel{title, {"lifetime (ps)", true}, {"contribution (%)", true}};
  panel.series = {{"odd, to κ", Style::points, 0}, {"even, to μ", Style::points, 1}};
  for (const Contribution& one : largest_contributions(spectrum))
    panel.series[one.parity > 0 ? 1 : 0].rows.push_back({one.lifetime, one.to_conductivity + one.to_viscosity});
  return {panel};
}

Panels decomposition(const Spectrum& spectrum, const std::string& title) {
  Panel panel{
      title, {"contribution to κ (%)"}, {"contribution to μ (%)"}, {"lifetime (ps)", true}, {{"", Style::bubbles}}};
  for (const Contribution& one : largest_contributions(spectrum))
    panel.series[0].rows.push_back({one.to_conductivity, one.to_viscosity,
                                    0.3 + 0.5 * std::sqrt(one.to_conductivity + one.to_viscosity), one.lifetime});
  // The bubbles lie on the axes, so those start a little below zero.
  for (const int column : {0, 1}) {
    double largest = 1e-6;
    for (const std::vector<double>& row : panel.series[0].rows) largest = std::max(largest, row[column]);
    (column == 0 ? panel.x : panel.y).range = {-0.06 * largest, 1.06 * largest};
  }
  return {panel};
}

Panels linewidths(const Phonons& phonons, const Spectrum& spectrum, const std::string& title) {
  Panel panel{title, {"frequency (THz)"}, {"scattering rate (1/s)", true}};
  const Linewidths& rates = spectrum.linewidths;
  const std::vector<double> frequencies = netcdf::gathered(phonons.points, &IrreduciblePoint::frequency);
  const std::vector<std::size_t> modes = spread_indices(frequencies.size(), max_dots);
  const std::vector<double> xs =
      netcdf::gathered(modes, [&](std::size_t mode) { return frequencies[mode] / terahertz; });
  const double floor = 1e-7 * rates.total().maxCoeff();
  const auto add = [&](const char* name, int colour, const Eigen::MatrixXd& values) {
    panel.add_curve(name, Style::points, colour, xs,
                    [&](std::size_t n) { return values(modes[n]) > floor ? values(modes[n]) : 0; });
  };
  add("normal", 0, rates.normal);
  add("Umklapp", 1, rates.umklapp);
  add("isotope", 2, rates.isotope);
  if (rates.extra.size() > 0) add("added", 3, rates.extra);
  if (rates.four_phonon.size() > 0) add("four phonons", 4, rates.four_phonon);
  return {panel};
}

/// Adds the exact curve of `value(carried)` and the single-mode one.
template <typename Value>
void add_accumulated(Panel& panel, const Accumulation& sums, double unit, const std::string& name, int colour,
                     const Value& value) {
  const std::vector<double> xs = in_unit(sums.thresholds, unit);
  if (!sums.exact.empty())
    panel.add_curve(name + ", exact", Style::solid, colour, xs, [&](std::size_t n) { return value(sums.exact[n]); });
  panel.add_curve(name + ", single-mode", Style::dashed, colour, xs,
                  [&](std::size_t n) { return value(sums.single_mode[n]); });
}

/// κ and μ accumulated against frequency and against mean free path.
Panels accumulation_panels(const Phonons& phonons, const Spectrum& spectrum, const std::string& title) {
  const Vector3 totals = conductivity(spectrum).diagonal();
  Panels panels;
  for (const Abscissa abscissa : {Abscissa::frequency, Abscissa::mean_free_path}) {
    const Accumulation sums = accumulation(phonons, spectrum, abscissa);
    const bool by_frequency = abscissa == Abscissa::frequency;
    const Axis x = by_frequency ? Axis{"frequency (THz)"} : Axis{"mean free path (µm)", true};
    const double unit = by_frequency ? terahertz : 1e-6;
    Panel heat{title, x, {"accumulated κ (W/(m K))"}}, momentum{title, x, {"accumulated μ (mPa s)"}};
    for (int axis = 0; axis < 3; ++axis)
      if (axis == 0 || std::abs(totals[axis] - totals[0]) > 1e-3 * totals[0])
        add_accumulated(heat, sums, unit, std::string(2, "xyz"[axis]), axis,
                        [&](const Carried& part) { return part.conductivity(axis, axis); });
    for (const int j : {0, 1})
      add_accumulated(momentum, sums, unit, j == 0 ? "xxxx" : "xyxy", j,
                      [&](const Carried& part) { return 1e3 * part.viscosity(0, j, 0, j); });
    panels.insert(panels.end(), {heat, momentum});
  }
  return panels;
}

}  // namespace

Panels relaxon_panels(const netcdf::Reader& file, const Choices& choices) {
  const Relaxons relaxons = read_relaxons(file);
  const Spectrum& spectrum = relaxons.spectra[nearest_index(netcdf::gathered(relaxons.spectra, &Spectrum::temperature),
                                                            choices.temperature.value_or(300))];
  const std::string at = fmt::format("{:g} K", spectrum.temperature),
                    title = at + (relaxons.complete ? "" : ", Ritz relaxons");
  return chosen_from({{"contributions", [&] { return contributions(spectrum, title); }},
                      {"decomposition", [&] { return decomposition(spectrum, title); }},
                      {"linewidths", [&] { return linewidths(relaxons.phonons, spectrum, at); }},
                      {"accumulation", [&] { return accumulation_panels(relaxons.phonons, spectrum, at); }}},
                     choices);
}

}  // namespace viscoheat::plot
