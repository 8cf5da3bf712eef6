// The weak form of the viscous heat equations, and of Fourier's as the case without a drift.
//
// The unknowns are θ = T − T̄ and u, and their test functions w and v. The equation for energy is taken times −1
// and that for momentum times T̄, which makes the system symmetric and quasi-definite.
#pragma once

#include <memory>

#include "fem/assembly.hpp"
#include "transport/medium.hpp"
#include "transport/wall_impacts.hpp"

namespace viscoheat {

inline constexpr int heat_field = 0;
inline int drift_field(int axis) { return 1 + axis; }

/// Those of one material. About an axis, the medium's axes are r, z and the azimuth.
struct Equations {
  Medium medium;  // in the device's axes, with the κ that multiplies ∇T
  int dimension;
  int drift_axes;  // 0 for Fourier's law
  bool axisymmetric = false;
  std::shared_ptr<const WallImpacts> impacts = {};  // of a crystal, if its device has a use for them
  Matrix3 open = Matrix3::Zero();                   // the `open_directions` of kinetic walls

  int fields() const { return 1 + drift_axes; }

  fem::Form stiffness() const;
  fem::Form mass() const;
  /// A positive measure of size, for errors. `extent` is that of the device.
  fem::Form energy(double extent) const;
  /// The stress that a wall with this normal puts on the drift along it, in Pa s/m. Without a slip length the wall is
  /// kinetic.
  Matrix3 wall_friction(const Vector3& normal, std::optional<double> slip_length) const;
  /// The thickness of the layer in which the drift comes to rest at a wall with this normal, in m.
  double wall_layer(const Vector3& normal) const;

  /// A component ∂_j uⁱ of the drift's gradient.
  struct Shear {
    int i, j;
    fem::Term term;
  };
  std::vector<Shear> shears() const;
};

}  // namespace viscoheat
