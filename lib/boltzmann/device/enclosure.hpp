// A rough measure of how often the walls of a plane region stop a mode. It guides the solver, and enters no result.
#pragma once

#include "boltzmann/device/triangles.hpp"
#include "boltzmann/phonon_gas.hpp"

namespace viscoheat {

struct Enclosure {
  /// No walls at all.
  Enclosure() = default;
  explicit Enclosure(const Triangles& triangles);

  /// The walls that are met along this flight, in m. For a velocity it is a rate.
  double encounters(const Eigen::Vector2d& flight) const;
  /// About the distance from wall to wall, in m. Infinite without walls.
  double width() const;
  /// The gas's rates, with that of the walls added. Its last two axes are the plane's.
  Eigen::VectorXd rates_in(const PhononGas& gas) const;

  // Each is a unit normal over a width: of walls that face alike, and of the lanes that a periodic cell may leave open.
  std::vector<Eigen::Vector2d> walls, lanes;
};

}  // namespace viscoheat
