#include "transport/coefficients_file.hpp"

#include "core/strings.hpp"
#include "netcdf/values.hpp"
#include "text/quantity.hpp"
#include "transport/mode_tables_file.hpp"

namespace viscoheat {
namespace {

netcdf::Variable variable_of(const Coefficient& coefficient) {
  netcdf::Variable variable{
      coefficient.name, {"temperature", "i", "j", "k", "l"}, coefficient.units, coefficient.long_name};
  variable.dimensions.resize(1 + coefficient.rank);
  return variable;
}

std::vector<double> components_of(const Coefficient& coefficient, const std::vector<Material>& materials) {
  std::vector<double> values;
  for (const Material& material : materials)
    for (int component = 0; component < coefficient.components(); ++component)
      values.push_back(coefficient.at(material, component));
  return values;
}

netcdf::Variable error_of(netcdf::Variable variable, const Coefficients& coefficients) {
  variable.name += "_" + coefficients.error_name();
  variable.long_name = replace_all(coefficients.error_name(), "_", " ") + " of the " + variable.long_name;
  return variable;
}

/// A thinned run has a sampling error for a few coefficients only.
void write_with_error(netcdf::Writer& file, const netcdf::Variable& variable, const Coefficient& coefficient,
                      const Coefficients& coefficients) {
  file.write(variable, components_of(coefficient, coefficients.materials));
  if (coefficients.errors.empty() ||
      (coefficients.from_one_mesh() && std::isnan(coefficient.at(coefficients.errors.front(), 0))))
    return;
  file.write(error_of(variable, coefficients), components_of(coefficient, coefficients.errors));
}

void write_effective(netcdf::Writer& file, const Coefficients& bulk, const std::vector<double>& sizes) {
  if (sizes.size() == 1)
    file.attribute("size", sizes.front());
  else
    write_coordinate(file, {"size", {"size"}, "m", "size of the sample or grain"}, sizes);
  Coefficients all = bulk;
  all.materials.resize(bulk.materials.size() * sizes.size());
  all.errors.resize(bulk.errors.size() * sizes.size());
  for (std::size_t n = 0; n < sizes.size(); ++n) {
    const Coefficients sized = with_size_effects(bulk, sizes[n]);
    for (const auto part : {&Coefficients::materials, &Coefficients::errors})
      for (std::size_t row = 0; row < (sized.*part).size(); ++row)
        (all.*part)[row * sizes.size() + n] = (sized.*part)[row];
  }
  for (const char* name : {"conductivity", "viscosity", "momentum_dissipation"}) {
    netcdf::Variable variable = variable_of(coefficient_named(name));
    variable.name += "_effective";
    variable.long_name += sizes.size() == 1 ? ", for a size of " + with_prefix(sizes.front(), "m") : ", for each size";
    if (sizes.size() > 1) variable.dimensions.insert(variable.dimensions.begin() + 1, "size");
    write_with_error(file, variable, coefficient_named(name), all);
  }
}

/// In the file's order. `variable_for` gives the variable of a coefficient.
template <typename VariableFor>
std::vector<Material> read_rows(const netcdf::Reader& file, const VariableFor& variable_for) {
  std::vector<Material> materials;
  for (const double temperature : file.read_finite(netcdf::temperature_axis)) materials.push_back({temperature});
  for (const Coefficient& coefficient : all_coefficients()) {
    if (!file.has(variable_for(coefficient))) continue;
    const std::vector<double> values = file.read(variable_for(coefficient));
    auto value = values.begin();
    for (Material& material : materials)
      for (int component = 0; component < coefficient.components(); ++component)
        coefficient.at(material, component) = *value++;
  }
  return materials;
}

/// Every tensor but the coupling is a sum of squares, as a matrix between the first and the second half of its indices.
/// So that matrix is symmetric, and no entry exceeds the geometric mean of the diagonal in its row and column.
std::optional<std::string> asymmetry_of(const Coefficient& coefficient, const Material& material) {
  constexpr double tolerance = 2e-3;  // a table has four digits, or fewer
  const int size = coefficient.rank == 2 ? 3 : 9;
  const auto at = [&](int component) { return coefficient.at(material, component); };
  const auto told = [&](int component) {
    return fmt::format("{} is {:g}", coefficient.indices(component), at(component));
  };
  for (int row = 0; row < size; ++row)
    for (int column = 0; column < size; ++column) {
      const int own = row * size + column;
      const double scale = std::sqrt(std::abs(at(row * (size + 1)) * at(column * (size + 1)))) + 1e-6 * at(0);
      // μ is symmetric in j and l as well.
      const int crossed = coefficient.name == "viscosity" ? own + 8 * (column % 3 - row % 3) : own;
      for (const int twin : {column * size + row, crossed})
        if (std::abs(at(own) - at(twin)) > tolerance * scale)
          return fmt::format("must be symmetric, but {} and {}", told(own), told(twin));
      if (size == 3 && coefficient.name != "conductivity_coherences" && std::abs(at(own)) > (1 + tolerance) * scale)
        return fmt::format("is negative along some direction, since {}", told(own));
    }
  return std::nullopt;
}

void warn_if_asymmetric(const netcdf::Reader& file, const std::vector<Material>& materials) {
  for (const Coefficient& coefficient : all_coefficients()) {
    if (coefficient.rank == 0 || coefficient.name == "coupling_velocity") continue;
    for (const Material& material : materials)
      if (const auto fault = asymmetry_of(coefficient, material))
        return warn_of_disagreement(file,
                                    fmt::format("at {:g} K, '{}' {}", material.temperature, coefficient.name, *fault));
  }
}

}  // namespace

void write_coefficients(netcdf::Writer& file, const Coefficients& coefficients, const std::vector<double>& sizes) {
  write_coordinate(file, netcdf::temperature_axis, netcdf::gathered(coefficients.materials, &Material::temperature));
  define_axes(file);
  if (coefficients.materials.front().taken_as_cubic) file.attribute("symmetry", "taken as cubic");
  if (const double speed = coefficients.materials.front().top_speed; speed > 0) file.attribute("top_speed", speed);
  if (coefficients.run) write_provenance(file, *coefficients.run);
  if (!coefficients.limit_of.empty()) file.attribute("limit_of_meshes", coefficients.limit_of);
  if (coefficients.interpolated) file.attribute("temperatures", "interpolated");
  for (const Coefficient& coefficient : all_coefficients())
    write_with_error(file, variable_of(coefficient), coefficient, coefficients);
  write_mode_tables(file, coefficients.materials);
  if (!sizes.empty()) write_effective(file, coefficients, sizes);
}

std::vector<Material> read_coefficients(const netcdf::Reader& file) {
  file.expect_kind("coefficients");
  check_axes(file);
  require_that(file.length("temperature") <= max_list_length, file, netcdf::temperature_axis,
               fmt::format("at most {} long", max_list_length));
  std::vector<Material> materials = read_rows(file, variable_of);
  read_mode_tables(file, materials);
  for (Material& material : materials) {
    material.taken_as_cubic = file.text_attribute("symmetry") == "taken as cubic";
    material.top_speed = file.number_attribute("top_speed").value_or(not_given);
  }
  with_context(file.name(), [&] { sort_and_check(materials); });
  warn_if_asymmetric(file, materials);
  return materials;
}

Coefficients read_coefficients_in_full(const netcdf::Reader& file) {
  Coefficients result{.materials = read_coefficients(file),
                      .limit_of = file.text_attribute("limit_of_meshes").value_or(""),
                      .interpolated = file.text_attribute("temperatures") == "interpolated"};
  if (const Provenance run = read_provenance(file); result.limit_of.empty() && (run.accuracy || !run.mesh.isZero()))
    result.run = run;
  const auto error_variable = [&](const Coefficient& coefficient) {
    return error_of(variable_of(coefficient), result);
  };
  if (file.has(error_variable(coefficient_named("conductivity")))) result.errors = read_rows(file, error_variable);
  sort_by_temperature(result.errors);
  return result;
}

}  // namespace viscoheat
