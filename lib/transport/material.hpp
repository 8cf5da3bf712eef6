// The coefficients of the viscous heat equations at one temperature.
#pragma once

#include <limits>
#include <span>
#include <string>
#include <vector>

#include "algebra/tensor.hpp"

namespace viscoheat {

/// Stands for a component that a table or file does not give.
inline constexpr double not_given = std::numeric_limits<double>::quiet_NaN();

/// Bulk values in SI, named as in the coefficients file.
struct Material {
  double temperature = not_given;                                        // T̄, K
  double specific_heat = not_given;                                      // C, J/(m³ K)
  Matrix3 specific_momentum = Matrix3::Constant(not_given);              // A, kg/m³
  Matrix3 coupling_velocity = Matrix3::Constant(not_given);              // W, m/s
  Matrix3 conductivity = Matrix3::Constant(not_given);                   // κ, W/(m K)
  Matrix3 conductivity_sma = Matrix3::Constant(not_given);               // W/(m K)
  Matrix3 conductivity_coherences = Matrix3::Constant(not_given);        // κ_C, W/(m K)
  Matrix3 conductivity_ballistic = Matrix3::Constant(not_given);         // K_S, W/(m² K)
  Tensor4 viscosity = {Tensor4::Pairs::Constant(not_given)};             // μ, Pa s
  Tensor4 viscosity_asymmetric = {Tensor4::Pairs::Constant(not_given)};  // η, Pa s
  Tensor4 viscosity_sma = {Tensor4::Pairs::Constant(not_given)};         // Pa s
  Tensor4 viscosity_ballistic = {Tensor4::Pairs::Constant(not_given)};   // M, Pa s/m
  Matrix3 momentum_dissipation = Matrix3::Constant(not_given);           // D_U, 1/s
  Matrix3 momentum_dissipation_boundary = Matrix3::Constant(not_given);  // F_U, m/s
  bool taken_as_cubic = false;   // its table named no symmetry, so z is a copy of x
  double top_speed = not_given;  // of any mode, m/s
  /// Two tables of sums over the modes, which a published table and an older file lack. See the headers of these names.
  Eigen::MatrixXd wall_impacts = {}, path_groups = {};
};

/// The values with zero for those that are not given.
template <typename Values>
Values given_or_zero(Values values) {
  for (long n = 0; n < values.size(); ++n)
    if (std::isnan(values(n))) values(n) = 0;
  return values;
}

/// One member of Material, for code that treats them all alike.
struct Coefficient {
  std::string name, units, long_name;
  int rank;
  /// The components as the member stores them.
  double* (*storage)(Material&);

  int components() const { return rank == 0 ? 1 : rank == 2 ? 9 : 81; }
  /// `component` counts with the last index fastest.
  double& at(Material& material, int component) const {
    return storage(material)[rank == 2 ? component % 3 * 3 + component / 3 : component];
  }
  double at(const Material& material, int component) const { return at(const_cast<Material&>(material), component); }
  /// Such as `xyxy`.
  std::string indices(int component) const;
};

/// The scalars and tensors, but for the temperature.
const std::vector<Coefficient>& all_coefficients();
const Coefficient& coefficient_named(std::string_view name);

/// Small coherences come from the few pairs of bands that happen to meet near a point, so they jump between meshes and
/// between samples. This is how far, in W/(m K). It is 0 for coherences that are large enough to be steady.
double jump_of_coherences(const Material& material);

void sort_by_temperature(std::vector<Material>& materials);
/// Sorts by temperature. Fails if one comes twice, or if a value that must be positive is not.
void sort_and_check(std::vector<Material>& materials);

/// The one that has this temperature, or null.
const Material* material_with(const std::vector<Material>& materials, double temperature);

/// The material at any temperature in the range of sorted `materials`. Each component follows a monotone cubic in
/// log T, of its logarithm where it has one sign throughout.
Material material_at(const std::vector<Material>& materials, double temperature);

/// The materials at these temperatures; all of them for an empty list.
std::vector<Material> materials_at(const std::vector<Material>& materials, const std::vector<double>& temperatures);

}  // namespace viscoheat
