// What holds a gas: the kind of problem, and how the walls lie to its flights, its mirror planes and the periods.
#pragma once

#include "boltzmann/device/mirror_group.hpp"

namespace viscoheat {

/// The axes of a device's gas begin with those of the mesh. The first axis of a wire's gas leads along the wire, and
/// the mesh is its cross-section.
enum class ProblemKind { device, wire };

/// A rough measure of how often the walls stop a mode. It only guides the solver.
struct Enclosure {
  /// A plane device with no walls at all.
  Enclosure() = default;
  Enclosure(ProblemKind kind, const Simplices& simplices);

  /// The axis of the gas that is the first of the mesh.
  int first_axis() const { return kind == ProblemKind::wire ? 1 : 0; }
  /// That of the first mode of a pair, along the axes of the mesh.
  Vector3 velocity_of(const PhononGas& gas, long pair) const;
  /// The walls that are met along this flight, in m. For a velocity it is a rate.
  double encounters(const Vector3& flight) const;
  /// About the distance from wall to wall, in m. Infinite without walls.
  double width() const;
  /// The gas's rates, with that of the walls added, and the slowest of the problem.
  Eigen::VectorXd rates_in(const PhononGas& gas) const;

  ProblemKind kind = ProblemKind::device;
  int dimension = 2;  // of the mesh
  // Each is a unit normal over a width: of walls that face alike, and of the lanes that a periodic cell may leave open.
  std::vector<Vector3> walls, lanes;
  /// The range of the rates |s| at which a problem varies as exp(st), in 1/s. Zero for a steady one.
  double slowest = 0, fastest = 0;
  bool resisting = false;       // a contact has a conductance, or leads to a conductor
  std::vector<double> cutoffs;  // of the low passes, in rad/s
};

/// The mirror planes of the mesh along which a diffuse wall or an open lane runs, and their images in the walls that
/// are mirrors.
std::vector<Vector3> grazed_normals(const PhononGas& gas, const Simplices& simplices, const Enclosure& enclosure);

/// Whether a periodic device has a wall that stands in the way of flights along a period.
bool casts_endless_shadows(const Simplices& simplices);

}  // namespace viscoheat
