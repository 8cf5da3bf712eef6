#include "fem/constraints.hpp"

#include <algorithm>
#include <utility>

#include "algebra/products.hpp"

namespace viscoheat::fem {
namespace {

constexpr double same_wall = 0.94;  // cos 20°

/// An orthonormal basis of what is perpendicular to the forbidden directions. It keeps coordinate axes where it can.
Eigen::MatrixXd free_directions(const std::vector<Eigen::VectorXd>& forbidden, int fields, int kept) {
  Eigen::MatrixXd projector = Eigen::MatrixXd::Zero(fields, fields), basis(fields, 0);
  for (int field = 0; field < kept; ++field) projector(field, field) = 1;
  const auto take_out = [&](const Eigen::VectorXd& direction) { projector -= outer_product(direction, direction); };
  for (const Eigen::VectorXd& direction : forbidden)
    if (const Eigen::VectorXd rest = product(projector, direction); rest.norm() > 0.1 * direction.norm())
      take_out(rest.normalized());
  for (long axis = 0; projector.diagonal().maxCoeff(&axis) > 0.1;) {
    const Eigen::VectorXd direction = Eigen::VectorXd(projector.col(axis)).normalized();
    basis.conservativeResize(fields, basis.cols() + 1);
    basis.col(basis.cols() - 1) = direction;
    take_out(direction);
  }
  return basis;
}

}  // namespace

Sparse Constraints::basis() const {
  std::map<int, std::vector<Eigen::VectorXd>> sums;  // by root
  for (const auto& entry : forbidden_) {
    const Eigen::VectorXd& direction = entry.second;
    std::vector<Eigen::VectorXd>& known = sums[root(entry.first)];
    const auto alike = std::find_if(known.begin(), known.end(), [&](const auto& sum) {
      return std::abs(sum.dot(direction)) > same_wall * sum.norm();
    });
    if (alike == known.end())
      known.push_back(direction);
    else
      *alike += std::copysign(1.0, alike->dot(direction)) * direction;
  }
  std::vector<int> first_column(nodes_);
  std::vector<Eigen::Triplet<double>> entries;
  int columns = 0;
  for (int node = 0; node < nodes_; ++node) {
    const int kept = kept_[root(node)];
    const Eigen::MatrixXd free = sums.contains(root(node)) ? free_directions(sums.at(root(node)), fields_, kept)
                                                           : Eigen::MatrixXd(Eigen::MatrixXd::Identity(fields_, kept));
    if (root(node) == node) first_column[node] = std::exchange(columns, columns + static_cast<int>(free.cols()));
    for (int column = 0; column < free.cols(); ++column)
      for (int field = 0; field < fields_; ++field)
        if (free(field, column) != 0)
          entries.emplace_back(node * fields_ + field, first_column[root(node)] + column, free(field, column));
  }
  return sparse::from_entries(entries, nodes_ * fields_, columns);
}

}  // namespace viscoheat::fem
