// The Boltzmann equation in a layer, on a small basis of distributions, solved exactly in depth.
//
// In coordinates in which the speed downwards is one, and with X the velocity along k and M the identity of the modes,
//     w′ + ikX w + (sM + Ω_u) u = heating,    u′ + ikX u + (sM + Ω_w) w = 0.
// With one family, u and w are the even and the odd part. With two they change places in the second family. Then ikX
// stands beside Ω instead, and the eigenproblem has half the size. A face at θ emits u ± w = aθ.
//
// A contact that gives all modes one chance to cross is such a face behind a resistance, which the stack adds. Any
// other has the same resistance, and a face that sends more of its heat into the modes that cross well.
#pragma once

#include "layer/ports.hpp"

namespace viscoheat {

/// The first coordinate is along a.
struct LayerEquations {
  Eigen::MatrixXd identity, along;  // M and X
  Eigen::MatrixXd of_u, of_w;       // Ω
  bool mirrored;                    // there are two families
  double heat;                      // the length of a, whose square is twice the ballistic conductance
  /// For each setting of the contacts, t·a/heat at the top and at the bottom. It is empty where t is one number.
  std::vector<std::array<Eigen::VectorXd, 2>> crossings = {};

  long size() const { return identity.rows(); }
};

/// The solutions that vary exponentially with depth, at one k and s.
class LayerWaves {
 public:
  /// How much of each wave a unit heat flux sets up.
  struct Flow {
    Eigen::VectorXcd amplitudes;
    double absorbed;  // the share of the flux that is absorbed in the volume: 0 or 1
    Complex impedance;
  };

  LayerWaves(const LayerEquations& equations, const LayerShape& shape, double k, Complex s);

  Flow flow(Load load, std::size_t setting) const;
  /// Under each of the shape's loads, for one setting of the contacts after the other.
  Ports ports() const;
  /// Two columns: u above w at this depth, and their slopes.
  Eigen::MatrixXcd at(const Flow& flow, double depth) const;
  /// The length in which the slowest wave dies, in m.
  double reach() const { return 1 / decay_.real().minCoeff(); }

 private:
  void find_mirrored_waves(const Eigen::MatrixXcd& on_u, const Eigen::MatrixXcd& on_w);
  void find_any_waves(const Eigen::MatrixXcd& generator);
  /// The probe's reading of a flow.
  Complex mean_temperature(const Flow& flow) const;

  const LayerEquations& equations_;
  LayerShape shape_;
  // The first half of the waves dies away from the top, and the second from the bottom, each as exp(−decay · distance).
  Eigen::VectorXcd decay_;
  Eigen::MatrixXcd waves_;
  Eigen::VectorXcd driven_;  // what follows the absorbed light, at the top
};

}  // namespace viscoheat
