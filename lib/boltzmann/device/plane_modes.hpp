// The moving modes of a device or a wire, which is uniform along z, in pairs that are sorted by direction.
//
// Distributions are scaled so that local equilibrium at δT is `heat` × δT, with `heat` = θ⁰.
#pragma once

#include "boltzmann/device/enclosure.hpp"
#include "boltzmann/moving_modes.hpp"

namespace viscoheat {

struct PlaneModes {
  /// The last two axes of `gas` are x and y here. If it has three, the first leads along a wire.
  /// The kernel has `rank_share` of the file's rank. The slow distributions are chosen to suit the enclosure.
  PlaneModes(const PhononGas& gas, double rank_share, double tolerance, const Enclosure& enclosure = {});

  long size() const { return heat.size(); }
  /// For each pair, the one that a wall with this unit normal reflects it into. Fails if that is no mirror.
  const std::vector<int>& mirror_images(double normal_x, double normal_y) const;

  double specific_heat;
  Eigen::VectorXd heat, rates, vx, vy;
  std::vector<double> angles;  // of the first mode of each pair, ascending from 0 to π

  /// The last columns of a basis scatter nothing. Their moments, times `scales`, are these outputs.
  /// The temperature's column is also how heating enters.
  struct Output {
    int parity, column;
  };
  static constexpr Output temperature{0, 0};
  static constexpr std::array<Output, 2> heat_flux = {{{1, 0}, {1, 1}}}, drift = {{{1, 2}, {1, 3}}};
  static constexpr Output wire_flux{1, 4};  // its column is also how a gradient along the wire enters
  struct Part {
    Eigen::MatrixXd basis, kernel;
    std::vector<double> scales;
  };
  std::array<Part, 2> parts;   // even, odd
  double local_warming;        // K for each W/m³ of heating, in the modes that do not move
  double local_wire_flux = 0;  // what those modes carry along a wire, for each unit of gradient, W/(m K)

  /// A few distributions that relax slowly, as columns: θ⁰, a wire's shear stresses, and then odd ones that carry heat.
  Eigen::MatrixXd slow;
  long even_slow;
  int parity_of_slow(long column) const { return column < even_slow ? 0 : 1; }
  std::array<double, 2> conductivity;  // roughly that of the enclosed gas along x and y, W/(m K)

 private:
  void choose_slow(const MovingPart& odd, const Eigen::VectorXd& enclosed_rates);

  Mirrors mirrors_;
};

/// Sums over the modes of (v · n) × the products of two slow distributions, for any normal n.
class SlowFluxes {
 public:
  explicit SlowFluxes(const PlaneModes& gas);

  /// Over all modes, and over those that leave through a surface with this normal.
  Eigen::MatrixXd net(double normal_x, double normal_y) const;
  Eigen::MatrixXd outgoing(double normal_x, double normal_y) const;

 private:
  bool like_parity(long entry) const {
    return gas_.parity_of_slow(entry % count_) == gas_.parity_of_slow(entry / count_);
  }

  const PlaneModes& gas_;
  long count_;
  std::array<Eigen::MatrixXd, 2> sums_;  // for vˣ and vʸ: a column for the pairs before each
};

}  // namespace viscoheat
