// The spread of a crystal's free paths: its modes in groups, each within a factor of √10 in |v|τ.
//
// Under a gradient a mode is displaced by vτ + δ, where δ is what the other modes scatter into it.
#pragma once

#include "relaxon/relaxons.hpp"
#include "transport/material.hpp"

namespace viscoheat {

struct PathGroup {
  double flux;           // Σ a² |v|, W/(m² K)
  double lifetime;       // τ, as a mean that is weighted as `single_mode` is, s
  Matrix3 single_mode;   // Σ a² τ v vᵀ, W/(m K)
  Matrix3 inscattering;  // Σ a² v δᵀ: with the last, the group's part in κ
  Matrix3 collective;    // Σ a² δ δᵀ / τ, W/(m K)

  Tensor4 focusing = {};  // the mean of v̂ v̂ v̂ v̂, weighted as `single_mode` is; zero if it is not known

  /// How much more of its heat flies along this unit vector than an ellipsoid would have it. Cubic crystals focus their
  /// phonons along some axes, and this is the part of degree four.
  double crowding(const Vector3& direction) const;
  PathGroup turned(const Matrix3& rotation) const;
  /// In m.
  double path() const { return single_mode.trace() / flux; }
};

/// The middle of each group's free paths, in m.
const std::vector<double>& tabulated_paths();

/// What `Material::path_groups` holds. It is empty if the spectrum lacks the modes' responses.
Eigen::MatrixXd path_groups_of(const Phonons& phonons, const Spectrum& spectrum);

/// The groups that carry heat, scaled so that together they carry the material's κ. A material without them gets a
/// guess: a smooth spread with its own κ, K_S and share of drift.
std::vector<PathGroup> path_groups(const Material& material);

/// G_b along a unit normal, in W/(m² K), if each group is an isotropic gas that is stretched to its κ.
double ballistic_conductance(const std::vector<PathGroup>& groups, const Vector3& normal);

}  // namespace viscoheat
