#include "plot/accumulation_figure.hpp"

#include "transport/accumulation.hpp"

namespace viscoheat::plot {
namespace {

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

}  // namespace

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

}  // namespace viscoheat::plot
