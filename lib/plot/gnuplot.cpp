#include "plot/gnuplot.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/output_file.hpp"
#include "core/program.hpp"
#include "core/strings.hpp"
#include "plot/layout.hpp"
#include "text/text_file.hpp"

namespace viscoheat::plot {
namespace {

constexpr double inch = 0.0254, max_pixels = 1e8;

// Okabe and Ito's colours, which stay apart with any colour vision, and a few more.
constexpr std::array line_colours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
                                     "#56b4e9", "#000000", "#882255", "#999933", "#777777"};
// Samples of viridis (van der Walt and Smith) without its darkest end, and of Moreland's cool-to-warm map.
constexpr const char* sequential_palette =
    "0 '#46327e', 1 '#3b518b', 2 '#2c718e', 3 '#21908d', 4 '#27ad81', 5 '#5cc863', 6 '#aadc32', 7 '#fde725'";
constexpr const char* diverging_palette = "0 '#3b4cc0', 1 '#8db0fe', 2 '#f2f2f2', 3 '#f49a7b', 4 '#b40426'";

/// A string of gnuplot in which no character can act: all but harmless punctuation is in octal escapes.
std::string literal(std::string_view text) {
  std::string quoted = "\"";
  for (const unsigned char c : text)
    quoted += c >= 0x80 || std::isalnum(c) != 0 ||
                      std::string_view(" ,.:()/+-=").find(static_cast<char>(c)) != std::string_view::npos
                  ? std::string(1, static_cast<char>(c))
                  : fmt::format("\\0{:03o}", c < ' ' ? ' ' : c);
  return quoted + '"';
}

std::string style_of(const Series& series) {
  const std::string colour =
      fmt::format("linecolor rgb '{}'",
                  series.colour == neutral ? "#555555" : line_colours.at(series.colour % line_colours.size()));
  switch (series.style) {
    case Style::solid:
      return "with lines linewidth 2 " + colour;
    case Style::dashed:
      return "with lines linewidth 2 dashtype (14, 8) " + colour;
    case Style::dotted:
      return "with lines linewidth 2 dashtype (3, 6) " + colour;
    case Style::long_dashed:
      return "with lines linewidth 2 dashtype (30, 7) " + colour;
    case Style::short_dashed:
      return "with lines linewidth 2 dashtype (8, 6) " + colour;
    case Style::band:
      return "using 1:2:3 with filledcurves fillstyle transparent solid 0.2 noborder " + colour;
    case Style::dash_dotted:
      return "with lines linewidth 2 dashtype (16, 6, 3, 6) " + colour;
    case Style::points:
      return fmt::format("with points pointtype 7 pointsize {} {}", series.rows.size() > 100 ? "0.3*dot" : "0.7*dot",
                         colour);
    case Style::error_bars:
      if (std::all_of(series.rows.begin(), series.rows.end(), [](const auto& row) { return row[2] == row[3]; }))
        return "with points pointtype 6 pointsize 0.6*dot " + colour;
      return "using 1:2:3:4 with yerrorbars pointtype 6 pointsize 0.6*dot " + colour;
    case Style::outline:
      return "with lines linewidth 1.4 linecolor rgb 'black'";
    case Style::contours:
      return "with lines linewidth 0.8 linecolor rgb 'black'";
    case Style::streamlines:
      return "with lines linewidth 0.9 linecolor rgb 'white'";
    case Style::arrows:
      return "using 1:2:3:4 with vectors head size first head, 22 fixed linecolor rgb 'white'";
    case Style::bubbles:
      return "using 1:2:($3*dot):4 with points pointtype 7 pointsize variable linecolor palette";
  }
  return "";
}

std::string data_of(const Series& series) {
  std::string text;
  for (const std::vector<double>& row : series.rows)
    text += std::isnan(row[1]) ? "\n" : fmt::format("{}\n", listed(row, " ", "{:.9g}"));
  return text;
}

/// The first row has the values of x, and the first column those of y. A formula for them would be far slower.
/// With the digits that tell a thousand colours apart. Values beyond the scale get the colour of its end.
std::string data_of(const Grid& grid, Span range) {
  const double largest = std::max(std::abs(range.first), std::abs(range.second));
  const int digits = 4 + static_cast<int>(std::log10(largest / (range.second - range.first)));
  std::string text = std::to_string(grid.cells[0]);
  for (int i = 0; i < grid.cells[0]; ++i) text += fmt::format(" {:.12g}", grid.at(i, 0)[0]);
  text += '\n';
  for (std::size_t n = 0; n < grid.values.size(); ++n) {
    if (const auto row = std::div(static_cast<int>(n), grid.cells[0]); row.rem == 0)
      text += fmt::format("{:.12g} ", grid.at(0, row.quot)[1]);
    text += std::isnan(grid.values[n])
                ? "NaN"
                : fmt::format("{:.{}g}", std::clamp(grid.values[n], range.first, range.second), digits);
    text += (n + 1) % grid.cells[0] == 0 ? '\n' : ' ';
  }
  return text;
}

std::string axis_commands(const std::string& name, const Scale& scale) {
  std::vector<std::string> marks;
  marks.reserve(scale.marks.size());
  for (const auto& [text, place] : scale.marks)
    marks.push_back(fmt::format("{} {:.12g} {}", literal(text), place, text.empty() ? 1 : 0));
  return (scale.logarithmic ? "set logscale " + name + "\n" : "") +
         fmt::format("set {0}range [{1:.12g}:{2:.12g}]\nset {0}tics ({3})\n", name, scale.range.first,
                     scale.range.second, listed(marks));
}

/// The commands and the data of a figure. Places are in the layout's inches, from the top left.
class Script {
 public:
  explicit Script(const Layout& layout) : layout_(layout) {
    add_lines(layout.title, layout.width / 2, 0.16, 1.2 * line_height, "font ',10.5'");
    for (const PlacedPanel& placed : layout.panels) add_panel(placed);
  }

  std::string commands, data;

 private:
  std::string screen(double x, double y) const {
    return fmt::format("screen {:.5f}, {:.5f}", x / layout_.width, 1 - y / layout_.height);
  }

  void add_lines(const std::vector<std::string>& lines, double x, double y, double step, const std::string& manner) {
    const bool upright = !manner.starts_with("rotate");
    for (const std::string& line : lines) {
      commands += fmt::format("set label {} at {} center {}\n", literal(line), screen(x, y), manner);
      (upright ? y : x) += step;
    }
  }

  std::string add_data(const std::string& text) {
    data += fmt::format("$data{} << END\n{}END\n", ++blocks_, text);
    return fmt::format("$data{}", blocks_);
  }

  /// A triangle at an end of the bar says that there are values beyond it.
  void add_colour_bar(const PlacedPanel& placed) {
    constexpr double tip = 0.1;
    const double left = placed.left + placed.width + bar_gap, top = placed.top + (placed.clipped[1] ? tip : 0),
                 bottom = placed.top + placed.height - (placed.clipped[0] ? tip : 0);
    commands += fmt::format("set palette defined ({})\nset colorbox user origin {} size screen {:.5f}, {:.5f}\n",
                            placed.panel->diverging ? diverging_palette : sequential_palette, screen(left, bottom),
                            bar_width / layout_.width, (bottom - top) / layout_.height) +
                axis_commands("cb", placed.colour) + "set cbtics offset -0.3, 0\n";
    for (int end = 0; end < 2; ++end)
      if (const double base = end == 0 ? bottom : top; placed.clipped.at(end))
        commands += fmt::format(
            "set object polygon from {0} to {1} to {2} to {0} front noclip fillcolor palette frac {3} fillstyle solid "
            "border rgb 'black'\n",
            screen(left, base), screen(left + bar_width / 2, base + (end == 0 ? tip : -tip)),
            screen(left + bar_width, base), end);
    add_lines(placed.colour_label,
              left + bar_width + 0.26 + static_cast<double>(placed.colour.mark_length()) * digit_width,
              placed.top + placed.height / 2, line_height, "rotate by 90");
  }

  void add_frame(const PlacedPanel& placed) {
    const double middle = placed.left + placed.width / 2, bottom = placed.top + placed.height;
    commands += fmt::format(
        "set lmargin at screen {:.5f}\nset rmargin at screen {:.5f}\nset tmargin at screen {:.5f}\nset bmargin at "
        "screen {:.5f}\n"
        "set key at {} center top vertical maxrows {} Left reverse samplen 2.5 spacing 1.1\n",
        placed.left / layout_.width, (placed.left + placed.width) / layout_.width, 1 - placed.top / layout_.height,
        1 - bottom / layout_.height,
        screen(placed.panel->map ? middle : middle - 0.15, bottom + Layout::under_frame - 0.02),
        std::max(1L, placed.key_rows));
    commands += "set tics front nomirror out scale 0.6, 0.3\n" + axis_commands("x", placed.x) +
                axis_commands("y", placed.y) + "set xtics offset 0, 0.2\n";
    if (!placed.panel->x_marks.empty()) commands += "set grid xtics\n";
    add_lines(placed.title, middle, placed.top + 0.04 - line_height * static_cast<double>(placed.title.size()),
              line_height, "");
    add_lines({placed.panel->x.label}, middle, bottom + Layout::under_frame - 0.12, 0, "");
    add_lines(placed.y_label, placed.left - placed.left_margin() + 0.12, placed.top + placed.height / 2, line_height,
              "rotate by 90");
  }

  void add_panel(const PlacedPanel& placed) {
    const Panel& panel = *placed.panel;
    add_frame(placed);
    if (panel.colour.label.empty())
      commands += "unset colorbox\n";
    else
      add_colour_bar(placed);
    commands += fmt::format("head = {:.6g}\nset style textbox opaque noborder margins 0.5, 0.2\n",
                            0.035 / placed.width * (placed.x.range.second - placed.x.range.first));
    for (const auto& [text, place] : panel.notes)
      commands += fmt::format("set label {} at {:.9g}, {:.9g} center front boxed font ',7'\n", literal(text), place[0],
                              place[1]);

    std::vector<std::string> plots;
    if (panel.map)
      plots.push_back(add_data(data_of(*panel.map, placed.colour.range)) + " nonuniform matrix with image notitle");
    for (const Series& series : panel.series)
      if (!series.rows.empty() || !series.label.empty())
        plots.push_back(fmt::format("{} {} {}", series.rows.empty() ? "keyentry" : add_data(data_of(series)),
                                    style_of(series),
                                    series.label.empty() ? "notitle" : "title " + literal(series.label)));
    if (plots.empty()) plots.emplace_back("NaN notitle");
    commands += fmt::format("plot {}\nreset\n\n", listed(plots, ", \\\n  "));
  }

  const Layout& layout_;
  int blocks_ = 0;
};

/// Each terminal has units of its own for letters, lines and dots. These make them alike in all three.
std::string terminal_for(const std::string& extension, const Layout& layout, const Page& page) {
  const double zoom = layout.zoom, width = zoom * layout.width, height = zoom * layout.height;
  const auto terminal = [&](const std::string& name, double unit, double letters, double lines, double dashes,
                            double dot) {
    return fmt::format(
        "set terminal {} size {:g}, {:g} noenhanced font 'DejaVu Sans,9' fontscale {:g} linewidth {:g} dashlength {:g} "
        "background 'white'\ndot = {:g}\n",
        name, unit == 1 ? width : std::round(unit * width), unit == 1 ? height : std::round(unit * height),
        zoom * letters, zoom * lines, dashes, zoom * dot);
  };
  if (extension == ".pdf") return terminal("pdfcairo", 1, 0.75, 1.3, 1, 0.7);
  if (extension == ".svg") return terminal("svg", 96, 4.0 / 3, 0.85, 0.8, 0.8);
  const double dots = page.dots_per_inch;
  if (width * height * dots * dots > max_pixels || std::max(width, height) * dots > 32000)
    fail(
        "the picture would have {:.0f} × {:.0f} pixels, and the limits are 32000 a side and 100 million in all: lower "
        "--dpi or --width",
        width * dots, height * dots);
  return terminal("pngcairo", dots, dots / 96, dots / 110, 1, dots / 130);
}

}  // namespace

bool is_picture(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  return extension == ".png" || extension == ".svg" || extension == ".pdf";
}

std::string gnuplot_script(const Figure& figure, const Page& page, const std::filesystem::path& path) {
  if (figure.panels.empty()) fail("the input has none of the values that this figure shows");
  const Layout layout(figure, page.width ? std::optional(*page.width / inch) : std::nullopt);
  const Script script(layout);
  // gnuplot would run a name that starts with a bar as a command.
  return fmt::format(
      "# Draw this with gnuplot. The data come first, and the commands after them.\n{}\nset encoding utf8\n{}set "
      "output {}\nset multiplot\n\n{}unset multiplot\nunset output\n",
      script.data, terminal_for(lower_case(path.extension().string()), layout, page),
      literal((std::filesystem::path(".") / path).string()), script.commands);
}

void draw(const Figure& figure, const Page& page, const std::filesystem::path& path, const PictureNotes& notes) {
  const std::string extension = lower_case(path.extension().string());
  const TemporaryFile script_file, picture(std::filesystem::temp_directory_path(), extension);
  write_file(script_file.path(), gnuplot_script(figure, page, std::filesystem::absolute(picture.path())));
  const ProgramResult result =
      run_program({"gnuplot", "--default-settings", std::filesystem::absolute(script_file.path())}, "gnuplot-nox");
  if (!result.succeeded) fail("gnuplot failed: {}", trim(result.messages));

  // gnuplot does not notice a full disk, but each format has a known end.
  std::string bytes = read_bytes(picture.path());
  if (bytes.find(extension == ".png"   ? "IEND"
                 : extension == ".svg" ? "</svg>"
                                       : "%%EOF",
                 bytes.size() - std::min<std::size_t>(bytes.size(), 20)) == std::string::npos)
    fail("gnuplot could not finish the picture: is the disk full?");
  // In SVG text gnuplot escapes & and <, but not the end of a CDATA section or what looks like a character's number.
  if (extension == ".svg") bytes = replace_all(replace_all(bytes, "&#", "&amp;#"), "]]>", "]]&gt;");
  write_file(path, with_notes(std::move(bytes), extension, notes));
}

}  // namespace viscoheat::plot
