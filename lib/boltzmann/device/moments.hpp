// All that is stored of a distribution in a device, as one vector.
//
// A distribution that varies as exp(st) with a complex s has two such vectors, its real and its imaginary part. So a
// state is a matrix with a column for each part, and so is all that follows from it.
#pragma once

#include "boltzmann/device/crossings.hpp"
#include "boltzmann/device/slow_fluxes.hpp"

namespace viscoheat {

/// What the corners of the walls send in, as temperatures: into all modes alike, and into each by its chance to cross.
struct Emission {
  Eigen::MatrixXd alike, chosen;
};

/// Says where each part is in such a vector, and what the walls are like.
class MomentLayout {
 public:
  MomentLayout(const SweptModes& gas, const Simplices& simplices);

  long size() const { return starts_[3]; }
  /// The moments of one parity, as a matrix with a column for each unknown of the mesh.
  auto moments(auto& state, int parity, long part) const {
    return Eigen::MatrixXd::Map(&state(starts_.at(parity), part), gas.parts.at(parity).basis.cols(),
                                simplices.unknowns());
  }
  std::vector<MatrixRef> moments_in_parts(const Eigen::MatrixXd& state, int parity) const {
    if (state.cols() == 1) return {moments(state, parity, 0)};
    return {moments(state, parity, 0), moments(state, parity, 1)};
  }
  /// What arrives at one corner of a wall, as the temperature of a black body that would send as much.
  long arriving(int wall, int corner) const { return starts_[2] + simplices.dimension * wall + corner; }
  /// The same for what crosses there. Where all modes have one chance, it is that very entry.
  long crossing(int wall, int corner) const {
    return arriving(wall, corner) + (crossings[wall].chances ? simplices.wall_corners() : 0);
  }

  /// Its value at each unknown of the mesh.
  Eigen::VectorXd output(const Eigen::MatrixXd& state, SweptModes::Output which, long part = 0) const;
  /// The `crossing` of each corner.
  Eigen::MatrixXd crossed(const Eigen::MatrixXd& state) const;
  /// The share of what arrives that a wall sends back in all directions.
  double returned_share(int wall) const;
  /// The power that a wall passes for each kelvin between what is beyond it and what crosses, in W/K.
  double passed_power(int wall) const { return gas.specific_heat * emittance[wall] * crossings[wall].share; }
  /// `beyond` has the temperature behind each corner of a contact.
  Emission emission(const Eigen::MatrixXd& state, const Eigen::MatrixXd& beyond) const;

  const SweptModes& gas;
  const Simplices& simplices;
  const SlowFluxes fluxes;
  const Mirrors mirrors;          // those that are walls
  std::vector<double> emittance;  // of each wall: Σ θ⁰² max(v · n, 0) times its area
  std::vector<Crossing> crossings;

 private:
  std::array<long, 4> starts_ = {};
};

/// What drives a crystal, beside what the distribution itself scatters and reflects. It is all real.
struct HeatSources {
  Eigen::VectorXd heating;     // over the specific heat, in K/s, at each unknown
  Eigen::VectorXd added;       // the temperature that each corner of each wall adds to what it emits
  double wire_gradient = 0;    // the fall of temperature along a wire, K/m
  Eigen::VectorXd baths = {};  // the temperature of the bath behind each corner; may be empty
};

}  // namespace viscoheat
