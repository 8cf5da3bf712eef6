// One bundle on its way through the mesh:  v · ∇f + (Γ + s) f = S,  by upwind linear discontinuous elements.
#pragma once

#include "boltzmann/device/bundles.hpp"

namespace viscoheat {

/// The forward or the backward modes of a bundle, with their values. Those stand at each unknown of the mesh and then
/// beyond each corner of its walls: for each part in turn, the lanes.
struct Flight {
  /// The doubles that each lane needs.
  static long places(const Simplices& simplices, int parts) {
    return parts * (simplices.unknowns() + simplices.wall_corners());
  }
  double* at(long unknown, int part) const { return values + (unknown * parts + part) * bundle.lanes(); }
  double* beyond(long corner, int part) const { return at(layout.simplices.unknowns() + corner, part); }

  /// Sets what stands beyond the walls to what they emit.
  void emit(const Emission& emission) const;
  /// Turns the sources at the unknowns into the distribution.
  void fly(std::complex<double> s) const;
  /// Adds what arrives at the walls to a state.
  void absorb(Eigen::MatrixXd& state) const;

  /// v · n × area at a facet, for one vector of lanes.
  template <typename S>
  typename S::Vector flow_through(const Vector3& normal, long lane, int dimension) const {
    typename S::Vector flow = S::load(&bundle.velocity[0][lane]) * (sign * normal[0]);
#pragma GCC unroll 2
    for (int axis = 1; axis < dimension; ++axis) flow += S::load(&bundle.velocity[axis][lane]) * (sign * normal[axis]);
    return flow;
  }

  const MomentLayout& layout;
  const Bundle& bundle;
  double sign;  // 1 is forward, and −1 backward
  int parts;
  double* values;
};

}  // namespace viscoheat
