#include "plot/figure.hpp"
#include "core/strings.hpp"

#include <algorithm>

namespace viscoheat::plot {
namespace {

bool can_overlay(const Panel& a, const Panel& b) {
  const auto agree = [](const auto& one, const auto& other) { return one.second != other.second || one == other; };
  return a.colour.label.empty() && a.x.label == b.x.label && a.y.label == b.y.label &&
         std::ranges::equal(a.x_marks, b.x_marks, agree);
}

void name_series(Panel& panel, const std::string& name) {
  const auto first = std::find_if(panel.series.begin(), panel.series.end(),
                                  [](const Series& own) { return own.style != Style::band; });
  for (Series& series : panel.series)
    if (series.colour != neutral && (!series.label.empty() || (first != panel.series.end() && &series == &*first)))
      series.label = series.label.empty() ? name : name + ": " + series.label;
}

/// Each file's series get colours of their own, and its name in their labels.
std::vector<Series> named_in_turn(const std::vector<NamedPanels>& files, std::size_t index) {
  Panel all;
  for (const NamedPanels& file : files) {
    Panel panel = file.panels[index];
    name_series(panel, file.name);
    const int taken = all.colours();
    for (Series& series : panel.series)
      if (series.colour != neutral)
        all.series.emplace_back(std::move(series)).colour += taken;
      else if (&file == &files.front())
        all.series.push_back(std::move(series));
  }
  return all.series;
}

/// The legend names each file by its colour, and each law by its style.
std::vector<Series> coloured_by_file(const std::vector<NamedPanels>& files, std::size_t index) {
  std::vector<Series> all, names, laws;
  const auto entry_for = [](std::vector<Series>& entries, const Series& entry) -> Series& {
    const auto known =
        std::find_if(entries.begin(), entries.end(), [&](const Series& own) { return own.label == entry.label; });
    return known != entries.end() ? *known : entries.emplace_back(entry);
  };
  for (const NamedPanels& file : files) {
    const int colour = entry_for(names, {file.name, Style::solid, static_cast<int>(names.size())}).colour;
    for (Series series : file.panels[index].series) {
      if (!series.label.empty()) entry_for(laws, {series.label, series.style, neutral});
      all.push_back({"", series.style, colour, std::move(series.rows)});
    }
  }
  std::stable_partition(all.begin(), all.end(), [](const Series& series) { return series.style == Style::band; });
  all.insert(all.end(), names.begin(), names.end());
  if (laws.size() > 1) all.insert(all.end(), laws.begin(), laws.end());
  return all;
}

Panel overlaid(const std::vector<NamedPanels>& files, std::size_t index) {
  Panel whole = files.front().panels[index];
  for (const NamedPanels& file : files) {
    const Panel& panel = file.panels[index];
    if (whole.title != panel.title) whole.title.clear();
    whole.by_law = whole.by_law && panel.by_law;
    if (!panel.y.range) whole.y.range.reset();
    if (whole.y.range && panel.y.range)
      whole.y.range = {std::min(whole.y.range->first, panel.y.range->first),
                       std::max(whole.y.range->second, panel.y.range->second)};
  }
  whole.series = whole.by_law ? coloured_by_file(files, index) : named_in_turn(files, index);
  return whole;
}

/// The point of a contour, as near as may be to a third of its way, where a note is clear of the frame and the others.
std::optional<Place> place_for_note(const Grid& grid, const std::vector<std::pair<std::string, Place>>& notes,
                                    const std::vector<Place>& line, std::size_t letters) {
  const int longer = std::max(grid.cells[0], grid.cells[1]);
  const Place room = {(0.027 * static_cast<double>(letters) + 0.03) * longer * grid.step(0),
                      0.075 * longer * grid.step(1)};
  for (std::size_t n = 0; n < line.size() && std::ssize(line) > longer / 7; ++n) {
    const Place& place = line[(line.size() / 3 + n) % line.size()];
    const auto near = [&](const Place& other, int axis, double share) {
      return std::abs(place.at(axis) - other.at(axis)) < share * room.at(axis);
    };
    const auto covers = [&](const auto& note) { return near(note.second, 0, 1) && near(note.second, 1, 1); };
    if (!near(grid.low, 0, 0.6) && !near(grid.high, 0, 0.6) && !near(grid.low, 1, 0.6) && !near(grid.high, 1, 0.6) &&
        std::none_of(notes.begin(), notes.end(), covers))
      return place;
  }
  return std::nullopt;
}

}  // namespace

int Panel::colours() const {
  int count = 0;
  for (const Series& own : series) count = std::max(count, own.colour + 1);
  return count;
}

void Panel::add_band(int colour_index, const std::vector<double>& xs, const std::function<double(std::size_t)>& y_of,
                     const std::function<double(std::size_t)>& error_of) {
  Series band{"", Style::band, colour_index};
  for (std::size_t n = 0; n < xs.size(); ++n) {
    const double value = y_of(n), error = error_of(n);
    if (!std::isfinite(value + error) || (y.logarithmic && value <= 0) || (x.logarithmic && xs[n] <= 0)) continue;
    // A logarithmic axis cannot show a band that reaches zero.
    band.rows.push_back({xs[n], y.logarithmic ? std::max(value - error, value / 3) : value - error, value + error});
  }
  if (band.rows.size() > 1) series.insert(series.begin(), std::move(band));
}

void Panel::set_map(std::vector<double> xs, std::vector<double> ys,
                    const std::function<double(std::size_t, std::size_t)>& value, bool ridge) {
  if (xs.size() == 1) x.only = xs.front();
  if (ys.size() == 1) y.only = ys.front();
  for (std::vector<double>* axis : {&xs, &ys})
    for (double& place : *axis) place = std::log10(place);
  map = smooth_grid(xs, ys, value, ridge);
}

void Panel::add_lines(Style style, const std::vector<std::vector<Place>>& lines) {
  if (series.empty() || series.back().style != style) series.push_back({"", style});
  for (const std::vector<Place>& line : lines) {
    for (const Place& place : line) series.back().rows.push_back({place[0], place[1]});
    series.back().rows.push_back({NAN, NAN});
  }
}

void Panel::add_contours(std::vector<double> levels) {
  const Grid& grid = map.value();
  Span span = {INFINITY, -INFINITY};
  for (const double value : grid.values) span = {std::fmin(span.first, value), std::fmax(span.second, value)};
  span = colour.range.value_or(span);
  const double extent = span.second - span.first;
  if (!(extent > 1e-9 * std::abs(span.first))) return;
  if (levels.empty()) levels = round_numbers({span.first + extent / 50, span.second - extent / 50}, 10);
  if (diverging) std::erase(levels, 0.0);  // where a difference vanishes, that contour would follow its noise
  for (const double level : levels) {
    const std::vector<std::vector<Place>> lines = contour_lines(grid, level);
    add_lines(Style::contours, lines);
    const std::string text =
        number_text(level, std::min(extent / 20, std::abs(level) / 10 + 1e-300 + (level == 0 ? 1 : 0)));
    for (const std::vector<Place>& line : lines)
      if (const auto place = place_for_note(grid, notes, line, character_count(text))) notes.emplace_back(text, *place);
  }
}

Figure combined(std::vector<NamedPanels> files, bool separate) {
  const Panels& first = files.front().panels;
  const auto count = static_cast<int>(first.size());
  const bool overlay =
      files.size() > 1 && !separate && std::all_of(files.begin(), files.end(), [&](const NamedPanels& file) {
        return std::equal(first.begin(), first.end(), file.panels.begin(), file.panels.end(), can_overlay);
      });
  Figure figure{files.size() == 1 ? files.front().name : "", {}, count == 4 ? 2 : std::min(count, 3)};
  if (files.size() > 1 && !overlay)
    figure.columns = count == 1 ? std::min(static_cast<int>(files.size()), 3) : std::min(count, 4);
  for (int n = 0; n < count && overlay; ++n) figure.panels.push_back(overlaid(files, n));
  for (NamedPanels& file : files)
    for (std::size_t n = 0; n < file.panels.size() && !overlay; ++n) {
      Panel& panel = figure.panels.emplace_back(std::move(file.panels[n]));
      if (files.size() > 1) panel.title = panel.title.empty() ? file.name : file.name + ": " + panel.title;
    }
  std::erase_if(figure.panels, [](const Panel& panel) { return panel.series.empty() && !panel.map; });
  return figure;
}

std::size_t nearest_index(const std::vector<double>& values, double wanted) {
  const auto distance = [&](double value) { return std::abs(std::log(value / wanted)); };
  return std::min_element(values.begin(), values.end(), [&](double a, double b) { return distance(a) < distance(b); }) -
         values.begin();
}

std::vector<double> in_unit(std::vector<double> values, double unit) {
  for (double& value : values) value /= unit;
  return values;
}

}  // namespace viscoheat::plot
