// The function whose contours are the streamlines of a plane heat flux.
#pragma once

#include "fem/space.hpp"

namespace viscoheat {

/// ψ with Q = (∂ψ/∂y, −∂ψ/∂x) as nearly as may be: ∫ ∇w·∇ψ = ∫ (Qˣ ∂_y w − Qʸ ∂_x w). Its least value is zero.
/// The space must be plane and of one region, and must outlive this.
class StreamFunction {
 public:
  explicit StreamFunction(const fem::Space& space);

  /// `flux` has Qˣ and Qʸ for each node in turn, as an Output has.
  Eigen::VectorXd of_flux(const Eigen::VectorXd& flux) const;
  /// `load` has the right-hand side above, for the shape function w of each node.
  Eigen::VectorXd of_load(const Eigen::VectorXd& load) const;

 private:
  const fem::Space& space_;
  sparse::Factorised<double> solve_;
};

}  // namespace viscoheat
