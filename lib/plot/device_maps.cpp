// Fields over a device.
#include <fmt/format.h>

#include <algorithm>

#include "plot/device_view.hpp"
#include "plot/surface.hpp"

namespace viscoheat::plot {
namespace {

class MapMaker {
 public:
  explicit MapMaker(const DeviceView& view)
      : view_(view), surface_(view.solution, view.choices.slice, view.length.size) {}

  Panel map(const std::string& title, const std::string& label, const Eigen::VectorXd& values) const {
    const auto axis = [&](int n) {
      return Axis{fmt::format("{} ({})", view_.solution.axis_name(surface_.axes().at(n)), view_.length.name)};
    };
    Panel panel{view_.titled(title), axis(0), axis(1), {label}, {surface_.image(values), surface_.outline()}};
    panel.to_scale = true;
    return panel;
  }

  Panel signed_map(const std::string& label, const Eigen::VectorXd& values) const {
    Panel panel = map("", label, values);
    const auto range = colour_range({panel});
    panel.colour.range = {-std::max(-range.first, range.second), std::max(-range.first, range.second)};
    panel.diverging = true;
    return panel;
  }

  /// Viscous beside Fourier on one colour scale, each with the flow of its heat.
  template <typename Values>
  Panels side_by_side(const std::string& label, const Values& values) const {
    Panels panels = {map("viscous", label, values("")), map("Fourier", label, values("_fourier"))};
    panels[0].colour.range = panels[1].colour.range = colour_range(panels);
    add_flow(panels[0], "");
    add_flow(panels[1], "_fourier");
    return panels;
  }

  void add_directions(Panel& panel, const std::string& name) const {
    const Eigen::MatrixXd vector = view_.field(name);
    if (!view_.periodic())
      panel.series.push_back(surface_.directions(vector.row(surface_.axes()[0]), vector.row(surface_.axes()[1])));
  }

 private:
  /// From the least to the greatest value, less the few pixels at a singular corner that would take the whole scale.
  static std::pair<double, double> colour_range(const Panels& panels) {
    std::vector<double> values;
    for (const Panel& panel : panels)
      for (const std::vector<double>& row : panel.series.front().rows)
        if (std::isfinite(row[2])) values.push_back(row[2]);
    if (values.empty()) return {0, 1};
    std::sort(values.begin(), values.end());
    return {values[values.size() / 1000], values[values.size() - 1 - values.size() / 1000]};
  }

  /// Evenly spaced streamlines, and more within any vortex, which lies beyond the values on the walls.
  std::vector<double> stream_levels(const Eigen::VectorXd& stream) const {
    constexpr int lines = 14, vortex_lines = 4;
    const auto [low, high] = surface_.range_on_outline(stream);
    std::vector<double> levels(lines);
    for (int n = 0; n < lines; ++n) levels[n] = std::lerp(low, high, (n + 0.5) / lines);
    for (const auto& [wall, centre] : {std::pair(low, stream.minCoeff()), std::pair(high, stream.maxCoeff())})
      for (int n = 0; n < vortex_lines && std::abs(centre - wall) > 5e-5 * (high - low); ++n)
        levels.push_back(std::lerp(wall, centre, (n + 0.5) / vortex_lines));
    return levels;
  }

  void add_flow(Panel& panel, const std::string& suffix) const {
    const Output *stream = view_.solution.find("stream_function" + suffix),
                 *source = view_.solution.find("source_power");
    if (stream == nullptr || (source != nullptr && !source->values.isZero(0)))
      return add_directions(panel, "heat_flux" + suffix);
    panel.series.push_back(surface_.contours(stream->values, stream_levels(stream->values)));
  }

  const DeviceView& view_;
  Surface surface_;
};

}  // namespace

Panels temperature_maps(const DeviceView& view) {
  return MapMaker(view).side_by_side(view.temperature_label(), [&](const std::string& suffix) -> Eigen::VectorXd {
    return view.field("temperature" + suffix).transpose();
  });
}

Panels flux_maps(const DeviceView& view) {
  const ScaledUnit unit(view.field("heat_flux").colwise().norm().mean(), "W/m²");
  return MapMaker(view).side_by_side(fmt::format("heat flux ({})", unit.name),
                                     [&](const std::string& suffix) -> Eigen::VectorXd {
                                       return view.field("heat_flux" + suffix).colwise().norm() / unit.size;
                                     });
}

Panels difference_map(const DeviceView& view) {
  return {MapMaker(view).signed_map("Fourier less viscous (K)",
                                    (view.field("temperature_fourier") - view.field("temperature")).transpose())};
}

Panels drift_maps(const DeviceView& view) {
  const MapMaker maker(view);
  Panel speed = maker.map("", "drift speed (m/s)", view.field("drift_velocity").colwise().norm());
  maker.add_directions(speed, "drift_velocity");
  const Eigen::MatrixXd vorticity = view.field("vorticity");
  const int across = vorticity.rows() == 1 ? 0 : view.choices.slice.value_or(Slice{1, 0}).axis;
  return {speed, maker.signed_map("vorticity (1/ns)", vorticity.row(across) / 1e9)};
}

}  // namespace viscoheat::plot
