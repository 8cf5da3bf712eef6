#include "device/substance.hpp"

namespace viscoheat {

Substance::Substance(std::array<Property, 3> conductivity, Property specific_heat, bool varies)
    : conductivity_(std::move(conductivity)), specific_heat_(std::move(specific_heat)), varies_(varies) {}

std::pair<double, double> Substance::range() const {
  constexpr double coldest_formula = 1e-3, hottest_formula = 1e5;
  if (!is_crystal()) return {coldest_formula, hottest_formula};
  return {table_.front().temperature, table_.back().temperature};
}

Material Substance::at(double temperature) const {
  if (is_crystal()) return material_at(table_, temperature);
  Material material{temperature, specific_heat_(temperature)};
  material.conductivity.setZero();
  for (int axis = 0; axis < 3; ++axis) material.conductivity(axis, axis) = conductivity_.at(axis)(temperature);
  return material;
}

}  // namespace viscoheat
