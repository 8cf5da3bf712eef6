#include "text/measured_table.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "text/csv.hpp"

namespace viscoheat {
namespace {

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
  /// must not pass for a size. A name without a unit comes last.
  std::optional<std::size_t> column_of(const Measurable& measurable) const {
    const auto search = [&](const auto& fits) {
      return only_one("the " + measurable.name,
                      [&](std::size_t n) { return !headers[n].uncertainty && fits(headers[n]); });
    };
    const bool result = &measurable == &sought_.front();
    if (const auto found = search([&](const ColumnHeader& header) {
          return (header.unit && header.names(measurable)) ||
                 (has_unit_of(header, measurable) && (result || header.is_nameless()));
        }))
      return found;
    return search([&](const ColumnHeader& header) { return header.names(measurable) && !header.share; });
  }

  std::optional<std::size_t> owner_of(std::size_t column) const {
    const ColumnHeader& header = headers[column];
    for (std::size_t n = 0; n < sought_.size(); ++n)
      if (header.names(sought_[n]) || has_unit_of(header, sought_[n])) return n;
    if (!header.is_nameless() || header.unknown_unit) return std::nullopt;
    if (values[0] == column - 1) return 0;
    // It then belongs to the column before it, but only if the result has an uncertainty of its own.
    const auto of_result = [&](const ColumnHeader& other) {
      return other.uncertainty &&
             (values[0] == &other - headers.data() - 1 || other.names(sought_[0]) || has_unit_of(other, sought_[0]));
    };
    if (values[0] && std::none_of(headers.begin(), headers.end(), of_result))
      fail("it is not clear whether {} is the uncertainty of {}: put it right after its column, or give it a unit",
           excerpt(header.text), excerpt(headers[*values[0]].text));
    const auto before = std::find(values.begin(), values.end(), column - 1);
    return before == values.end() ? std::nullopt : std::optional<std::size_t>(before - values.begin());
  }

  const std::vector<Measurable>& sought_;
};

ColumnUnit unit_in(const ColumnHeader& header, const Measurable& measurable) {
  if (measurable.dimension == Dimension::none) return {Dimension::none, 1};
  if (header.unknown_unit || (!header.unit && measurable.dimension != Dimension::temperature))
    fail("the column {} seems to be the {}, but has {}: end its header with one of {}, in brackets",
         excerpt(header.text), measurable.name,
         header.unknown_unit ? "a unit or a factor that is not known" : "no unit", unit_names(measurable.dimension));
  return header.unit.value_or(ColumnUnit{Dimension::temperature, 1});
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
  const ColumnUnit unit = unit_in(header, measurable);
  const double error_unit =
      other && (of_error->unit || of_error->unknown_unit) ? unit_in(*of_error, measurable).size : unit.size;
  const auto with_one_sign = [](const std::string& cell) {
    return replace_all(replace_all(cell, "+/-", "±"), "+-", "±");
  };
  constexpr std::string_view sign = "±";

  MeasuredColumn column{header.text, other ? of_error->text : "", {}, {}};
  for (const CsvTable::Row& row : table.rows)
    with_context(fmt::format("line {}", row.line), [&] {
      std::string cell = with_one_sign(row.cells[*finder.values[which]]);
      const std::size_t mark = cell.find(sign);
      if (mark != std::string::npos && cell.find('.') == std::string::npos) cell = replace_all(cell, ",", ".");
      const double value = unit.size * number_in(cell.substr(0, mark), header) + unit.zero;
      double error =
          mark == std::string::npos ? NAN : uncertainty_in(cell.substr(mark + sign.size()), header, unit.size, value);
      if (other && std::isnan(error))
        error = uncertainty_in(replace_all(with_one_sign(row.cells[*other]), sign, ""), *of_error,
                               of_error->share ? *of_error->share * std::abs(value) : error_unit, value);
      if (std::isinf(value) || std::isinf(error)) fail("{} is too large", excerpt(cell));
      column.values.push_back(value);
      column.uncertainties.push_back(error);
    });
  return column;
}

}  // namespace

MeasuredTable parse_measured_table(std::string_view text, const std::vector<Measurable>& sought) {
  const CsvTable table = parse_free_csv(text, [&](const std::string& cell) {
    const ColumnHeader header(cell, sought);
    if (header.is_only_a_unit()) return Heading::unit;
    const auto named = [&](const Measurable& measurable) { return header.names(measurable); };
    return header.unit || std::any_of(sought.begin(), sought.end(), named) ? Heading::name : Heading::unknown;
  });
  const ColumnFinder finder(table, sought);
  MeasuredTable measured;
  for (const CsvTable::Row& row : table.rows) measured.lines.push_back(row.line);
  for (std::size_t n = 0; n < sought.size(); ++n)
    measured.columns.push_back(finder.values[n] ? std::optional(read_column(table, finder, sought[n], n))
                                                : std::nullopt);
  return measured;
}

}  // namespace viscoheat
