#include "transport/coefficients.hpp"

#include <cmath>

#include "transport/medium.hpp"

namespace viscoheat {
namespace {

/// The material whose components are `combine(component of a, component of b)`.
template <typename Combine>
Material combined(Material a, const Material& b, const Combine& combine) {
  for (const Coefficient& coefficient : all_coefficients())
    for (int n = 0; n < coefficient.components(); ++n)
      coefficient.at(a, n) = combine(coefficient.at(a, n), coefficient.at(b, n));
  return a;
}

}  // namespace

Coefficients coefficients_at(Coefficients coefficients, const std::vector<double>& temperatures) {
  for (const double temperature : temperatures)
    if (material_with(coefficients.materials, temperature) == nullptr) coefficients.interpolated = true;
  coefficients.materials = materials_at(coefficients.materials, temperatures);
  if (!coefficients.errors.empty()) coefficients.errors = materials_at(coefficients.errors, temperatures);
  return coefficients;
}

// A value with size effects grows with the size of each value that it is made of, so their errors are added that way.
Coefficients with_size_effects(Coefficients coefficients, double size) {
  for (std::size_t n = 0; n < coefficients.materials.size(); ++n) {
    const Material bulk = coefficients.materials[n];
    const Material& sized = coefficients.materials[n] = with_size_effects(bulk, size);
    if (coefficients.errors.empty()) continue;
    const Material lowered = combined(bulk, coefficients.errors[n], [](double value, double error) {
      return std::isnan(error) ? value : value - std::copysign(error, value);
    });
    coefficients.errors[n] =
        combined(sized, with_size_effects(lowered, size), [](double a, double b) { return std::abs(a - b); });
  }
  return coefficients;
}

}  // namespace viscoheat
