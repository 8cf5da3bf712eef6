#include "plot/sweep_figures.hpp"

#include <algorithm>
#include <charconv>
#include <map>
#include <span>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "text/table.hpp"
#include "text/text_file.hpp"

namespace viscoheat::plot {
namespace {

using Cells = std::vector<std::string>;

/// A result has its unit in its name, which tells `temperature_K` from the key `temperature`.
bool names_result(const std::string& name) {
  constexpr std::array results = {"temperature", "heat_current", "stored_energy", "source_power",
                                  "amplitude",   "signal",       "in_phase"};
  const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
  return std::ranges::any_of(results, [&](const char* start) { return name.starts_with(start); }) && !has(".") &&
         (has("_K") || has("_W") || has("_J"));
}

bool names_abscissa(const std::string& name) {
  return name == "time_s" || name == "delay_s" || name == "frequency_Hz" || name == "distance_m";
}

/// What each column is in the figure.
struct SweepColumns {
  SweepColumns(const Cells& header, const std::string& wanted, bool with_fourier) {
    const auto first = [&](const auto& matches) -> std::size_t {
      return std::find_if(header.begin() + 1, header.end(), matches) - header.begin();
    };
    std::size_t labels_end = first(names_result);
    if (labels_end == header.size()) fail("this is no table of a sweep: it has no result of a device or a stack");
    y = wanted.empty() ? labels_end : first([&](const std::string& name) { return name == wanted; });
    if (y == header.size())
      fail("the table has no such column as {}, but {}", excerpt(wanted), listed(std::span(header).subspan(1)));
    const auto twin = [&](const char* mark) -> std::optional<std::size_t> {
      const std::size_t found =
          first([&](const std::string& name) { return name != header[y] && replace_all(name, mark, "") == header[y]; });
      return found < header.size() ? std::optional(found) : std::nullopt;
    };
    if (with_fourier) fourier = twin("_fourier");
    measured = twin("_measured");

    // A fitted value is the same in all rows of a run, and a distance along a cut stands for x, y and z.
    if (const std::size_t along = first(names_abscissa); along < labels_end) {
      const bool once = header[y].starts_with("fitted_") || header[y] == "apparent_conductivity_W_per_mK" ||
                        header[y] == "apparent_conductivity_fourier_W_per_mK";
      x = once ? 0 : along;
      if (once || header[along] == "distance_m") labels_end = along;
    }
    for (std::size_t n = 0; n < labels_end; ++n)
      if (n != x) labels.push_back(n);
  }

  std::size_t x = 0, y = 0;
  std::optional<std::size_t> fourier, measured;
  std::vector<std::size_t> labels;  // those that tell the curves apart
};

/// Puts values that are numbers in one unit at those numbers, and any others side by side under their names.
std::map<std::string, double> placed_values(const Cells& values, Panel& panel) {
  std::map<std::string, double> places;
  std::optional<std::string> unit;
  bool numeric = true;
  for (const std::string& value : values) {
    const char* const end = value.data() + value.size();
    const auto [rest, error] = std::from_chars(value.data(), end, places[value]);
    if (!unit) unit.emplace(rest, end);
    numeric = numeric && error == std::errc() && std::isfinite(places[value]) && *unit == std::string(rest, end) &&
              unit->find_first_of("+*^,:") == std::string::npos && !unit->starts_with('-');
  }
  if (numeric && !unit.value_or("").empty()) panel.x.label += " (" + unit.value_or("") + ")";
  if (numeric) return places;
  places.clear();
  for (const std::string& value : values)
    if (places.emplace(value, places.size() + 1).second) panel.x_marks.emplace_back(value, places[value]);
  panel.x.range = {0.5, static_cast<double>(places.size()) + 0.5};
  return places;
}

struct SweepCurve {
  Cells label;                                          // its values in the columns of the labels
  std::map<double, std::array<double, 3>> points = {};  // the result, Fourier's and the measured one, at each x
};

double drawn_number(const std::string& cell, const std::string& column) {
  if (const std::optional<double> number = to_number(cell)) return *number;
  if (!cell.empty() && cell != "inf" && cell != "-inf")
    fail("{} in {} is not a number", excerpt(cell), excerpt(column));
  return NAN;
}

std::vector<SweepCurve> sweep_curves(const Cells& header, std::span<const Cells> rows, const SweepColumns& columns,
                                     Panel& panel) {
  Cells values;
  for (const Cells& row : rows) values.push_back(row[columns.x]);
  const std::map<std::string, double> places = placed_values(values, panel);
  std::vector<SweepCurve> curves;
  std::map<Cells, std::size_t> curve_of;
  for (const Cells& row : rows) {
    Cells label;
    for (const std::size_t n : columns.labels) label.push_back(row[n]);
    if (curve_of.emplace(label, curves.size()).second) curves.push_back({label});
    const auto number = [&](std::size_t n) { return drawn_number(row[n], header[n]); };
    curves[curve_of[label]].points[places.at(row[columns.x])] = {number(columns.y),
                                                                 columns.fourier ? number(*columns.fourier) : NAN,
                                                                 columns.measured ? number(*columns.measured) : NAN};
  }
  return curves;
}

/// The names of the first curves. If those of the columns make them too long, the title has these instead.
Cells curve_names(const std::vector<SweepCurve>& curves, const Cells& header, const SweepColumns& columns,
                  Panel& panel) {
  constexpr std::size_t most_names = 30, most_letters = 36;
  Cells headings, full, brief, notes;
  for (const std::size_t n : columns.labels) headings.push_back(header[n]);
  for (const SweepCurve& curve : std::span(curves).first(std::min(curves.size(), most_names))) {
    Cells parts = curve.label;
    for (std::size_t n = 0; n < parts.size(); ++n)
      if (headings[n] != "boundary" && headings[n] != "average") parts[n].insert(0, headings[n] + " = ");
    full.push_back(listed(parts));
    brief.push_back(listed(curve.label));
  }
  const bool fits =
      std::ranges::all_of(full, [](const std::string& name) { return character_count(name) <= most_letters; });
  if (!fits) notes.push_back("by " + listed(headings));
  if (curves.size() > most_names)
    notes.push_back(fmt::format("the legend names {} of {} curves", most_names, curves.size()));
  panel.title = listed(notes, "; ");
  Cells names = fits ? full : brief;
  names.resize(curves.size());
  return names;
}

/// A lone value of Fourier's law is an open circle, which is an error bar of no length.
void add_sweep_curves(const std::vector<SweepCurve>& curves, const Cells& names, const SweepColumns& columns,
                      Panel& panel) {
  const Style fourier_style = curves.front().points.size() == 1 ? Style::error_bars : Style::dashed;
  for (int colour = 0; const SweepCurve& curve : curves) {
    Series own{names[colour], Style::solid, colour}, fourier{"", fourier_style, colour},
        measured{"", Style::points, colour};
    for (const auto& [x, ys] : curve.points) {
      own.rows.push_back({x, ys[0]});
      fourier.rows.push_back({x, ys[1]});
      measured.rows.push_back({x, ys[2]});
      if (fourier_style == Style::error_bars) fourier.rows.back().resize(4, ys[1]);
    }
    panel.series.push_back(own);
    if (columns.x == 0 || own.rows.size() == 1) panel.series.push_back({"", Style::points, colour, own.rows});
    if (columns.fourier) panel.series.push_back(fourier);
    if (columns.measured) panel.series.push_back(measured);
    ++colour;
  }
  if (columns.measured) panel.series.push_back({"measured", Style::points, neutral});
  if (columns.fourier) panel.series.push_back({"Fourier", fourier_style, neutral});
}

Panel sweep_panel(const std::vector<Cells>& table, const std::string& column, const Choices& choices) {
  if (table.size() < 2) fail("the table has no rows");
  const Cells& header = table.front();
  const SweepColumns columns(header, column, choices.shows(HeatLaw::fourier));
  const std::span rows = std::span(table).subspan(1);
  for (const Cells& row : rows)
    if (row.size() != header.size())
      fail("the row of {} has {} cells, but the header has {}", excerpt(row[0]), row.size(), header.size());
  if (std::ranges::all_of(rows, [&](const Cells& row) { return row[columns.y].empty(); }))
    fail("the column {} is empty", excerpt(header[columns.y]));
  Panel panel{"", {header[columns.x], header[columns.x] == "frequency_Hz"}, {header[columns.y]}};
  const std::vector<SweepCurve> curves = sweep_curves(header, rows, columns, panel);
  add_sweep_curves(curves, curve_names(curves, header, columns, panel), columns, panel);
  return panel;
}

}  // namespace

bool is_table(const std::filesystem::path& path) {
  if (lower_case(path.extension().string()) != ".csv") return false;
  const std::string start = read_start(path);
  return start.find(',') < start.find_first_of("\r\n");
}

Panels sweep_panels(const std::filesystem::path& path, const std::string& column, const Choices& choices) {
  const Panel panel = parsed_file(
      path, [&](const std::string& text) { return sweep_panel(cells_of_written_csv(text), column, choices); });
  return chosen_from({{"sweep", [&] { return Panels{panel}; }}}, choices);
}

}  // namespace viscoheat::plot
