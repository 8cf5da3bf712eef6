#include "plot/figure.hpp"

#include <algorithm>

namespace viscoheat::plot {
namespace {

int colours_in(const Panel& panel) {
  int count = 0;
  for (const Series& series : panel.series) count = std::max(count, series.colour + 1);
  return count;
}

bool can_overlay(const Panel& a, const Panel& b) {
  return a.colour.label.empty() && a.x.label == b.x.label && a.y.label == b.y.label &&
         a.x_marks.size() == b.x_marks.size();
}

void name_series(Panel& panel, const std::string& name) {
  for (Series& series : panel.series)
    if (!series.label.empty() || &series == &panel.series.front())
      series.label = series.label.empty() ? name : name + ": " + series.label;
}

}  // namespace

double Panel::tile_edge(const std::vector<double>& centres, std::size_t n) {
  if (centres.size() == 1) return centres[0] * (n == 0 ? 0.9 : 1.1);
  const std::size_t upper = std::clamp<std::size_t>(n, 1, centres.size() - 1);
  return centres[upper] *
         std::pow(centres[upper] / centres[upper - 1], static_cast<double>(n) - static_cast<double>(upper) - 0.5);
}

Figure combined(std::vector<NamedPanels> files, bool separate) {
  const Panels& first = files.front().panels;
  const auto count = static_cast<int>(first.size());
  const bool overlay = !separate && std::all_of(files.begin(), files.end(), [&](const NamedPanels& file) {
    return std::equal(first.begin(), first.end(), file.panels.begin(), file.panels.end(), can_overlay);
  });
  Figure figure{files.size() == 1 ? files.front().name : "", {}, count == 4 ? 2 : std::min(count, 3)};
  if (files.size() > 1 && !overlay)
    figure.columns = count == 1 ? std::min(static_cast<int>(files.size()), 3) : std::min(count, 4);
  for (NamedPanels& file : files)
    for (std::size_t n = 0; n < file.panels.size(); ++n) {
      Panel& panel = file.panels[n];
      if (files.size() > 1 && overlay) name_series(panel, file.name);
      if (files.size() > 1 && !overlay) panel.title = panel.title.empty() ? file.name : file.name + ": " + panel.title;
      if (!overlay || &file == &files.front()) {
        figure.panels.push_back(panel);
        continue;
      }
      Panel& under = figure.panels[n];
      if (under.title != panel.title) under.title.clear();
      const int taken = colours_in(under);
      for (Series& series : panel.series) under.series.emplace_back(std::move(series)).colour += taken;
    }
  std::erase_if(figure.panels, [](const Panel& panel) { return panel.series.empty(); });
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
