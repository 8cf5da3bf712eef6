#include "transport/coefficients_file.hpp"

#include "core/quantity.hpp"
#include "netcdf/values.hpp"
#include "transport/medium.hpp"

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

}  // namespace

void write_coefficients(netcdf::Writer& file, const std::vector<Material>& materials, std::optional<double> size) {
  write_coordinate(file, netcdf::temperature_axis, netcdf::gathered(materials, &Material::temperature));
  define_axes(file);
  if (materials.front().taken_as_cubic) file.attribute("symmetry", "taken as cubic");
  for (const Coefficient& coefficient : all_coefficients())
    file.write(variable_of(coefficient), components_of(coefficient, materials));
  if (!size) return;
  file.attribute("size", *size);
  std::vector<Material> sized = materials;
  for (Material& material : sized) material = with_size_effects(material, *size);
  for (const char* name : {"conductivity", "viscosity", "momentum_dissipation"}) {
    netcdf::Variable variable = variable_of(coefficient_named(name));
    variable.name += "_effective";
    variable.long_name += ", for a size of " + with_prefix(*size, "m");
    file.write(variable, components_of(coefficient_named(name), sized));
  }
}

std::vector<Material> read_coefficients(const netcdf::Reader& file) {
  file.expect_kind("coefficients");
  check_axes(file);
  require_that(file.length("temperature") <= max_list_length, file, netcdf::temperature_axis,
               fmt::format("at most {} long", max_list_length));
  std::vector<Material> materials;
  for (const double temperature : file.read_finite(netcdf::temperature_axis)) materials.push_back({temperature});
  for (const Coefficient& coefficient : all_coefficients()) {
    if (!file.has_variable(coefficient.name)) continue;
    const std::vector<double> values = file.read(variable_of(coefficient));
    auto value = values.begin();
    for (Material& material : materials)
      for (int component = 0; component < coefficient.components(); ++component)
        coefficient.at(material, component) = *value++;
  }
  for (Material& material : materials) material.taken_as_cubic = file.text_attribute("symmetry") == "taken as cubic";
  with_context(file.name(), [&] { sort_and_check(materials); });
  return materials;
}

}  // namespace viscoheat
