// The moving modes of a device or a wire, in pairs.
//
// Distributions are scaled so that local equilibrium at δT is `heat` × δT, with `heat` = θ⁰.
#pragma once

#include <complex>

#include "algebra/products.hpp"
#include "boltzmann/device/enclosure.hpp"
#include "boltzmann/moving_modes.hpp"

namespace viscoheat {

/// What moments scatter if they vary as exp(st): kernel · moments − s · inertia · their last rows. The second term goes
/// into the last rows too.
struct InScatterer {
  const Eigen::MatrixXd &kernel, &inertia;

  /// The moments of each part give their columns one after the other.
  Eigen::MatrixXd operator()(const std::vector<MatrixRef>& moments, std::complex<double> s) const;
};

struct SweptModes {
  /// The kernel has `rank_share` of the file's rank. The slow distributions are chosen to suit the enclosure.
  SweptModes(const PhononGas& gas, double rank_share, double tolerance, const Enclosure& enclosure = {});

  long size() const { return heat.size(); }
  /// The unit vector along the velocity, or x for a mode at rest.
  Vector3 direction(long pair) const;

  double specific_heat;
  Eigen::VectorXd heat, rates, frequencies;
  Eigen::MatrixXd velocity;  // of the first mode of each pair, with a column for each axis of the mesh
  Mirrors mirrors;           // those of the gas that take moving pairs to moving ones

  /// The last columns of a basis scatter nothing. Their moments, times `scales`, are these outputs.
  /// The temperature's column is also how heating enters.
  struct Output {
    int parity, column;
  };
  static constexpr Output temperature{0, 0};
  static constexpr Output heat_flux(int axis) { return {1, 2 * axis}; }
  static constexpr Output drift(int axis) { return {1, 2 * axis + 1}; }
  static constexpr Output wire_flux{1, 4};  // its column is also how a gradient along the wire enters
  struct Part {
    Eigen::MatrixXd basis, kernel;
    std::vector<double> scales;
    Eigen::MatrixXd inertia = {};  // as the gas's, between the last columns of the basis

    long place_of(Output output) const { return basis.cols() - std::ssize(scales) + output.column; }
  };
  std::array<Part, 2> parts;   // even, odd
  double local_warming;        // K for each W/m³ of heating, in the modes that do not move
  double local_wire_flux = 0;  // what those modes carry along a wire, for each unit of gradient, W/(m K)

  /// A few distributions that relax slowly, as columns: θ⁰, a wire's shear stresses, and then odd ones that carry heat.
  Eigen::MatrixXd slow;
  Eigen::VectorXd slow_parities;           // 1 for the even ones, and −1 for the odd
  Vector3 conductivity = Vector3::Zero();  // roughly that of the enclosed gas along each axis, W/(m K)

 private:
  void choose_slow(const MovingPart& odd, const Eigen::VectorXd& enclosed_rates, ProblemKind kind);
};

}  // namespace viscoheat
