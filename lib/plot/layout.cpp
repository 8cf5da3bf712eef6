#include "plot/layout.hpp"

#include <algorithm>

#include "core/strings.hpp"

namespace viscoheat::plot {
namespace {

constexpr double panel_width = 4, curve_height = 2.2, least_zoom = 0.77;
constexpr std::size_t max_title_lines = 6;

/// Breaks text at its spaces, or within a word that is longer than a line.
std::vector<std::string> wrapped(std::string text, double width) {
  for (char& c : text)
    if (std::iscntrl(static_cast<unsigned char>(c)) != 0) c = ' ';
  const auto most = static_cast<std::size_t>(width / letter_width);
  std::vector<std::string> lines;
  for (std::string_view rest = trim(text); !rest.empty() && lines.size() < max_title_lines;) {
    std::size_t end = 0;
    while (end < rest.size() && character_count(rest.substr(0, end + 1)) <= most) ++end;
    if (const std::size_t space = rest.rfind(' ', end); end < rest.size() && space != std::string_view::npos)
      end = space;
    lines.emplace_back(rest.substr(0, end));
    rest = trim(rest.substr(end));
    if (!rest.empty() && lines.size() == max_title_lines) lines.back() += "…";
  }
  return lines;
}

/// Of x or y, or for column 2 of what has a colour.
Span span_of(const Panel& panel, int column) {
  Span span = {INFINITY, -INFINITY};
  const auto include = [&](double value) { span = {std::fmin(span.first, value), std::fmax(span.second, value)}; };
  if (panel.map && column < 2) {
    const double low = panel.map->low.at(column), high = panel.map->high.at(column);
    return (column == 0 ? panel.x : panel.y).logarithmic ? Span(std::pow(10, low), std::pow(10, high))
                                                         : Span(low, high);
  }
  if (panel.map) std::for_each(panel.map->values.begin(), panel.map->values.end(), include);
  for (const Series& series : panel.series)
    for (const std::vector<double>& row : series.rows) {
      if (std::isfinite(row[1]) && (column < 2 || series.style == Style::bubbles))
        include(column < 2 ? row[column] : row.back());
      if (column == 1 && (series.style == Style::error_bars || series.style == Style::band))
        std::for_each(row.begin() + 2, row.end(), include);
    }
  return span;
}

/// A map is drawn over the logarithms of a logarithmic axis.
Scale scale_of(const Panel& panel, int column, double length) {
  const Axis& axis = column == 0 ? panel.x : column == 1 ? panel.y : panel.colour;
  const double margin = axis.range || panel.map || column == 2 ? 0 : column == 0 ? 0.02 : 0.04;
  Scale scale = scale_over(axis.range.value_or(span_of(panel, column)), axis.logarithmic, margin,
                           std::max(3, static_cast<int>(length / (column == 0 ? 0.45 : 0.3))));
  if (column == 0 && !scale.logarithmic &&
      static_cast<double>(scale.marks.size() * (scale.mark_length() + 1)) * digit_width > length)
    scale = scale_over(scale.range, false, 0, 3);
  if (axis.only) scale.marks = {{fmt::format("{:.4g}", *axis.only), *axis.only}};
  if (panel.map && column < 2 && axis.logarithmic) {
    scale.logarithmic = false;
    scale.range = {panel.map->low.at(column), panel.map->high.at(column)};
    for (auto& mark : scale.marks) mark.second = std::log10(mark.second);
  }
  if (column == 0 && !panel.x_marks.empty()) scale.marks = panel.x_marks;
  return scale;
}

long key_rows_of(const Panel& panel) {
  std::size_t longest = 0;
  long count = 0;
  for (const Series& series : panel.series) {
    longest = std::max(longest, character_count(series.label));
    count += series.label.empty() ? 0 : 1;
  }
  const long columns =
      std::clamp(static_cast<long>(0.9 * panel_width / (static_cast<double>(longest) * digit_width + 0.5)), 1L, 4L);
  return (count + columns - 1) / columns;
}

void set_vertical_scales(PlacedPanel& placed) {
  const Panel& panel = *placed.panel;
  placed.y = scale_of(panel, 1, placed.height);
  placed.y_label = wrapped(panel.y.label, placed.height + 0.5);
  if (panel.colour.label.empty()) return;
  placed.colour = scale_of(panel, 2, placed.height);
  placed.colour_label = wrapped(panel.colour.label, placed.height + 0.5);
  const auto [low, high] = placed.colour.range;
  const Span span = span_of(panel, 2);
  placed.clipped = {span.first<low - 1e-3 * (high - low), span.second> high + 1e-3 * (high - low)};
}

/// A device that is too thin or too tall to be seen to scale is stretched, and its title says so.
PlacedPanel sized(const Panel& panel) {
  PlacedPanel placed{.panel = &panel, .height = curve_height, .key_rows = key_rows_of(panel)};
  std::string title = panel.title;
  const Span x = span_of(panel, 0), y = span_of(panel, 1);
  const double shape = (y.second - y.first) / (x.second - x.first);
  for (int pass = 0; pass < 2; ++pass) {  // the margins and the height depend on each other
    set_vertical_scales(placed);
    placed.width = panel_width - std::max(placed.left_margin(), 0.55) - placed.right_margin();
    if (panel.to_scale) placed.height = std::clamp(placed.width * shape, 1.0, 3.4);
  }
  if (panel.to_scale) {
    placed.width = std::clamp(placed.height / shape, 1.2, placed.width);
    if (std::abs(placed.height / placed.width / shape - 1) > 0.01)
      title += title.empty() ? "not to scale" : " (not to scale)";
  }
  placed.x = scale_of(panel, 0, placed.width);
  placed.title = wrapped(title, panel_width - 0.6);
  return placed;
}

}  // namespace

double PlacedPanel::left_margin() const {
  return 0.22 + static_cast<double>(y.mark_length()) * digit_width + line_height * static_cast<double>(y_label.size());
}

double PlacedPanel::right_margin() const {
  if (colour_label.empty()) return 0.25;
  return bar_gap + bar_width + 0.28 + static_cast<double>(colour.mark_length()) * digit_width +
         line_height * static_cast<double>(colour_label.size());
}

Layout::Layout(const Figure& figure, std::optional<double> page_width) {
  const std::size_t columns =
      page_width ? std::clamp(static_cast<int>(*page_width / (least_zoom * panel_width)), 1, figure.columns)
                 : figure.columns;
  width = static_cast<double>(columns) * panel_width;
  zoom = page_width.value_or(width) / width;
  title = wrapped(figure.title, (width - 0.3) / 1.15);
  height = 0.06 + 1.2 * line_height * static_cast<double>(title.size());
  for (const Panel& panel : figure.panels) panels.push_back(sized(panel));
  for (std::size_t first = 0; first < panels.size(); first += columns) {
    const std::span row = std::span(panels).subspan(first, std::min(columns, panels.size() - first));
    double above = 0, below = 0;
    for (const PlacedPanel& placed : row) {
      above = std::max(above, 0.14 + line_height * static_cast<double>(placed.title.size()));
      below = std::max(below, placed.height + under_frame + line_height * static_cast<double>(placed.key_rows));
    }
    for (double left = 0; PlacedPanel & placed : row) {
      placed.left = left + panel_width - placed.right_margin() - placed.width;
      placed.left -= (placed.left - left - std::max(placed.left_margin(), 0.55)) / 2;
      placed.top = height + above;
      left += panel_width;
    }
    height += above + below + 0.06;
  }
}

}  // namespace viscoheat::plot
