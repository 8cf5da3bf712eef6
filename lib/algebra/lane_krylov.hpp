// Many small linear systems at once, one in each lane of a vector, by generalised conjugate residuals.
//
// The directions of one solution serve the next with the same matrices. Once they span all that is asked for, a
// solution takes no product at all.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <optional>
#include <vector>

namespace viscoheat {

/// Its vectors are matrices with a row for each lane, of which there are whole vectors.
class LaneKrylov {
 public:
  using Product = std::function<Eigen::MatrixXd(const Eigen::MatrixXd&)>;

  /// It keeps up to `kept` directions between solutions. If the systems are `complex`, the real and the imaginary part
  /// of each entry are neighbouring columns.
  LaneKrylov(long kept, bool complex) : kept_(kept), complex_(complex) {}

  /// The x for which each lane of `apply(x)` differs from `right` by that lane's tolerance, as a share of its norm.
  /// None if thousands of products do not find it.
  std::optional<Eigen::MatrixXd> solve(const Product& apply, Eigen::MatrixXd right, const Eigen::VectorXd& tolerances);

  /// The directions that a solution may add to those that are kept, before it starts afresh.
  static constexpr long most_added = 80;

 private:
  /// In each lane, the images are orthonormal or zero.
  struct Direction {
    Eigen::MatrixXd step, image;
  };
  void add(Direction direction);

  long kept_;
  bool complex_;
  std::vector<Direction> directions_;
};

}  // namespace viscoheat
