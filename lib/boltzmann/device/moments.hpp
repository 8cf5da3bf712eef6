// All that is stored of a distribution in a device, as one vector.
#pragma once

#include "boltzmann/device/simplices.hpp"
#include "boltzmann/device/swept_modes.hpp"

namespace viscoheat {

/// Says where each part is in such a vector, and what the walls are like.
class MomentLayout {
 public:
  MomentLayout(const SweptModes& gas, const Simplices& simplices);

  long size() const { return starts_[4]; }
  /// The moments of one parity, as a matrix with a column for each unknown of the mesh.
  auto moments(auto& state, int parity) const {
    return Eigen::MatrixXd::Map(&state[starts_.at(parity)], gas.parts.at(parity).basis.cols(), simplices.unknowns());
  }
  /// What arrives at one corner of a wall, as the temperature of a black body that would send as much.
  long arriving(int wall, int corner) const { return starts_[2] + simplices.dimension * wall + corner; }
  /// What arrives there in each pair of modes; only for mirrors.
  long mirrored(int wall, int corner) const {
    return starts_[3] + (simplices.dimension * simplices.walls[wall].mirror_index + corner) * gas.size();
  }

  /// Its value at each unknown of the mesh.
  Eigen::VectorXd output(const Eigen::VectorXd& state, SweptModes::Output which) const;
  /// The temperature at which a wall sends back what has arrived.
  double returned(const Eigen::VectorXd& state, int wall, int corner) const {
    return simplices.walls[wall].scattering() * state[arriving(wall, corner)];
  }

  const SweptModes& gas;
  const Simplices& simplices;
  const SlowFluxes fluxes;
  /// For each wall: Σ θ⁰² max(v · n, 0) times its area, and a mirror's images of the pairs.
  std::vector<double> emittance;
  std::vector<const std::vector<int>*> images;

 private:
  std::array<long, 5> starts_ = {};
};

/// What drives a device, beside what the distribution itself scatters and reflects.
struct HeatSources {
  Eigen::VectorXd heating;   // over the specific heat, in K/s, at each unknown
  Eigen::VectorXd walls;     // the temperature that each corner of each wall emits at, or adds to what passes it
  double wire_gradient = 0;  // the fall of temperature along a wire, K/m
};

}  // namespace viscoheat
