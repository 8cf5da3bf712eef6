#include "relaxon/representations.hpp"

#include <algorithm>
#include <random>

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "relaxon/mulliken.hpp"

namespace viscoheat {
namespace {

/// table(g, h) is the index of the product g h.
Eigen::MatrixXi multiplication_table(const std::vector<LaueOperation>& group) {
  const auto order = static_cast<long>(group.size());
  Eigen::MatrixXi table(order, order);
  for (long n = 0; n < table.size(); ++n) {
    const Matrix3 product = group[n % order].cartesian * group[n / order].cartesian;
    const auto same = [&](const LaueOperation& operation) { return (operation.cartesian - product).norm() < 0.01; };
    table(n) = static_cast<int>(std::find_if(group.begin(), group.end(), same) - group.begin());
  }
  return table;
}

/// A generic symmetric mixture of multiplications from the right. It commutes with multiplication from the left,
/// so each of its eigenspaces carries one real irreducible representation, and all of them occur.
Eigen::MatrixXd generic_commuting_matrix(const Eigen::MatrixXi& table) {
  std::mt19937 random(1);
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(table.rows(), table.rows());
  for (long h = 0; h < table.rows(); ++h) {
    const double weight = static_cast<double>(random()) / std::mt19937::max();
    for (long g = 0; g < table.rows(); ++g) matrix(table(g, h), g) += weight;
  }
  return matrix + matrix.transpose();
}

Eigen::VectorXd characters_of(const Representation& representation) {
  Eigen::VectorXd characters(representation.matrices.size());
  for (long g = 0; g < characters.size(); ++g) characters[g] = representation.matrices[g].trace();
  return characters;
}

Representation carried_by(const Eigen::MatrixXd& space, const Eigen::MatrixXi& table,
                          const std::vector<LaueOperation>& group) {
  Representation representation;
  for (long g = 0; g < table.rows(); ++g) {
    Eigen::MatrixXd moved(space.rows(), space.cols());
    for (long h = 0; h < moved.rows(); ++h) moved.row(h) = space.row(table(g, h));
    representation.matrices.emplace_back(overlaps(moved, space));
    if (group[g].cartesian.trace() < -2.9) representation.parity = representation.matrices.back().trace() > 0 ? 1 : -1;
  }
  const Eigen::VectorXd characters = characters_of(representation);
  const bool complex = characters.squaredNorm() > 1.5 * static_cast<double>(group.size());
  representation.partners = representation.dimension() / (complex ? 2 : 1);
  representation.name = mulliken_symbol(group, characters) + (representation.parity > 0 ? "g" : "u");
  return representation;
}

}  // namespace

std::vector<Representation> representations_of(const std::vector<LaueOperation>& group) {
  const Eigen::MatrixXi table = multiplication_table(group);
  const Eigensystem system = eigensystem(generic_commuting_matrix(table));
  std::vector<Representation> found;
  for (long begin = 0, end = 0; begin < system.values.size(); begin = end) {
    while (end < system.values.size() && system.values[end] - system.values[begin] < 1e-9) ++end;
    const Eigen::MatrixXd space = system.vectors.middleCols(begin, end - begin);
    Representation candidate = carried_by(range_of(outer_product(space, space)), table, group);
    const auto same = [&](const auto& known) { return (characters_of(known) - characters_of(candidate)).norm() < 0.1; };
    if (std::none_of(found.begin(), found.end(), same)) found.push_back(std::move(candidate));
  }
  std::sort(found.begin(), found.end(), [](const Representation& a, const Representation& b) {
    return std::tie(b.parity, a.name) < std::tie(a.parity, b.name);
  });
  return found;
}

}  // namespace viscoheat
