#include "transport/material.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/interpolation.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

template <auto Member>
Coefficient described(std::string name, std::string units, std::string long_name) {
  using Value = std::remove_reference_t<decltype(Material().*Member)>;
  constexpr int rank = std::is_same_v<Value, double> ? 0 : std::is_same_v<Value, Matrix3> ? 2 : 4;
  return {std::move(name), std::move(units), std::move(long_name), rank, [](Material& material) {
            if constexpr (rank == 0) return &(material.*Member);
            if constexpr (rank == 2) return (material.*Member).data();
            if constexpr (rank == 4) return (material.*Member).pairs.data();
          }};
}

/// At each of `at`, by the logarithm of the values where they have one sign throughout.
std::vector<double> interpolated_component(const std::vector<double>& x, std::vector<double> y,
                                           std::vector<double> at) {
  const auto lacks = [&](double sign) {
    return std::any_of(y.begin(), y.end(), [&](double value) { return value * sign <= 0; });
  };
  const double sign = lacks(1) ? -1 : 1;
  const bool logarithmic = !lacks(sign);
  if (logarithmic)
    for (double& value : y) value = std::log(value * sign);
  for (double& point : at)
    point = logarithmic ? sign * std::exp(monotone_cubic(x, y, point)) : monotone_cubic(x, y, point);
  return at;
}

/// Scalars, and components such as xx, xxxx and xyxy, are sums of squares. A coupling may have either sign.
void check_signs(const Material& material) {
  for (const Coefficient& coefficient : all_coefficients())
    for (int component = 0; component < coefficient.components(); ++component) {
      const std::string indices = coefficient.indices(component);
      const bool square = indices.substr(0, indices.size() / 2) == indices.substr(indices.size() / 2);
      const double value = coefficient.at(material, component), first = coefficient.at(material, 0);
      const bool negative = square && coefficient.name != "coupling_velocity" && value < -1e-9 * std::abs(first);
      if (std::isinf(value) || negative || (coefficient.rank == 0 && value == 0))
        fail("at {:g} K, {} {}{}is {:g}, but must be positive and finite", material.temperature, coefficient.name,
             indices, indices.empty() ? "" : " ", value);
    }
}

}  // namespace

std::string Coefficient::indices(int component) const {
  std::string letters;
  for (int n = 0; n < rank; ++n, component /= 3)
    letters.insert(letters.begin(), static_cast<char>('x' + component % 3));
  return letters;
}

const std::vector<Coefficient>& all_coefficients() {
  using M = Material;
  // clang-format off
  static const std::vector<Coefficient> all = {
      described<&M::specific_heat>("specific_heat", "J m-3 K-1", "specific heat C"),
      described<&M::specific_momentum>("specific_momentum", "kg m-3", "specific momentum A"),
      described<&M::coupling_velocity>("coupling_velocity", "m s-1", "velocity W along j that couples energy to momentum along i"),
      described<&M::conductivity>("conductivity", "W m-1 K-1", "thermal conductivity"),
      described<&M::conductivity_sma>("conductivity_sma", "W m-1 K-1", "conductivity in the single-mode approximation"),
      described<&M::conductivity_coherences>("conductivity_coherences", "W m-1 K-1", "conductivity of the coherences"),
      described<&M::conductivity_ballistic>("conductivity_ballistic", "W m-2 K-1", "ballistic conductivity for each length, K_S"),
      described<&M::viscosity>("viscosity", "Pa s", "thermal viscosity, symmetric in j and l"),
      described<&M::viscosity_asymmetric>("viscosity_asymmetric", "Pa s", "thermal viscosity before it is symmetrised"),
      described<&M::viscosity_sma>("viscosity_sma", "Pa s", "viscosity in the single-mode approximation"),
      described<&M::viscosity_ballistic>("viscosity_ballistic", "Pa s m-1", "ballistic viscosity for each length, M"),
      described<&M::momentum_dissipation>("momentum_dissipation", "s-1", "momentum dissipation D_U"),
      described<&M::momentum_dissipation_boundary>("momentum_dissipation_boundary", "m s-1", "boundary dissipation times length, F_U"),
  };
  // clang-format on
  return all;
}

const Coefficient& coefficient_named(std::string_view name) {
  const auto& all = all_coefficients();
  return all.at(std::find_if(all.begin(), all.end(), [&](const Coefficient& one) { return one.name == name; }) -
                all.begin());
}

double jump_of_coherences(const Material& material) {
  constexpr double small = 0.01, jump = 5e-4;  // as shares of κ
  const Matrix3& kappa = material.conductivity;
  return material.conductivity_coherences.trace() < small * kappa.trace() ? jump * kappa.maxCoeff() : 0;
}

void sort_by_temperature(std::vector<Material>& materials) {
  std::sort(materials.begin(), materials.end(),
            [](const Material& a, const Material& b) { return a.temperature < b.temperature; });
}

void sort_and_check(std::vector<Material>& materials) {
  if (materials.empty()) fail("it has no temperatures");
  for (const Material& material : materials) {
    if (!(material.temperature > 0)) fail("a temperature is {:g} K, but must be above zero", material.temperature);
    check_signs(material);
  }
  sort_by_temperature(materials);
  for (std::size_t n = 1; n < materials.size(); ++n)
    if (materials[n].temperature == materials[n - 1].temperature) fail("{:g} K comes twice", materials[n].temperature);
}

const Material* material_with(const std::vector<Material>& materials, double temperature) {
  constexpr double same = 1e-7;
  const auto first = std::partition_point(materials.begin(), materials.end(), [&](const Material& material) {
    return material.temperature / temperature - 1 <= -same;
  });
  return first != materials.end() && std::abs(first->temperature / temperature - 1) < same ? &*first : nullptr;
}

Material material_at(const std::vector<Material>& materials, double temperature) {
  return materials_at(materials, {temperature}).front();
}

std::vector<Material> materials_at(const std::vector<Material>& materials, const std::vector<double>& temperatures) {
  if (temperatures.empty()) return materials;
  std::vector<Material> result(temperatures.size());
  std::vector<Material*> between;  // those that are not in the table
  std::vector<double> logs(materials.size()), wanted;
  for (std::size_t n = 0; n < result.size(); ++n) {
    if (const Material* own = material_with(materials, temperatures[n])) {
      result[n] = *own;
      continue;
    }
    if (!(temperatures[n] > materials.front().temperature && temperatures[n] < materials.back().temperature))
      fail(
          "{:g} K is outside the coefficients' range of {:g} to {:g} K: choose a temperature within it, or compute "
          "more",
          temperatures[n], materials.front().temperature, materials.back().temperature);
    result[n].temperature = temperatures[n];
    result[n].taken_as_cubic = materials.front().taken_as_cubic;
    result[n].top_speed = materials.front().top_speed;
    between.push_back(&result[n]);
    wanted.push_back(std::log(temperatures[n]));
  }
  if (between.empty()) return result;
  for (std::size_t n = 0; n < logs.size(); ++n) logs[n] = std::log(materials[n].temperature);
  std::vector<double> values(logs.size());
  const auto interpolate = [&](const auto& component_of) {
    for (std::size_t n = 0; n < values.size(); ++n) values[n] = component_of(materials[n]);
    const std::vector<double> found = interpolated_component(logs, values, wanted);
    for (std::size_t n = 0; n < found.size(); ++n) component_of(*between[n]) = found[n];
  };
  for (const Coefficient& coefficient : all_coefficients())
    for (int component = 0; component < coefficient.components(); ++component)
      interpolate([&](auto& material) -> decltype(auto) { return coefficient.at(material, component); });
  for (const auto table : {&Material::wall_impacts, &Material::path_groups}) {
    for (Material* material : between) material->*table = materials.front().*table;
    for (long entry = 0; entry < (materials.front().*table).size(); ++entry)
      interpolate([&](auto& material) -> decltype(auto) { return (material.*table)(entry); });
  }
  return result;
}

}  // namespace viscoheat
