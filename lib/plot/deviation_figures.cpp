// The maps of the Fourier deviation number, and its parts.
#include <fmt/format.h>

#include <algorithm>

#include "core/lists.hpp"
#include "plot/figures.hpp"
#include "text/quantity.hpp"
#include "transport/deviation.hpp"

namespace viscoheat::plot {
namespace {

const Axis total_length_label{"total length (µm)", true};

const Deviation& deviation_at(const DeviationMap& map, std::size_t row, std::size_t column) {
  return map.points[row * map.lengths.size() + column];
}

Panels deviation_maps(const DeviationMap& map) {
  const auto panel_of = [&](const char* label, double Deviation::*member) {
    Panel panel{"", total_length_label, temperature_label, {label}};
    panel.set_map(in_unit(map.lengths, 1e-6), map.temperatures,
                  [&](std::size_t column, std::size_t row) { return deviation_at(map, row, column).*member; });
    panel.add_contours();
    return panel;
  };
  Panels panels = {panel_of("Fourier deviation number", &Deviation::fdn)};
  if (map.solved()) panels.push_back(panel_of("L² distance (K)", &Deviation::l2_distance));
  return panels;
}

Panels deviation_parts(const DeviationMap& map, const Choices& choices) {
  const std::size_t peak = map.peak();
  const std::size_t row =
      choices.temperature ? nearest_index(map.temperatures, *choices.temperature) : peak / map.lengths.size();
  const std::size_t column = choices.length ? nearest_index(map.lengths, *choices.length) : peak % map.lengths.size();
  const auto panel_of = [&](const std::string& title, const Axis& axis, const std::vector<double>& xs,
                            const auto& point) {
    Panel panel{title, axis, {"dimensionless number", true}};
    panel.add_curve("FDN", Style::solid, 0, xs, [&](std::size_t n) { return point(n).fdn; });
    panel.add_curve("π₁", Style::dashed, 1, xs, [&](std::size_t n) { return point(n).pi1; });
    panel.add_curve("π₃", Style::dashed, 2, xs, [&](std::size_t n) { return point(n).pi3; });
    panel.add_curve("π₂", Style::dotted, 3, xs, [&](std::size_t n) { return point(n).pi2; });
    panel.add_curve("π₁π₂", Style::dotted, 4, xs, [&](std::size_t n) { return point(n).pi1 * point(n).pi2; });
    return panel;
  };
  return {panel_of(with_prefix(map.lengths[column], "m"), temperature_label, map.temperatures,
                   [&](std::size_t n) { return deviation_at(map, n, column); }),
          panel_of(fmt::format("{:g} K", map.temperatures[row]), total_length_label, in_unit(map.lengths, 1e-6),
                   [&](std::size_t n) { return deviation_at(map, row, n); })};
}

Panels drift_estimates(const DeviationMap& map, const Choices& choices) {
  Panels panels;
  for (const std::size_t column : choices.length ? std::vector{nearest_index(map.lengths, *choices.length)}
                                                 : spread_indices(map.lengths.size(), 3)) {
    Panel& panel = panels.emplace_back(
        Panel{with_prefix(map.lengths[column], "m"), temperature_label, {"drift velocity (m/s)", true}});
    const auto add = [&](const char* label, Style style, double Deviation::*member) {
      panel.add_curve(label, style, static_cast<int>(panel.series.size()), map.temperatures,
                      [&](std::size_t row) { return deviation_at(map, row, column).*member; });
    };
    add("estimate u₀", Style::dashed, &Deviation::drift_velocity);
    add("viscous limit", Style::dotted, &Deviation::drift_velocity_low);
    add("resistive limit", Style::dotted, &Deviation::drift_velocity_high);
    add("mean of solution", Style::solid, &Deviation::mean_drift_velocity);
  }
  return panels;
}

}  // namespace

Panels deviation_panels(const netcdf::Reader& file, const Choices& choices) {
  const DeviationMap map = read_deviation_map(file);
  return chosen_from({{"map", [&] { return deviation_maps(map); }},
                      {"parts", [&] { return deviation_parts(map, choices); }},
                      {"drift", [&] { return drift_estimates(map, choices); }}},
                     choices);
}

}  // namespace viscoheat::plot
