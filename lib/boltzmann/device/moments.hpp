// All that is stored of a distribution in a device, as one vector.
#pragma once

#include "boltzmann/device/plane_modes.hpp"
#include "boltzmann/device/triangles.hpp"

namespace viscoheat {

/// Says where each part is in such a vector, and what the walls are like.
class MomentLayout {
 public:
  MomentLayout(const PlaneModes& gas, const Triangles& triangles);

  long size() const { return starts_[4]; }
  /// The moments of one parity, as a matrix with a column for each unknown of the mesh.
  long moments(int parity) const { return starts_.at(parity); }
  /// What arrives at one end of a wall, as the temperature of a black body that would send as much.
  long arriving(int wall, int end) const { return starts_[2] + 2L * wall + end; }
  /// What arrives there in each pair of modes; only for mirrors.
  long mirrored(int wall, int end) const {
    return starts_[3] + (2L * triangles.walls[wall].mirror_index + end) * gas.size();
  }

  /// What each pair's kernel makes of the moments of one parity.
  Eigen::MatrixXd scattered(const Eigen::VectorXd& state, int parity) const;
  /// Its value at each unknown of the mesh.
  Eigen::VectorXd output(const Eigen::VectorXd& state, PlaneModes::Output which) const;
  /// The temperature at which a wall sends back what has arrived.
  double returned(const Eigen::VectorXd& state, int wall, int end) const {
    return triangles.walls[wall].kind == Triangles::Wall::diffuse ? state[arriving(wall, end)] : 0;
  }

  const PlaneModes& gas;
  const Triangles& triangles;
  const SlowFluxes fluxes;
  /// For each wall: Σ θ⁰² max(v · n, 0) times its length, and a mirror's images of the pairs.
  std::vector<double> emittance;
  std::vector<const std::vector<int>*> images;

 private:
  std::array<long, 5> starts_ = {};
};

/// What drives a device, beside what the distribution itself scatters and reflects.
struct HeatSources {
  Eigen::VectorXd heating;   // over the specific heat, in K/s, at each unknown
  Eigen::VectorXd walls;     // the temperature that each end of each wall emits at, or adds to what passes it
  double wire_gradient = 0;  // the fall of temperature along a wire, K/m
};

}  // namespace viscoheat
