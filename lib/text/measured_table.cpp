#include "text/measured_table.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

Heading kind_of_heading(const std::string& cell, const std::vector<Measurable>& sought) {
  if (to_number(cell)) return Heading::unknown;
  const ColumnHeader header(cell, sought);
  if (header.is_only_a_unit()) return Heading::unit;
  const auto named = [&](const Measurable& measurable) { return header.names(measurable); };
  const bool lettered = cell.size() > 2 && cell[cell.size() - 2] == ' ';  // `sample A` has no ångströms
  return (header.unit && !lettered) || std::any_of(sought.begin(), sought.end(), named) ? Heading::name
                                                                                        : Heading::unknown;
}

/// Adds each row of units to the header, in brackets. A comment is one only if most of it is units.
void join_units(CsvTable& table, const std::vector<Measurable>& sought) {
  for (CsvTable::Row& row : table.subheadings) {
    long units = 0, cells = 0;
    for (std::string& cell : row.cells) {
      if (cell.empty() || cell == "-") continue;
      if (cell.find_first_of("([") != 0) cell = fmt::format("({})", cell);
      units += cell == "(F)" || kind_of_heading(cell, sought) == Heading::unit ? 1 : 0;
      ++cells;
    }
    if (units == 0 || (row.comment && 2 * units <= cells)) continue;
    for (std::size_t n = 0; n < row.cells.size(); ++n)
      if (row.cells[n].size() > 1) table.header[n] += " " + row.cells[n];
  }
}

/// Why a column that names something of arbitrary unit cannot be taken for it. Empty if it can.
std::string objection_to(const ColumnHeader& header, const Measurable& measurable) {
  if (measurable.dimension != Dimension::none || !(header.function || header.is_a_position())) return "";
  return fmt::format("the column {} seems to be {}, and not the {} itself", excerpt(header.text),
                     header.function ? "a function, such as a logarithm or an inverse" : "a position", measurable.name);
}

/// Tells which column holds what.
class ColumnFinder {
 public:
  ColumnFinder(const CsvTable& table, const std::vector<Measurable>& sought) : sought_(sought) {
    for (const std::string& text : table.header) headers.emplace_back(text, sought);
    for (const Measurable& measurable : sought) values.push_back(column_of(measurable));
    for (std::size_t n = 0; n < sought.size(); ++n)
      uncertainties.push_back(
          values[n] ? only_one("the uncertainty of the " + sought[n].name,
                               [&](std::size_t column) { return headers[column].uncertainty && owner_of(column) == n; })
                    : std::nullopt);
  }

  std::vector<ColumnHeader> headers;
  std::vector<std::optional<std::size_t>> values, uncertainties;  // the columns of each thing that is sought

 private:
  template <typename Fits>
  std::optional<std::size_t> only_one(const std::string& name, const Fits& fits) const {
    std::optional<std::size_t> found;
    for (std::size_t n = 0; n < headers.size(); ++n) {
      if (!fits(n)) continue;
      if (found)
        fail("it is not clear whether {} or {} is {}: remove one of these columns", excerpt(headers[*found].text),
             excerpt(headers[n].text), name);
      found = n;
    }
    return found;
  }

  /// Whether the unit alone tells that the column holds this.
  bool has_unit_of(const ColumnHeader& header, const Measurable& measurable) const {
    return header.unit && header.unit->dimension == measurable.dimension &&
           std::count_if(sought_.begin(), sought_.end(),
                         [&](const Measurable& other) { return other.dimension == measurable.dimension; }) == 1;
  }

  /// A name with its unit is surest. The result may go by its unit alone, but a column such as `mean free path (nm)`
  /// must not pass for a size. Then comes a name without a unit, and last a lone letter such as `C` that may be one.
  std::optional<std::size_t> column_of(const Measurable& measurable) const {
    // `T` is the temperature and not also a thickness, but `t` could be either.
    const auto is_taken = [&](std::size_t n) {
      return headers[n].text.starts_with('T') && std::count(values.begin(), values.end(), n) > 0;
    };
    const auto search = [&](const auto& fits) {
      return only_one("the " + measurable.name,
                      [&](std::size_t n) { return !headers[n].uncertainty && !is_taken(n) && fits(headers[n]); });
    };
    const bool result = &measurable == &sought_.front();
    const auto is_named = [&](const ColumnHeader& header) {
      return header.names(measurable) && objection_to(header, measurable).empty();
    };
    const auto is_lone_letter = [](const ColumnHeader& header) {
      return header.text.size() == 1 && header.text != "K";
    };
    if (const auto found = search([&](const ColumnHeader& header) {
          return (header.unit && is_named(header)) ||
                 (has_unit_of(header, measurable) && (result || (header.is_nameless() && !is_lone_letter(header))));
        }))
      return found;
    if (const auto found = search([&](const ColumnHeader& header) { return is_named(header) && !header.share; }))
      return found;
    return search([&](const ColumnHeader& header) {
      return (has_unit_of(header, measurable) && header.is_nameless()) ||
             (is_named(header) && header.gauge.base == "1");
    });
  }

  std::optional<std::size_t> owner_of(std::size_t column) const {
    const ColumnHeader& header = headers[column];
    for (std::size_t n = 0; n < sought_.size(); ++n)
      if (header.names(sought_[n]) || has_unit_of(header, sought_[n])) return n;
    if (!header.is_nameless() || header.unknown_unit) return std::nullopt;
    const auto before = std::find(values.begin(), values.end(), column - 1);
    const auto previous = before == values.end() ? std::nullopt : std::optional<std::size_t>(before - values.begin());
    if (!header.gauge.base.empty() && !header.share)
      return previous && sought_[*previous].dimension == Dimension::none ? previous : std::nullopt;
    if (previous == 0U) return previous;
    // It then belongs to the column before it, but only if the result has an uncertainty of its own.
    const auto of_result = [&](const ColumnHeader& other) {
      return other.uncertainty &&
             (values[0] == &other - headers.data() - 1 || other.names(sought_[0]) || has_unit_of(other, sought_[0]));
    };
    if (values[0] && std::none_of(headers.begin(), headers.end(), of_result))
      fail("it is not clear whether {} is the uncertainty of {}: put it right after its column, or give it a unit",
           excerpt(header.text), excerpt(headers[*values[0]].text));
    return previous;
  }

  const std::vector<Measurable>& sought_;
};

Scale scale_in(const ColumnHeader& header, const Measurable& measurable) {
  if (measurable.dimension == Dimension::none) return {};
  const bool other_degrees = measurable.dimension == Dimension::temperature && !header.unit &&
                             (header.has_word("f") || header.has_word("r") || header.has_word("rankine"));
  const bool unknown = header.unknown_unit || header.function || !header.factor.empty() || other_degrees;
  if (unknown || (!header.unit && measurable.dimension != Dimension::temperature))
    fail("the column {} seems to be the {}, but has {}: end its header with one of {}, in brackets",
         excerpt(header.text), measurable.name, unknown ? "a unit or a factor that is not known" : "no unit",
         unit_names(measurable.dimension));
  return header.unit ? header.unit->scale : Scale();
}

/// What turns an uncertainty into the unit of the values, whose own header is `of_values`.
double error_size(const ColumnHeader& header, const ColumnHeader& of_values, const Measurable& measurable) {
  if (header.function || (!header.factor.empty() && header.factor != of_values.factor))
    fail("the column {} has a factor that is not known: give the uncertainties without it", excerpt(header.text));
  if (measurable.dimension != Dimension::none)
    return scale_in(header.unit || header.unknown_unit ? header : of_values, measurable).size;
  return header.gauge.base == of_values.gauge.base ? header.gauge.size / of_values.gauge.size : 1;
}

/// NaN for what people and programs write where there is no value.
double number_in(std::string_view cell, const ColumnHeader& header) {
  const std::string text = lower_case(trim(cell));
  for (const char* missing : {"", "-", "--", "–", "—", "nan", "na", "n/a", "#n/a", "null", "none"})
    if (text == missing) return NAN;
  const std::optional<double> number = to_number(text);
  if (!number) fail("{} in the column {} is not a number", excerpt(cell), excerpt(header.text));
  return *number;
}

/// `size` turns the cell's number into SI, unless the cell ends in a percent sign.
double uncertainty_in(std::string_view cell, const ColumnHeader& header, double size, double value) {
  const bool percent = cell.ends_with('%');
  const double number = number_in(cell.substr(0, cell.size() - (percent ? 1 : 0)), header);
  if (number < 0) fail("the uncertainty {} is negative", excerpt(cell));
  return number * (percent ? std::abs(value) / 100 : size);
}

MeasuredColumn read_column(const CsvTable& table, const ColumnFinder& finder, const Measurable& measurable,
                           std::size_t which) {
  const std::optional<std::size_t> other = finder.uncertainties[which];
  const ColumnHeader &header = finder.headers[*finder.values[which]],
                     *of_error = other ? &finder.headers[*other] : nullptr;
  const Scale unit = scale_in(header, measurable);
  const double error_unit = other ? error_size(*of_error, header, measurable) : NAN;
  constexpr std::string_view sign = "±";

  MeasuredColumn column{header, other ? of_error->text : "", {}, {}};
  for (const CsvTable::Row& row : table.rows)
    with_context(fmt::format("line {}", row.line), [&] {
      const std::string& cell = row.cells[*finder.values[which]];
      const std::size_t mark = cell.find(sign);
      const double value = (header.negated ? -1 : 1) * unit.size * number_in(cell.substr(0, mark), header) + unit.zero;
      double error =
          mark == std::string::npos ? NAN : uncertainty_in(cell.substr(mark + sign.size()), header, unit.size, value);
      if (other && std::isnan(error))
        error = uncertainty_in(replace_all(row.cells[*other], sign, ""), *of_error,
                               of_error->share ? *of_error->share * std::abs(value) : error_unit, value);
      if (std::isinf(value) || std::isinf(error)) fail("{} is too large", excerpt(cell));
      column.values.push_back(value);
      column.uncertainties.push_back(error);
    });
  return column;
}

void recognise_degrees(const CsvTable& table, std::size_t column, ColumnHeader& header) {
  const auto is_beyond_a_turn = [&](const CsvTable::Row& row) {
    const std::string_view cell = row.cells[column];
    return std::abs(to_number(trim(cell.substr(0, cell.find("±")))).value_or(0)) > 2 * pi;
  };
  if (!header.unit && std::ranges::any_of(table.rows, is_beyond_a_turn)) header.unit = {Dimension::angle, {pi / 180}};
}

/// Fails if a comma in a column that is read may mark thousands. No phase has thousands of degrees, so one settles it.
void refuse_doubtful_commas(const CsvTable& table, const ColumnFinder& finder) {
  for (std::size_t n = 0; n < table.header.size(); ++n)
    if (const auto& unit = finder.headers[n].unit;
        !table.doubts[n].empty() && unit && unit->dimension == Dimension::angle && unit->scale.size > 0.01)
      return;
  for (const auto* columns : {&finder.values, &finder.uncertainties})
    for (const std::optional<std::size_t>& column : *columns)
      if (column && !table.doubts[*column].empty()) fail("{}", table.doubts[*column]);
}

}  // namespace

CsvTable measured_cells(std::string_view text, const std::vector<Measurable>& sought, std::string_view wanted) {
  CsvTable table = parse_csv(
      text, [&](const std::string& cell) { return kind_of_heading(cell, sought); }, wanted);
  join_units(table, sought);
  return table;
}

MeasuredTable measured_table(const CsvTable& table, const std::vector<Measurable>& sought) {
  if (const std::string label = lower_case(table.rows.back().cells.front()); label == "total" || label == "sum")
    if (table.rows.size() > 1 && lower_case(table.rows.front().cells.front()) != label)
      fail("line {} seems to be the sum of the others: remove it", table.rows.back().line);
  ColumnFinder finder(table, sought);
  for (std::size_t n = 0; n < sought.size(); ++n)
    if (const auto column = finder.values[n]; column && sought[n].dimension == Dimension::angle)
      recognise_degrees(table, *column, finder.headers[*column]);
  refuse_doubtful_commas(table, finder);
  MeasuredTable measured;
  for (const CsvTable::Row& row : table.rows) measured.lines.push_back(row.line);
  for (std::size_t n = 0; n < sought.size(); ++n) {
    measured.columns.push_back(finder.values[n] ? std::optional(read_column(table, finder, sought[n], n))
                                                : std::nullopt);
    std::string& objection = measured.objections.emplace_back();
    for (const ColumnHeader& header : finder.headers)
      if (!finder.values[n] && objection.empty() && !header.uncertainty && header.names(sought[n]))
        objection = objection_to(header, sought[n]);
  }
  return measured;
}

}  // namespace viscoheat
