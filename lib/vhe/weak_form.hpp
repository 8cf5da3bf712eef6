// The weak form of the viscous heat equations, and of Fourier's as the case without a drift.
//
// The unknowns are θ = T − T̄ and u, and their test functions w and v. The equation for energy is taken times −1
// and that for momentum times T̄, which makes the system symmetric and quasi-definite.
#pragma once

#include "fem/assembly.hpp"
#include "transport/medium.hpp"

namespace viscoheat {

inline constexpr int heat_field = 0;
inline int drift_field(int axis) { return 1 + axis; }

/// Those of one material. About an axis, the medium's axes are r, z and the azimuth.
struct Equations {
  Medium medium;  // in the device's axes, with the κ that multiplies ∇T
  int dimension;
  int drift_axes;  // 0 for Fourier's law
  bool axisymmetric = false;
  Vector3 ballistic = Vector3::Zero();  // K_S along each axis, W/(m² K); 0 if it is not known

  int fields() const { return 1 + drift_axes; }

  fem::Form stiffness() const;
  fem::Form mass() const;
  /// A positive measure of size, for errors. `extent` is that of the device.
  fem::Form energy(double extent) const;
  /// The friction of a wall with this normal and slip length, over the fields.
  Eigen::MatrixXd wall_friction(const Vector3& normal, double slip_length) const;
  /// The thickness of the layer in which the drift comes to rest at a wall with this normal, in m.
  double wall_layer(const Vector3& normal) const;
};

/// The equations of each region of a device.
struct Law {
  int fields;  // of each node; an ordinary conductor uses only the first
  std::vector<Equations> regions;

  fem::Forms stiffness() const;
  fem::Forms mass() const;
  fem::Forms energy(double extent) const;
  /// For each field, the first whose equation is nearly its own. In a cubic crystal all of the drift's are.
  std::vector<int> first_alike() const;
};

}  // namespace viscoheat
