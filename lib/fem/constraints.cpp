#include "fem/constraints.hpp"

#include <algorithm>
#include <utility>

#include "algebra/products.hpp"

namespace viscoheat::fem {
namespace {

constexpr double same_wall = 0.94;  // cos 20°

/// An orthonormal basis of what is perpendicular to the first field and the forbidden directions. It keeps coordinate
/// axes where it can.
Eigen::MatrixXd free_directions(const std::vector<Eigen::VectorXd>& forbidden, int fields, int kept) {
  Eigen::MatrixXd projector = Eigen::MatrixXd::Zero(fields, fields), basis(fields, 0);
  for (int field = 1; field < kept; ++field) projector(field, field) = 1;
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
  std::vector<bool> first_held(nodes_);
  for (const auto& entry : forbidden_) {
    const Eigen::VectorXd& direction = entry.second;
    if (direction[0] != 0) {
      first_held[root(entry.first)] = true;
      continue;
    }
    std::vector<Eigen::VectorXd>& known = sums[tied_.root(entry.first)];
    const auto alike = std::find_if(known.begin(), known.end(), [&](const auto& sum) {
      return std::abs(sum.dot(direction)) > same_wall * sum.norm();
    });
    if (alike == known.end())
      known.push_back(direction);
    else
      *alike += std::copysign(1.0, alike->dot(direction)) * direction;
  }
  std::vector<int> column_of_first(nodes_), column_of_rest(nodes_);
  std::vector<Eigen::Triplet<double>> entries;
  int columns = 0;
  for (int node = 0; node < nodes_; ++node) {
    if (!first_held[root(node)]) {
      if (root(node) == node) column_of_first[node] = columns++;
      entries.emplace_back(node * fields_, column_of_first[root(node)], 1);
    }
    const int owner = tied_.root(node), kept = kept_[owner];
    const Eigen::MatrixXd free = sums.contains(owner)
                                     ? free_directions(sums.at(owner), fields_, kept)
                                     : Eigen::MatrixXd(Eigen::MatrixXd::Identity(fields_, kept).rightCols(kept - 1));
    if (owner == node) column_of_rest[node] = std::exchange(columns, columns + static_cast<int>(free.cols()));
    for (int column = 0; column < free.cols(); ++column)
      for (int field = 1; field < fields_; ++field)
        if (free(field, column) != 0)
          entries.emplace_back(node * fields_ + field, column_of_rest[owner] + column, free(field, column));
  }
  return sparse::from_entries(entries, nodes_ * fields_, columns);
}

}  // namespace viscoheat::fem
