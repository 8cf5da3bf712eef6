#include "fem/constraints.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace viscoheat::fem {
namespace {

constexpr double same_wall = 0.94;  // cos 20°

/// An orthonormal basis of what is perpendicular to the forbidden directions. It keeps coordinate axes where it can.
Eigen::MatrixXd free_directions(const std::vector<Eigen::VectorXd>& forbidden, int fields) {
  Eigen::MatrixXd projector = Eigen::MatrixXd::Identity(fields, fields), basis(fields, 0);
  const auto take_out = [&](const Eigen::VectorXd& direction) { projector -= direction * direction.transpose(); };
  for (const Eigen::VectorXd& direction : forbidden)
    if (const Eigen::VectorXd rest = projector * direction.normalized(); rest.norm() > 0.1) take_out(rest.normalized());
  for (long axis = 0; projector.diagonal().maxCoeff(&axis) > 0.1;) {
    basis.conservativeResize(fields, basis.cols() + 1);
    basis.rightCols<1>() = projector.col(axis).normalized();
    take_out(basis.rightCols<1>());
  }
  return basis;
}

}  // namespace

DisjointSets::DisjointSets(long size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

int DisjointSets::root(int member) const {
  while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
  return member;
}

void DisjointSets::join(int a, int b) {
  const int first = root(a), second = root(b);
  parents_[std::max(first, second)] = std::min(first, second);
}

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
  const Eigen::MatrixXd all = Eigen::MatrixXd::Identity(fields_, fields_);
  std::vector<int> first_column(nodes_);
  std::vector<Eigen::Triplet<double>> entries;
  int columns = 0;
  for (int node = 0; node < nodes_; ++node) {
    const Eigen::MatrixXd free = sums.contains(root(node)) ? free_directions(sums.at(root(node)), fields_) : all;
    if (root(node) == node) first_column[node] = std::exchange(columns, columns + static_cast<int>(free.cols()));
    for (int column = 0; column < free.cols(); ++column)
      for (int field = 0; field < fields_; ++field)
        if (free(field, column) != 0)
          entries.emplace_back(node * fields_ + field, first_column[root(node)] + column, free(field, column));
  }
  Sparse basis(nodes_ * fields_, columns);
  basis.setFromTriplets(entries.begin(), entries.end());
  return basis;
}

}  // namespace viscoheat::fem
