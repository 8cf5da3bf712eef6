#include "transport/medium.hpp"

#include <cmath>

#include "algebra/linear_algebra.hpp"
#include "core/constants.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

/// `turn(values, rotation)`, with NaN in just those components to which one that is not given contributes.
template <typename Values, typename Turn>
Values turned_with_gaps(const Values& values, const Matrix3& rotation, const Turn& turn) {
  Values known, gaps;
  for (long n = 0; n < values.size(); ++n) {
    gaps(n) = std::isnan(values(n)) ? 1 : 0;
    known(n) = gaps(n) > 0 ? 0 : values(n);
  }
  known = turn(known, rotation);
  gaps = turn(gaps, rotation.cwiseAbs());
  for (long n = 0; n < values.size(); ++n)
    if (gaps(n) > 1e-9) known(n) = not_given;
  return known;
}

/// The least eigenvalue of μⁱʲᵏˡ kʲ kˡ over a fine set of directions k.
double least_viscosity(const Tensor4& viscosity, int dimension) {
  const int count = dimension == 1 ? 1 : dimension == 2 ? 48 : 300;
  double least = INFINITY;
  for (int n = 0; n < count; ++n) {
    const double z = dimension < 3 ? 0 : n / (count - 1.0),
                 angle = dimension < 3 ? pi * n / count : 2 * pi * std::numbers::phi * n;
    const Vector3 k(std::sqrt(1 - z * z) * std::cos(angle), std::sqrt(1 - z * z) * std::sin(angle), z);
    least = std::min(least, least_eigenvalue(viscosity.along(k), dimension));
  }
  return least;
}

}  // namespace

double least_eigenvalue(const Matrix3& tensor, int dimension) {
  Matrix3 padded = tensor(0, 0) * Matrix3::Identity();  // a diagonal element is never below the least eigenvalue
  for (int i = 0; i < dimension; ++i)
    for (int j = 0; j < dimension; ++j) padded(i, j) = (tensor(i, j) + tensor(j, i)) / 2;
  return padded.allFinite() ? eigensystem(padded).values[0] : not_given;
}

double size_limited(double bulk, double ballistic) {
  return bulk == 0 ? 0 : bulk * std::abs(ballistic) / (std::abs(bulk) + std::abs(ballistic));
}

Material with_size_effects(Material material, double size) {
  for (const char* name : {"conductivity_ballistic", "viscosity_ballistic", "momentum_dissipation_boundary"})
    if (std::isnan(coefficient_named(name).at(material, 0)))
      fail("size effects need {}, which the coefficients do not give", name);
  material.conductivity = material.conductivity.binaryExpr(size * material.conductivity_ballistic, &size_limited);
  material.viscosity.pairs =
      material.viscosity.pairs.binaryExpr(size * material.viscosity_ballistic.pairs, &size_limited);
  material.momentum_dissipation += material.momentum_dissipation_boundary / size;
  return material;
}

Medium medium_of(const Material& bulk, std::optional<double> size) {
  const Material material = size ? with_size_effects(bulk, *size) : bulk;
  const Vector3 root = material.specific_momentum.diagonal().cwiseSqrt();
  return {material.temperature,
          material.specific_heat,
          material.specific_momentum,
          std::sqrt(material.temperature * material.specific_heat) * root.asDiagonal() * material.coupling_velocity,
          root.asDiagonal() * material.momentum_dissipation * root.asDiagonal(),
          material.conductivity,
          material.viscosity};
}

Medium Medium::turned(const Matrix3& rotation) const {
  Medium result = *this;
  for (const auto tensor : {&Medium::inertia, &Medium::coupling, &Medium::friction, &Medium::conductivity})
    result.*tensor = turned_with_gaps(this->*tensor, rotation,
                                      [](const Matrix3& values, const Matrix3& turn) { return rotated(values, turn); });
  result.viscosity.pairs = turned_with_gaps(
      viscosity.pairs, rotation,
      [](const Tensor4::Pairs& values, const Matrix3& turn) { return rotated(Tensor4{values}, turn).pairs; });
  return result;
}

std::optional<std::string> Medium::missing(int dimension) const {
  // A component of G or R is missing if that of W or D is, once A is known to be there.
  Material named;
  named.specific_heat = specific_heat;
  named.specific_momentum = inertia;
  named.coupling_velocity = coupling;
  named.conductivity = conductivity;
  named.viscosity = viscosity;
  named.momentum_dissipation = friction;
  for (const char* name : {"specific_heat", "conductivity", "specific_momentum", "coupling_velocity", "viscosity",
                           "momentum_dissipation"}) {
    const Coefficient& coefficient = coefficient_named(name);
    for (int component = coefficient.components() - 1; component >= 0; --component) {
      const std::string indices = coefficient.indices(component);
      if (std::isnan(coefficient.at(named, component)) &&
          indices.find_first_of(std::string("xyz").substr(dimension)) == std::string::npos)
        return indices.empty() ? name : name + (" " + indices);
    }
  }
  return std::nullopt;
}

Medium Medium::restricted(int dimension) const {
  if (const auto name = missing(dimension))
    fail(
        "this job needs {}, which the coefficients do not give: compute them with scatter-diag, or stay in the plane "
        "that they cover",
        *name);
  const Vector3 kept(1, dimension > 1 ? 1 : 0, dimension > 2 ? 1 : 0);
  Medium result = turned(kept.asDiagonal());
  const auto require_positive = [&](double least, std::string_view fault) {
    if (!(least > 0))
      fail("at {:g} K {}, so the viscous heat equations have no sound solution: use a denser mesh or another size",
           temperature, fault);
  };
  require_positive(least_eigenvalue(result.conductivity, dimension), "the conductivity is not positive definite");
  require_positive(least_eigenvalue(result.inertia, dimension), "the specific momentum is not positive definite");
  require_positive(least_viscosity(result.viscosity, dimension), "the viscosity is not elliptic");
  if (!result.friction.isZero(0))
    require_positive(least_eigenvalue(result.friction, dimension), "the momentum dissipation is not positive definite");
  return result;
}

Matrix3 Medium::drift_conductivity(int dimension) const {
  Matrix3 padded = friction;
  for (int axis = dimension; axis < 3; ++axis) padded(axis, axis) = friction(0, 0);
  return coupling.transpose() * inverse_of(padded) * coupling / temperature;
}

}  // namespace viscoheat
