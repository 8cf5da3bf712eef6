// What a figure shows, apart from how it is drawn. All text is plain, and is drawn as it stands.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace viscoheat::plot {

enum class Style {
  solid,
  dashed,
  dotted,       // x, y; a NaN breaks the line
  points,       // x, y
  outline,      // x, y: a thin black line
  streamlines,  // x, y: a thin line that shows on any colour
  arrows,       // x, y, dx, dy
  bubbles,      // x, y, size, value
  image,        // x, y, value: on an even grid, x fastest
  tiles,        // x, y, left, right, bottom, top, value
};

struct Series {
  std::string label;  // "" for none in the legend
  Style style;
  int colour = 0;
  std::vector<std::vector<double>> rows = {};
};

struct Axis {
  std::string label;
  bool logarithmic = false;
  std::optional<std::pair<double, double>> range = {};
};

struct Panel {
  std::string title;
  Axis x, y;
  Axis colour = {};  // no colour bar without a label
  std::vector<Series> series = {};
  std::vector<std::pair<std::string, double>> x_marks = {};  // in place of numbers
  bool to_scale = false;                                     // x and y are both lengths
  bool diverging = false;                                    // colours for values about zero

  /// Adds the curve y(n) over x[n], unless the axes can show nothing of it.
  template <typename Y>
  void add_curve(std::string label, Style style, int colour_index, const std::vector<double>& xs, const Y& y_of) {
    Series curve{std::move(label), xs.size() == 1 ? Style::points : style, colour_index};
    bool shown = false;
    for (std::size_t n = 0; n < xs.size(); ++n) {
      const double value = y_of(n);
      const bool fits = std::isfinite(value) && (value > 0 || !y.logarithmic) && (xs[n] > 0 || !x.logarithmic);
      curve.rows.push_back({xs[n], fits ? value : NAN});
      shown = shown || fits;
    }
    if (shown) series.push_back(std::move(curve));
  }

  /// Adds a tile for each pair of x[i] and y[j], with the colour of `value(i, j)`. Both axes must be logarithmic.
  template <typename Value>
  void add_tiles(const std::vector<double>& xs, const std::vector<double>& ys, const Value& value) {
    Series& tiles = series.emplace_back(Series{"", Style::tiles});
    for (std::size_t i = 0; i < xs.size(); ++i)
      for (std::size_t j = 0; j < ys.size(); ++j)
        tiles.rows.push_back({xs[i], ys[j], tile_edge(xs, i), tile_edge(xs, i + 1), tile_edge(ys, j),
                              tile_edge(ys, j + 1), value(i, j)});
    x.range = {tile_edge(xs, 0), tile_edge(xs, xs.size())};
    y.range = {tile_edge(ys, 0), tile_edge(ys, ys.size())};
  }

  /// The border before the `n`-th tile.
  static double tile_edge(const std::vector<double>& centres, std::size_t n);
};

using Panels = std::vector<Panel>;

struct Figure {
  std::string title;
  Panels panels;
  int columns = 1;
};

/// The panels of one file, and its name.
struct NamedPanels {
  std::string name;
  Panels panels;
};

/// Curves of several files are laid over each other, unless `separate`. Colour maps get a row for each file.
Figure combined(std::vector<NamedPanels> files, bool separate);

/// The index of the value that is nearest on a logarithmic scale.
std::size_t nearest_index(const std::vector<double>& values, double wanted);

/// The values in another unit.
std::vector<double> in_unit(std::vector<double> values, double unit);

}  // namespace viscoheat::plot
