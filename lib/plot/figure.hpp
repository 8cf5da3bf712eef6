// What a figure shows, apart from how it is drawn. All text is plain, and is drawn as it stands.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "plot/grid.hpp"
#include "plot/scale.hpp"

namespace viscoheat::plot {

enum class Style {
  solid,
  dashed,
  dotted,
  long_dashed,
  short_dashed,
  dash_dotted,  // x, y; a NaN breaks the line
  points,       // x, y
  error_bars,   // x, y, and the ends of a bar along y
  band,         // x, and the lower and the upper y of a pale strip
  outline,      // x, y: a thin black line
  contours,     // x, y: a thinner one
  streamlines,  // x, y: a thin line that shows on any colour
  arrows,       // x, y, dx, dy
  bubbles,      // x, y, size, value
};

/// The colour of a legend's entry that explains a style of line, whatever its colour.
inline constexpr int neutral = -1;
inline constexpr int black = 6;

struct Series {
  std::string label;  // "" for none in the legend
  Style style;
  int colour = 0;
  std::vector<std::vector<double>> rows = {};
};

struct Axis {
  std::string label;
  bool logarithmic = false;
  std::optional<Span> range = {};
  std::optional<double> only = {};  // the one place at which a map has values, which is then its one mark
};

enum class Against { temperature, size };

/// Marks a panel of conductivities in W/(m K), against K or µm, so that measurements can be laid over it.
struct Conductivities {
  Against against;
  std::vector<double> curves = {};  // the other variable, in SI, if it has a meaning: for each colour, or one for all
};

struct Panel {
  std::string title;
  Axis x, y;
  Axis colour = {};  // no colour bar without a label
  std::vector<Series> series = {};
  std::vector<std::pair<std::string, double>> x_marks = {};  // in place of numbers
  bool to_scale = false;                                     // x and y are both lengths
  bool diverging = false;                                    // colours for values about zero
  /// In colour, under the series. On a logarithmic axis it, they and the notes are placed by their logarithms.
  std::optional<Grid> map = {};
  std::vector<std::pair<std::string, Place>> notes = {};
  std::optional<Conductivities> conductivities = {};
  bool by_law = false;  // its labels name laws, which the styles tell apart as well as the colours

  /// One more than the highest colour of its series.
  int colours() const;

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

  /// Adds the strip y(n) ± error(n), under all curves.
  void add_band(int colour_index, const std::vector<double>& xs, const std::function<double(std::size_t)>& y_of,
                const std::function<double(std::size_t)>& error_of);

  /// Makes the `smooth_grid` through `value(i, j)` at xs[i] and ys[j]. Both axes must be logarithmic.
  void set_map(std::vector<double> xs, std::vector<double> ys,
               const std::function<double(std::size_t, std::size_t)>& value, bool ridge = false);

  /// Adds the map's contours, each with its value on it. The default levels are round numbers on the colour scale.
  void add_contours(std::vector<double> levels = {});
  /// Adds lines, broken between each other.
  void add_lines(Style style, const std::vector<std::vector<Place>>& lines);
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

/// Curves of several files are laid over each other, unless `separate`. Where they are of several laws, the colour then
/// says which file, and files of one name share theirs. Colour maps get a row for each file.
Figure combined(std::vector<NamedPanels> files, bool separate);

/// The index of the value that is nearest on a logarithmic scale.
std::size_t nearest_index(const std::vector<double>& values, double wanted);

/// The values in another unit.
std::vector<double> in_unit(std::vector<double> values, double unit);

}  // namespace viscoheat::plot
