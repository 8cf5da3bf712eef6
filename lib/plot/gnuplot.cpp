#include "plot/gnuplot.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/output_file.hpp"
#include "core/program.hpp"
#include "core/strings.hpp"
#include "core/text_file.hpp"

namespace viscoheat::plot {
namespace {

constexpr double panel_width = 5.2, legend_line = 0.2;  // inches
constexpr int pixels_per_inch = 130;

// Okabe and Ito's colours, which stay apart with any colour vision, and a few more.
constexpr std::array line_colours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
                                     "#56b4e9", "#000000", "#882255", "#999933", "#777777"};
// Samples of viridis (van der Walt and Smith), and of Moreland's cool-to-warm map.
constexpr const char* sequential_palette =
    "0 '#440154', 1 '#472c7a', 2 '#3b518b', 3 '#2c718e', 4 '#21908d', 5 '#27ad81', 6 '#5cc863', 7 '#aadc32', 8 "
    "'#fde725'";
constexpr const char* diverging_palette = "0 '#3b4cc0', 1 '#8db0fe', 2 '#dddddd', 3 '#f49a7b', 4 '#b40426'";

/// A string of gnuplot in which no character can act: all punctuation is in octal escapes.
std::string literal(std::string_view text) {
  std::string quoted = "\"";
  for (const unsigned char c : text)
    quoted += c >= 0x80 || std::isalnum(c) != 0 ? std::string(1, static_cast<char>(c)) : fmt::format("\\0{:03o}", c);
  return quoted + '"';
}

/// Text on one line, and short enough to stay within a panel.
std::string caption(std::string text, std::size_t most = 56) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return std::iscntrl(c) != 0; }, ' ');
  if (character_count(text) > most) {
    while (character_count(text) >= most) text.pop_back();
    text += "…";
  }
  return literal(text) + " noenhanced";
}

/// The least and greatest finite value in a column of a panel's series.
std::pair<double, double> span_of(const Panel& panel, std::size_t column, bool last_column) {
  std::pair<double, double> span = {INFINITY, -INFINITY};
  for (const Series& series : panel.series)
    for (const std::vector<double>& row : series.rows)
      if (const double value = last_column ? row.back() : row[column];
          std::isfinite(row[1] + value) && (!last_column || row.size() > 2))
        span = {std::min(span.first, value), std::max(span.second, value)};
  return span;
}

/// Decades where there are enough of them, else round numbers in between.
std::string logarithmic_marks(const std::string& name, std::pair<double, double> span) {
  const double decades = std::log10(span.second / span.first);
  if (decades > 2.2) return fmt::format("set format {} '10^{{%L}}'\n", name);
  std::vector<std::string> marks;
  const std::vector<double> steps =
      decades > 1.05 ? std::vector<double>{1, 2, 5} : std::vector<double>{1, 1.5, 2, 3, 4, 5, 6, 8};
  for (int decade = static_cast<int>(std::floor(std::log10(span.first))); decade <= std::log10(span.second); ++decade)
    for (const double step : steps) marks.push_back(fmt::format("{:g}", step * std::pow(10, decade)));
  return fmt::format("set {}tics ({})\n", name, fmt::join(marks, ", "));
}

std::string axis_commands(const std::string& name, const Axis& axis, std::pair<double, double> span, double margin) {
  if (axis.range) std::tie(span, margin) = std::pair(*axis.range, 0.0);
  if (!(span.first <= span.second)) span = {1, 10};
  const bool logarithmic = axis.logarithmic && span.first > 0 && span.second > 2.5 * span.first;
  double pad = logarithmic ? std::pow(span.second / span.first, margin) : margin * (span.second - span.first);
  if (span.second - span.first <= 1e-9 * std::abs(span.first)) pad = span.first == 0 ? 1 : 0.05 * std::abs(span.first);
  span = logarithmic ? std::pair(span.first / pad, span.second * pad) : std::pair(span.first - pad, span.second + pad);
  return fmt::format("set {0}label {1}\nset {0}range [{2:.12g}:{3:.12g}]\nset format {0} '%h'\n", name,
                     caption(axis.label), span.first, span.second) +
         (logarithmic ? fmt::format("set logscale {}\n", name) + logarithmic_marks(name, span) : "");
}

std::string style_of(const Series& series) {
  const std::string colour = fmt::format("linecolor rgb '{}'", line_colours.at(series.colour % line_colours.size()));
  switch (series.style) {
    case Style::solid:
      return "with lines linewidth 2 " + colour;
    case Style::dashed:
      return "with lines linewidth 2 dashtype (8, 5) " + colour;
    case Style::dotted:
      return "with lines linewidth 2 dashtype 3 " + colour;
    case Style::points:
      return fmt::format("with points pointtype 7 pointsize {} {}", series.rows.size() > 100 ? 0.3 : 0.7, colour);
    case Style::outline:
      return "with lines linewidth 1.2 linecolor rgb 'black'";
    case Style::streamlines:
      return "with lines linewidth 0.9 linecolor rgb 'white'";
    case Style::arrows:
      return "using 1:2:3:4 with vectors head size screen 0.006, 25 fixed linecolor rgb 'white'";
    case Style::bubbles:
      return "using 1:2:3:4 with points pointtype 7 pointsize variable linecolor palette";
    case Style::image:
      return "using 1:2:3 with image";
    case Style::tiles:
      return "using 1:2:3:4:5:6:7 with boxxyerror linecolor palette fillstyle solid noborder";
  }
  return "";
}

std::string data_of(const Series& series) {
  std::string text;
  for (const std::vector<double>& row : series.rows)
    text += std::isnan(row[1]) ? "\n" : replace_all(fmt::format("{:.9g}\n", fmt::join(row, " ")), "nan", "NaN");
  return text + "e\n";
}

/// The lines and columns of a panel's legend.
std::pair<long, long> legend_shape(const Panel& panel) {
  std::size_t longest = 0;
  long count = 0;
  for (const Series& series : panel.series) {
    longest = std::max(longest, character_count(series.label));
    count += series.label.empty() ? 0 : 1;
  }
  const long columns = std::clamp<long>(56 / (static_cast<long>(longest) + 9), 1, 3);
  return {(count + columns - 1) / columns, columns};
}

/// The page, in inches. Margins are fixed, so that no text can run into another.
struct Layout {
  static constexpr double left = 0.95, top = 0.4, bottom = 0.62;
  double heading, width, height;
  std::vector<double> row_tops;

  static double plot_width(const Panel& panel) {
    return panel_width - left - (panel.colour.label.empty() ? 0.25 : 1.2);
  }

  static double plot_height(const Panel& panel) {
    const auto x = span_of(panel, 0, false), y = span_of(panel, 1, false);
    return panel.to_scale ? std::clamp(plot_width(panel) * (y.second - y.first) / (x.second - x.first), 1.4, 4.5) : 2.8;
  }

  explicit Layout(const Figure& figure)
      : heading(figure.title.empty() ? 0 : 0.35), width(figure.columns * panel_width), height(heading) {
    for (std::size_t first = 0; first < figure.panels.size(); first += figure.columns) {
      double plot = 0, legend = 0;
      for (std::size_t n = first; n < std::min(first + figure.columns, figure.panels.size()); ++n) {
        const Panel& panel = figure.panels[n];
        plot = std::max(plot, plot_height(panel));
        legend = std::max(legend, legend_line * static_cast<double>(legend_shape(panel).first));
      }
      row_tops.push_back(height + top);
      height += top + plot + bottom + legend + 0.08;
    }
  }
};

std::string placement(const Panel& panel, const Layout& layout, int row, int column) {
  const double left = (column * panel_width + Layout::left) / layout.width,
               right = left + Layout::plot_width(panel) / layout.width;
  const double top = 1 - layout.row_tops[row] / layout.height,
               bottom = top - Layout::plot_height(panel) / layout.height;
  return fmt::format(
      "set lmargin at screen {0}\nset rmargin at screen {1}\nset tmargin at screen {2}\nset bmargin at screen {3}\n"
      "set key at screen {4}, {5} center top vertical maxrows {6} Left reverse samplen 2.5\n"
      "set colorbox user origin screen {7}, {3} size screen {8}, {9}\n"
      "set label {10} at screen {11}, {12} center rotate by 90\n",
      left, right, top, bottom, (left + right) / 2, bottom - Layout::bottom / layout.height,
      std::max(1L, legend_shape(panel).first), right + 0.1 / layout.width, 0.14 / layout.width, top - bottom,
      caption(panel.colour.label), right + 1.0 / layout.width, (top + bottom) / 2);
}

std::string panel_script(const Panel& panel) {
  std::string script = fmt::format("set title {} offset 0, -0.6\nset palette defined ({})\n", caption(panel.title),
                                   panel.diverging ? diverging_palette : sequential_palette);
  const double margin = panel.to_scale ? 0.01 : 0.04;
  script += axis_commands("x", panel.x, span_of(panel, 0, false), panel.x_marks.empty() ? margin / 2 : 0) +
            axis_commands("y", panel.y, span_of(panel, 1, false), margin);
  script += panel.colour.label.empty()
                ? "unset colorbox\n"
                : axis_commands("cb", panel.colour, span_of(panel, 0, true), 0) + "unset cblabel\n";
  if (panel.to_scale) script += "set size ratio -1\n";
  std::vector<std::string> marks, plots;
  for (const auto& [text, place] : panel.x_marks) marks.push_back(fmt::format("{} {}", literal(text), place));
  if (!marks.empty()) script += fmt::format("set xtics ({})\nset grid xtics\n", fmt::join(marks, ", "));
  std::string data;
  for (const Series& series : panel.series) {
    if (series.rows.empty()) continue;
    plots.push_back(fmt::format("'-' {} {}", style_of(series),
                                series.label.empty() ? "notitle" : "title " + caption(series.label, 48)));
    data += data_of(series);
  }
  return script + fmt::format("plot {}\n", plots.empty() ? "NaN notitle" : fmt::format("{}", fmt::join(plots, ", "))) +
         data;
}

std::string terminal_for(const std::string& extension, const Layout& layout) {
  if (extension == ".pdf")
    return fmt::format("pdfcairo size {}, {} font 'DejaVu Sans,13' linewidth 0.8", layout.width, layout.height);
  const bool png = extension == ".png";
  const double dots = png ? pixels_per_inch : 96;
  return fmt::format("{} size {:.0f}, {:.0f} font 'DejaVu Sans,12' background 'white'",
                     png ? "pngcairo linewidth 1.3" : "svg", dots * layout.width, dots * layout.height);
}

}  // namespace

bool is_picture(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  return extension == ".png" || extension == ".svg" || extension == ".pdf";
}

void draw(const Figure& figure, const std::filesystem::path& path) {
  if (figure.panels.empty()) fail("the input has none of the values that this figure shows");
  const Layout layout(figure);
  const std::string extension = lower_case(path.extension().string());
  const TemporaryFile script_file, picture(std::filesystem::temp_directory_path(), extension);
  std::string script =
      fmt::format("set encoding utf8\nset terminal {}\nset output {}\nset multiplot\n", terminal_for(extension, layout),
                  literal(std::filesystem::absolute(picture.path()).string()));
  script += fmt::format("set label {} at screen 0.5, {} center font ',14'\n",
                        caption(figure.title, 45UL * figure.columns), 1 - 0.2 / layout.height);
  for (int n = 0; n < static_cast<int>(figure.panels.size()); ++n)
    script += "set tics front nomirror out scale 0.6\n" +
              placement(figure.panels[n], layout, n / figure.columns, n % figure.columns) +
              panel_script(figure.panels[n]) + "reset\n";
  write_file(script_file.path(), script + "unset multiplot\nunset output\n");
  const ProgramResult result =
      run_program({"gnuplot", "--default-settings", std::filesystem::absolute(script_file.path())}, "gnuplot-nox");
  if (!result.succeeded) fail("gnuplot failed: {}", trim(result.messages));

  // gnuplot does not notice a full disk, but each format has a known end.
  const std::string bytes = read_bytes(picture.path());
  if (bytes.find(extension == ".png"   ? "IEND"
                 : extension == ".svg" ? "</svg>"
                                       : "%%EOF",
                 bytes.size() - std::min<std::size_t>(bytes.size(), 20)) == std::string::npos)
    fail("gnuplot could not finish the picture: is the disk full?");
  // In SVG text gnuplot escapes & and <, but not the end of a CDATA section or what looks like a character's number.
  write_file(path, extension == ".svg" ? replace_all(replace_all(bytes, "&#", "&amp;#"), "]]>", "]]&gt;") : bytes);
}

}  // namespace viscoheat::plot
