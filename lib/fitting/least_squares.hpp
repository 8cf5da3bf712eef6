// Least squares for the parameters of several orders at once, under the sum rule.
//
// The normal equations are never formed: conjugate gradients need only the forces of some constants, and the transpose
// of that map. The unknowns are the parameters of all orders in turn, each scaled so that it weighs about the same in
// the forces.
#pragma once

#include <functional>

#include "core/reporter.hpp"
#include "fitting/displacements.hpp"

namespace viscoheat {

class LeastSquares {
 public:
  /// The scales of the unknowns suit `typical`, and any large part of it.
  LeastSquares(std::vector<ConstantSpace> spaces, const Displacements& typical, Reporter& reporter);

  long size() const { return scales_.size(); }
  const ConstantSpace& space(int order) const { return spaces_.at(index_of(order)); }

  /// The problem with only these orbits of one order, as in `ConstantSpace::with_only`.
  LeastSquares with_only(int order, const std::vector<bool>& orbits, const Displacements& typical) const;

  Eigen::VectorXd parameters(const Eigen::VectorXd& unknowns, int order) const;
  Eigen::VectorXd values(const Eigen::VectorXd& unknowns, int order) const;
  /// None for an order that is not fitted.
  template <int Order>
  ForceTerms<Order> terms(const Eigen::VectorXd& unknowns) const {
    if (Order > spaces_.back().order()) return {};
    return space(Order).template terms_of<Order>(values(unknowns, Order));
  }
  Eigen::MatrixXd forces(const Displacements& displacements, const Eigen::VectorXd& unknowns) const;

  /// Whether forces at these displacements leave no combination of the unknowns free.
  bool is_fixed_by(const Displacements& displacements) const;

  /// The best unknowns. The search starts from `start`, which must obey the sum rule.
  Eigen::VectorXd solve(const Displacements& displacements, const Eigen::MatrixXd& forces, Eigen::VectorXd start) const;
  /// The same for forces that are all noise, to some per cent.
  Eigen::VectorXd response(const Displacements& displacements, const Eigen::MatrixXd& noise) const;

 private:
  /// Takes the lengths of the unknowns, of the misfit and of the gradient. The search ends when it is down to 1.
  using Distance = std::function<double(double, double, double)>;

  std::size_t index_of(int order) const { return order - spaces_.front().order(); }
  Eigen::VectorXd gradient(const Displacements& displacements, const Eigen::MatrixXd& misfit) const;
  Eigen::VectorXd with_sum_rule(const Eigen::VectorXd& unknowns) const;
  bool descend(const Displacements& displacements, Eigen::MatrixXd misfit, Eigen::VectorXd& unknowns,
               const Distance& distance, std::string_view task) const;

  Reporter& reporter_;
  std::vector<ConstantSpace> spaces_;   // of orders that follow each other
  std::vector<long> starts_;            // of each among the unknowns
  Eigen::VectorXd scales_;              // parameters over unknowns
  std::vector<SumRuleEntry> sum_rule_;  // for the unknowns
  int sum_rule_count_ = 0;
};

}  // namespace viscoheat
