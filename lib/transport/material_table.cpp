#include "transport/material_table.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "text/csv.hpp"
#include "text/units.hpp"
#include "transport/medium.hpp"

namespace viscoheat {
namespace {

/// A coefficient's columns are SYMBOL_UNIT or SYMBOL_PATTERN_UNIT, and SYMBOL_COMPONENT_UNIT for single components.
struct Tabulated {
  std::string coefficient, symbol, unit;
  double unit_size;
  bool required;

  const Coefficient& of() const { return coefficient_named(coefficient); }
  std::string column(const std::string& indices) const {
    return symbol + "_" + (indices.empty() ? "" : indices + "_") + unit;
  }
};

const std::vector<Tabulated>& tabulated() {
  static const std::vector<Tabulated> all = {{"conductivity", "kappa_P", "W_per_mK", 1, true},
                                             {"conductivity_coherences", "kappa_C", "W_per_mK", 1, false},
                                             {"conductivity_ballistic", "K_S", "W_per_m2K", 1, false},
                                             {"viscosity", "mu", "Pa_s", 1, true},
                                             {"viscosity_ballistic", "M", "Pa_s_per_m", 1, false},
                                             {"momentum_dissipation", "D_U", "per_ns", 1e9, true},
                                             {"momentum_dissipation_boundary", "F_U", "m_per_s", 1, false},
                                             {"specific_momentum", "A", "pg_per_um3", 1e3, true},
                                             {"specific_heat", "C", "pg_per_um_ns2_K", 1e9, true},
                                             {"coupling_velocity", "W", "um_per_ns", 1e3, true},
                                             {"conductivity_sma", "kappa_SMA", "W_per_mK", 1, false}};
  return all;
}

/// Which components the pattern columns stand for, and what the others are.
enum class Form { cubic, plane, general };
constexpr std::array<std::string_view, 3> form_names = {"cubic", "plane", "general"};

/// The pattern column that gives a component: "" for a scalar or a diagonal one. None if symmetry makes it zero.
std::optional<std::string> pattern_of(const Tabulated& entry, const std::string& x) {
  if (x.size() < 4) return x.empty() || x[0] == x[1] ? std::optional<std::string>("") : std::nullopt;
  if (x[0] == x[2] && x[1] == x[3]) return x[0] == x[1] ? "iiii" : "ijij";
  if ((x[0] == x[1] && x[2] == x[3]) || (x[0] == x[3] && x[1] == x[2])) return entry.symbol == "M" ? "ijji" : "iijj";
  return std::nullopt;
}

using Cells = std::map<std::string, double>;  // by lower-case column

/// The value of a component that has no column of its own, in the table's unit.
double implied(const Tabulated& entry, const std::string& indices, const Cells& cells, Form form) {
  const auto cell = [&](const std::string& pattern, double otherwise) {
    const auto found = cells.find(lower_case(entry.column(pattern)));
    return found == cells.end() ? otherwise : found->second;
  };
  if (std::isnan(cell(indices.size() == 4 ? "iiii" : "", not_given))) return not_given;
  if (form != Form::cubic && indices.find('z') != std::string::npos) return form == Form::plane ? not_given : 0;
  const auto pattern = pattern_of(entry, indices);
  if (!pattern) return 0;
  return *pattern == "iijj" || *pattern == "ijji" ? cell("iijj", cell("ijji", 0)) : cell(*pattern, not_given);
}

Material material_from_cells(const Cells& cells, Form form) {
  Material material{cells.at("t_k")};
  for (const Tabulated& entry : tabulated())
    for (int component = 0; component < entry.of().components(); ++component) {
      const std::string indices = entry.of().indices(component);
      const auto own = cells.find(lower_case(entry.column(indices)));
      entry.of().at(material, component) =
          entry.unit_size * (own != cells.end() ? own->second : implied(entry, indices, cells, form));
    }
  return material;
}

/// A column of the table that is written.
struct Column {
  const Tabulated* entry;
  int component;
  std::string name;

  double value(const Material& material) const { return entry->of().at(material, component) / entry->unit_size; }
};

std::vector<Column> pattern_columns() {
  std::vector<Column> columns;
  for (const Tabulated& entry : tabulated()) {
    if (entry.of().rank < 4) columns.push_back({&entry, 0, entry.column("")});
    if (entry.of().rank == 4)
      for (const int component : {0, 10, 4})  // xxxx, xyxy, xxyy
        columns.push_back(
            {&entry, component, entry.column(pattern_of(entry, entry.of().indices(component)).value_or(""))});
  }
  return columns;
}

/// The components that the pattern columns do not give in this form.
std::vector<Column> component_columns(const std::vector<Material>& materials, Form form) {
  std::vector<Material> implied_materials;
  for (const Material& material : materials) {
    Cells cells = {{"t_k", material.temperature}};
    for (const Column& column : pattern_columns()) cells[lower_case(column.name)] = column.value(material);
    implied_materials.push_back(material_from_cells(cells, form));
  }
  std::vector<Column> columns;
  for (const Tabulated& entry : tabulated())
    for (int component = 1; component < entry.of().components(); ++component) {
      const Column column{&entry, component, entry.column(entry.of().indices(component))};
      const auto agrees = [&](const Material& a, const Material& b) {
        return std::abs(column.value(a) - column.value(b)) * entry.unit_size <= 1e-7 * std::abs(entry.of().at(a, 0)) ||
               (std::isnan(column.value(a)) && std::isnan(column.value(b)));
      };
      if (!std::equal(materials.begin(), materials.end(), implied_materials.begin(), agrees)) columns.push_back(column);
    }
  return columns;
}

/// The unit of a column, as a multiple of one in SI.
struct TabulatedUnit {
  std::string si;
  double size;
};

/// The columns that are read, in lower case.
const std::map<std::string, TabulatedUnit>& known_columns() {
  static const auto all = [] {
    std::map<std::string, TabulatedUnit> columns = {{"t_k", {"K", 1}}};
    for (const Tabulated& entry : tabulated()) {
      std::vector<std::string> middles = {""};
      if (entry.of().rank == 4) middles = {"iiii", "ijij", "iijj", "ijji"};
      for (int component = 0; component < entry.of().components(); ++component)
        middles.push_back(entry.of().indices(component));
      for (const std::string& middle : middles)
        columns[lower_case(entry.column(middle))] = {entry.of().units, entry.unit_size};
    }
    return columns;
  }();
  return all;
}

/// A row of units under the header must agree with the names of the columns.
void check_units(const CsvTable& table) {
  for (const CsvTable::Row& row : table.subheadings)
    for (std::size_t n = 0; n < row.cells.size() && !row.comment; ++n) {
      const auto column = known_columns().find(table.header[n]);
      if (column == known_columns().end() || row.cells[n].find_first_not_of("-[]() ") == std::string::npos) continue;
      const std::optional<Scale> scale = conversion(row.cells[n], column->second.si, Spelling::header);
      if (!scale || scale->size != column->second.size || scale->zero != 0)
        fail("line {}: {} is neither a number nor the unit in the name of its column, {}. Give the values in that unit",
             row.line, excerpt(row.cells[n]), excerpt(column->first));
    }
}

/// Those that are written for the reader's sake, and not read back.
bool is_derived_column(const std::string& name) {
  return name == "size_m" || name.starts_with("effective_") || name.starts_with("uncertainty_") ||
         name.starts_with("sampling_error_");
}

/// The names of the columns that must have a value in every row.
std::vector<std::string> required_columns() {
  std::vector<std::string> names = {"T_K"};
  for (const Column& column : pattern_columns())
    if (column.entry->required && column.component != 4) names.push_back(column.name);
  return names;
}

Material material_from_row(const std::vector<std::string>& header, const std::vector<bool>& known,
                           const CsvTable::Row& row) {
  Cells cells;
  Form form = std::count(header.begin(), header.end(), "mu_iijj_pa_s") > 0 ? Form::plane : Form::cubic;
  for (std::size_t n = 0; n < header.size(); ++n) {
    const std::string& text = row.cells[n];
    if (header[n] == "symmetry") {
      const auto name = std::find(form_names.begin(), form_names.end(), lower_case(text));
      if (name == form_names.end()) fail("the symmetry {} is none of {}", excerpt(text), listed(form_names));
      form = static_cast<Form>(name - form_names.begin());
    } else if (known[n]) {
      if (!text.empty() && !to_number(text)) fail("{} in the column {} is not a number", excerpt(text), header[n]);
      if (!cells.emplace(header[n], to_number(text).value_or(not_given)).second)
        fail("the column {} comes twice", header[n]);
    }
  }
  for (const std::string& name : required_columns())
    if (std::isnan(cells.at(lower_case(name)))) fail("{} has no value", name);
  Material material = material_from_cells(cells, form);
  material.taken_as_cubic = form == Form::cubic && std::count(header.begin(), header.end(), "symmetry") == 0;
  return material;
}

void append_columns(Table& table, const std::vector<Column>& columns, const std::vector<Material>& materials,
                    const std::string& prefix = "") {
  for (const Column& column : columns) {
    table.header.push_back(prefix + column.name);
    for (std::size_t row = 0; row < materials.size(); ++row) table.rows[row].emplace_back(column.value(materials[row]));
  }
}

/// The temperatures, the pattern columns that `keep` names, and the effective values.
template <typename Keep>
Table table_of(const std::vector<Material>& materials, std::optional<double> size, const Keep& keep) {
  Table table{{"T_K"}, {}};
  for (const Material& material : materials) table.rows.push_back({material.temperature});
  std::vector<Column> columns = pattern_columns();
  std::erase_if(columns, [&](const Column& column) {
    const auto lacks = [&](const Material& material) { return std::isnan(column.value(material)); };
    const bool needed = column.entry->required && column.component != 4;
    return !keep(column) || (!needed && std::all_of(materials.begin(), materials.end(), lacks));
  });
  append_columns(table, columns, materials);
  if (!size) return table;
  std::vector<Material> sized = materials;
  for (Material& material : sized) material = with_size_effects(material, *size);
  std::erase_if(columns,
                [](const Column& column) { return !column.entry->required || column.entry->symbol.size() == 1; });
  append_columns(table, columns, sized, "effective_");
  return table;
}

}  // namespace

std::vector<Material> parse_material_table(std::string_view text, Reporter& reporter) {
  const auto judge = [](const std::string& cell) {
    return known_columns().contains(lower_case(cell)) ? Heading::name : Heading::unknown;
  };
  CsvTable table = parse_csv(text, judge, "with the column T_K");
  for (std::string& name : table.header) name = lower_case(name);
  check_units(table);
  for (const std::string& name : required_columns())
    if (std::count(table.header.begin(), table.header.end(), lower_case(name)) == 0)
      fail("the column {} is missing", name);
  std::vector<bool> known;
  for (const std::string& name : table.header) {
    known.push_back(known_columns().contains(name));
    if (const std::string& doubt = table.doubts[known.size() - 1]; known.back() && !doubt.empty()) fail("{}", doubt);
    if (!known.back() && !name.empty() && name != "symmetry" && !is_derived_column(name))
      reporter.warn(fmt::format("the column {} is not known, and is not used", excerpt(name)));
  }
  std::vector<Material> materials;
  materials.reserve(table.rows.size());
  for (const CsvTable::Row& row : table.rows)
    materials.push_back(
        with_context(fmt::format("line {}", row.line), [&] { return material_from_row(table.header, known, row); }));
  if (std::count(table.header.begin(), table.header.end(), "size_m") > 0) {  // the bulk values come with each size
    const auto repeated = [](const Material& a, const Material& b) {
      return a.temperature == b.temperature && a.conductivity(0, 0) == b.conductivity(0, 0);
    };
    sort_by_temperature(materials);
    materials.erase(std::unique(materials.begin(), materials.end(), repeated), materials.end());
  }
  sort_and_check(materials);
  return materials;
}

Table material_table(const std::vector<Material>& materials, std::optional<double> size) {
  Form best = Form::cubic;
  std::vector<Column> extra = component_columns(materials, best);
  for (const Form form : {Form::plane, Form::general})
    if (std::vector<Column> columns = component_columns(materials, form); columns.size() < extra.size()) {
      best = form;
      extra = std::move(columns);
    }
  // The paper's cubic tables are known by having no mixed components, and its graphite table by having them.
  const auto mixed = [](const Material& m) {
    return m.viscosity(0, 0, 1, 1) != 0 || std::abs(m.viscosity_ballistic(0, 0, 1, 1)) > 0;
  };
  const bool as_paper_cubic = best == Form::cubic && std::none_of(materials.begin(), materials.end(), mixed);
  Table table =
      table_of(materials, size, [&](const Column& column) { return !as_paper_cubic || column.component != 4; });
  append_columns(table, extra, materials);
  if (as_paper_cubic || best == Form::plane) return table;
  table.header.emplace_back("symmetry");
  for (auto& row : table.rows) row.emplace_back(std::string(form_names.at(static_cast<int>(best))));
  return table;
}

std::vector<double> material_column(const std::vector<Material>& materials, std::string_view name) {
  std::vector<Column> columns = pattern_columns();
  for (const Tabulated& entry : tabulated())
    for (int component = 1; component < entry.of().components(); ++component)
      columns.push_back({&entry, component, entry.column(entry.of().indices(component))});
  const auto column = std::find_if(columns.begin(), columns.end(), [&](const Column& one) { return one.name == name; });
  std::vector<double> values(materials.size(), not_given);
  for (std::size_t row = 0; row < values.size() && column != columns.end(); ++row)
    values[row] = column->value(materials[row]);
  return values;
}

Table material_summary(const std::vector<Material>& materials, std::optional<double> size) {
  return table_of(materials, size, [](const Column& column) {
    return column.entry->required && column.entry->symbol.size() > 1 && column.component != 4;
  });
}

}  // namespace viscoheat
