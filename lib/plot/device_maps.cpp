// Fields over a device.
#include <fmt/format.h>

#include <algorithm>

#include "algebra/linear_algebra.hpp"
#include "core/strings.hpp"
#include "plot/device_view.hpp"
#include "plot/surface.hpp"
#include "text/quantity.hpp"

namespace viscoheat::plot {
namespace {

using Eigen::VectorXd;

constexpr int map_cells = 560;

/// How far each node's temperature is from the reference.
VectorXd rise_in(const DeviceView& view) {
  const VectorXd temperature = view.field("temperature").row(0);
  return (temperature.array() - (view.periodic() ? 0 : view.solution.reference_temperature)).abs();
}

/// By default the plane of constant y through the middle of the hottest nodes.
Slice slice_of(const DeviceView& view) {
  if (view.choices.slice || view.solution.dimension < 3) return view.choices.slice.value_or(Slice{});
  const VectorXd rise = rise_in(view);
  const double peak = rise.maxCoeff();
  Span span = {INFINITY, -INFINITY};
  for (long node = 0; node < rise.size(); ++node)
    if (const double y = view.solution.nodes(1, node); rise[node] >= (1 - 1e-6) * peak)
      span = {std::min(span.first, y), std::max(span.second, y)};
  return {1, (span.first + span.second) / 2 / view.solution.unit};
}

/// The values of all maps, less the few at a singular corner that would take the whole scale.
Span bulk_of(const Panels& panels) {
  std::vector<double> values;
  for (const Panel& panel : panels)
    for (const double value : panel.map.value().values)
      if (std::isfinite(value)) values.push_back(value);
  if (values.empty()) return {0, 1};
  std::sort(values.begin(), values.end());
  return {values[values.size() / 1000], values[values.size() - 1 - values.size() / 1000]};
}

class MapMaker {
 public:
  explicit MapMaker(const DeviceView& view)
      : view_(view), slice_(slice_of(view)), surface_(view.solution, slice_, view.length.size) {
    if (view.solution.dimension == 3) {
      const double position = slice_.position * view.solution.unit / view.length.size;
      where_ = fmt::format(", at {} = {:.3g} {}", "xyz"[slice_.axis], std::abs(position) < 1e-9 ? 0 : position,
                           view.length.name);
    }
    const std::vector<double> window = in_unit(view.choices.window, view.length.size / view.solution.unit);
    if (!window.empty())
      surface_.show({window[0], window[1]}, {window[2], window[3]});
    else if (surface_.close_in(rise_in(view)))
      how_close_ = ", close up";
  }

  /// False if there is no spot that needs it.
  bool move_closer() {
    if (!view_.choices.window.empty() || !surface_.close_in_on_spot(rise_in(view_))) return false;
    how_close_ = how_close_.empty() ? ", close up" : ", closer";
    return true;
  }

  const Surface& surface() const { return surface_; }
  int axis_across() const { return slice_.axis; }

  Panel map(const std::string& title, const std::string& label, const VectorXd& values) const {
    const auto axis = [&](int n) {
      return Axis{fmt::format("{} ({})", view_.solution.axis_name(surface_.axes().at(n)), view_.length.name)};
    };
    Panel panel{view_.titled(title + where_ + how_close_), axis(0), axis(1), {label}};
    panel.to_scale = true;
    panel.map = surface_.sampled(values, map_cells);
    panel.add_lines(Style::outline, surface_.outline());
    return panel;
  }

  Panel signed_map(const std::string& title, const std::string& label, const VectorXd& values) const {
    Panel panel = map(title, label, values);
    const auto [low, high] = bulk_of({panel});
    panel.colour.range = {-std::max(-low, high), std::max(-low, high)};
    panel.diverging = true;
    panel.add_contours();
    return panel;
  }

  /// A map for each law, with the flow of its heat.
  Panels side_by_side(const std::string& label, const std::function<VectorXd(const std::string&)>& values) const {
    Panels panels;
    for (const DeviceView::ShownLaw& law : view_.laws)
      add_flow(panels.emplace_back(map(law.label + current_of(law), label, values(law.suffix))), law.suffix);
    return panels;
  }

  void add_arrows(Panel& panel, const std::string& name) const {
    const Eigen::MatrixXd vector = view_.field(name);
    if (!view_.periodic())
      panel.series.push_back(surface_.arrows(vector.row(surface_.axes()[0]), vector.row(surface_.axes()[1])));
  }

 private:
  /// What flows from the hot contacts to the cold, where only they drive a steady device.
  std::string current_of(const DeviceView::ShownLaw& law) const {
    const Output *currents = view_.solution.find("heat_current" + law.suffix),
                 *other = view_.solution.find("heat_current" + view_.laws.back().suffix);
    if (view_.solution.kind != Solution::Kind::steady || currents == nullptr || other == nullptr || heated()) return "";
    const auto total = [](const Output& output) { return output.values.cwiseAbs().sum() / 2; };
    if (std::abs(total(*other) / total(view_.solution["heat_current"]) - 1) < 1e-6) return "";
    return ": " + with_prefix(total(*currents), replace_all(currents->units, " m-1", "/m"));
  }

  bool heated() const {
    const Output* source = view_.solution.find("source_power");
    return source != nullptr && source->values.cwiseAbs().sum() > 0;
  }

  /// Evenly spaced streamlines, and more within any vortex, which lies beyond the values on the walls.
  std::vector<double> stream_levels(const VectorXd& stream) const {
    constexpr int lines = 14, vortex_lines = 4;
    const auto [low, high] = surface_.range(stream, true);
    std::vector<double> levels(lines);
    for (int n = 0; n < lines; ++n) levels[n] = std::lerp(low, high, (n + 0.5) / lines);
    for (const auto& [wall, centre] : {std::pair(low, stream.minCoeff()), std::pair(high, stream.maxCoeff())})
      for (int n = 0; n < vortex_lines && std::abs(centre - wall) > 5e-5 * (high - low); ++n)
        levels.push_back(std::lerp(wall, centre, (n + 0.5) / vortex_lines));
    return levels;
  }

  void add_flow(Panel& panel, const std::string& suffix) const {
    const Output* stream = view_.solution.find("stream_function" + suffix);
    if (stream == nullptr || heated()) return add_arrows(panel, "heat_flux" + suffix);
    const Grid grid = surface_.sampled(stream->values, map_cells);
    for (const double level : stream_levels(stream->values))
      panel.add_lines(Style::streamlines, contour_lines(grid, level));
  }

  const DeviceView& view_;
  Slice slice_;
  Surface surface_;
  std::string where_, how_close_;
};

Panels of_temperature(const DeviceView& view, const MapMaker& maker) {
  Span span = {INFINITY, -INFINITY};
  Panels panels = maker.side_by_side(view.temperature_label(), [&](const std::string& suffix) {
    VectorXd values = view.field("temperature" + suffix).row(0);
    const auto [low, high] = maker.surface().range(values, false);
    span = {std::min(span.first, low), std::max(span.second, high)};
    return values;
  });
  // A window cuts through cells, and a small one may hold no corner at all.
  for (const Panel& panel : panels)
    for (const double value : panel.map.value().values)
      span = {std::fmin(span.first, value), std::fmax(span.second, value)};
  for (Panel& panel : panels) {
    panel.colour.range = span;
    panel.add_contours();
  }
  return panels;
}

Panels of_flux(const DeviceView& view, const MapMaker& maker) {
  const ScaledUnit unit(column_norms(view.field("heat_flux")).mean(), "W/m²");
  Panels panels =
      maker.side_by_side(fmt::format("heat flux ({})", unit.name), [&](const std::string& suffix) -> VectorXd {
        return column_norms(view.field("heat_flux" + suffix)) / unit.size;
      });
  const Span span = {0, bulk_of(panels).second};
  for (Panel& panel : panels) {
    panel.colour.range = span;
    panel.add_contours(round_numbers({span.second / 50, span.second * 0.98}, 5));
  }
  return panels;
}

Panels of_difference(const DeviceView& view, const MapMaker& maker) {
  Panels panels;
  for (std::size_t n = 1; n < view.laws.size(); ++n) {
    const Eigen::MatrixXd difference =
        view.field("temperature" + view.laws[n].suffix) - view.field("temperature" + view.laws[0].suffix);
    panels.push_back(
        maker.signed_map(view.laws[n].label + " less " + view.laws[0].label, "difference (K)", difference.row(0)));
  }
  return panels;
}

Panels of_drift(const DeviceView& view, const MapMaker& maker) {
  Panels panels = {maker.map("drift", "speed (m/s)", column_norms(view.field("drift_velocity")))};
  panels[0].colour.range = {0, bulk_of(panels).second};
  maker.add_arrows(panels[0], "drift_velocity");
  if (!view.has("vorticity")) return panels;
  const Eigen::MatrixXd vorticity = view.field("vorticity") / 1e9;
  panels.push_back(maker.signed_map("curl of the drift", "vorticity (1/ns)",
                                    vorticity.row(vorticity.rows() == 1 ? 0 : maker.axis_across())));
  return panels;
}

Panels with_close_up(const DeviceView& view, Panels (*maps)(const DeviceView&, const MapMaker&)) {
  MapMaker maker(view);
  Panels panels = maps(view, maker);
  if (maker.move_closer())
    for (Panel& panel : maps(view, maker)) panels.push_back(std::move(panel));
  return panels;
}

}  // namespace

Panels temperature_maps(const DeviceView& view) { return with_close_up(view, of_temperature); }
Panels flux_maps(const DeviceView& view) { return with_close_up(view, of_flux); }
Panels difference_map(const DeviceView& view) { return with_close_up(view, of_difference); }
Panels drift_maps(const DeviceView& view) { return with_close_up(view, of_drift); }

}  // namespace viscoheat::plot
