// A few distributions on which the Boltzmann equation is projected, with the collisions between them.
#pragma once

#include <functional>
#include <vector>

#include "algebra/products.hpp"

namespace viscoheat {

/// Orthonormal columns with a row for each pair of modes. They may stand for even distributions, odd ones, or both.
class Subspace {
 public:
  /// Γ and the bases of the in-scattering, as in PhononGas. They must outlive this. A basis that is not needed is null.
  Subspace(const Eigen::VectorXd& rates, const Eigen::MatrixXd* even_basis, const Eigen::MatrixXd* odd_basis)
      : mode_rates_(rates), bases_{even_basis, odd_basis}, columns_(rates.size(), 0) {}

  /// Appends the main directions of what the candidates hold beyond the columns, down to `least_share` of the largest,
  /// and returns their number. The default is what rounding allows. A lone first candidate keeps its direction.
  long extend(Eigen::MatrixXd candidates, double least_share = 3e-7);

  long size() const { return columns_.cols(); }
  const Eigen::MatrixXd& columns() const { return columns_; }
  /// The overlaps of the even or the odd basis with the columns.
  const Eigen::MatrixXd& moments(bool odd) const { return moments_.at(odd); }
  /// Ω between the columns, for a kernel of that parity.
  Eigen::MatrixXd collisions(bool odd, const Eigen::MatrixXd& kernel) const;
  /// Brings columnsᵀ · diag(weights) · columns up to date, where `matrix` has it for the first few columns.
  void complete(Eigen::MatrixXd& matrix, const Eigen::VectorXd& weights) const;

 private:
  const Eigen::VectorXd& mode_rates_;
  std::array<const Eigen::MatrixXd*, 2> bases_;
  Eigen::MatrixXd columns_, rates_;
  std::array<Eigen::MatrixXd, 2> moments_;
};

/// For candidates that count alike, whatever their lengths. A column of zeros stays so.
Eigen::MatrixXd unit_columns(Eigen::MatrixXd columns);

using Matrices = std::vector<Eigen::MatrixXd>;
/// The sum of `body(first row, count)` over all rows, in pieces that fit in the cache. Threads do not change it.
Matrices summed_over_rows(long rows, const std::function<Matrices(long first, long count)>& body);
/// leftᵀ · right, summed in that way.
Eigen::MatrixXd tall_overlaps(const MatrixRef& left, const MatrixRef& right);

}  // namespace viscoheat
