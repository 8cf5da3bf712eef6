// How much heat and momentum the phonons bring to a wall, for any normal n.
//
// These are sums with |v·n|, which no tensor gives. So a material keeps them for 75 normals: five by five on three
// faces of a cube. Their products with G_b are polynomials for an isotropic gas, however it is stretched, and are
// interpolated as such.
#pragma once

#include "phonon/phonons.hpp"
#include "transport/material.hpp"

namespace viscoheat {

struct WallImpact {
  double conductance;  // G_b = Σ a² max(v·n, 0), W/(m² K)
  Matrix3 friction;    // β = Σ b² q̄ q̄ᵀ |v·n|, Pa s/m
};

/// The unit normals of the columns of `Material::wall_impacts`.
const std::vector<Vector3>& tabulated_normals();

/// What `Material::wall_impacts` holds.
Eigen::MatrixXd wall_impacts_of(const Phonons& phonons, double temperature);

/// The walls of a crystal that has been turned.
class WallImpacts {
 public:
  /// A material without the table gets an estimate from K_S and M. Fails if it lacks those too.
  WallImpacts(const Material& material, const Matrix3& rotation);

  /// `normal` is a unit vector. It and the result are in the turned axes.
  WallImpact on(const Vector3& normal) const;

 private:
  WallImpact interpolated(const Vector3& normal) const;
  WallImpact estimated(const Vector3& normal) const;

  Matrix3 rotation_;
  Eigen::MatrixXd products_;  // the table, with each column times its G_b; empty for an estimate
  Matrix3 ballistic_conductivity_;
  Tensor4 ballistic_viscosity_;
  bool planar_ = false;
};

}  // namespace viscoheat
