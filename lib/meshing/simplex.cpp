#include "meshing/simplex.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "algebra/gauss_rule.hpp"

namespace viscoheat::fem {

Lagrange::Lagrange(int dimension, int order) : dimension_(dimension), order_(order) {
  for (int c = 0; c <= (dimension > 2 ? order : 0); ++c)
    for (int b = 0; b <= (dimension > 1 ? order - c : 0); ++b)
      for (int a = 0; a <= order - b - c; ++a) lattice_.emplace_back(order - a - b - c, a, b, c);
}

std::vector<Barycentric> Lagrange::points() const {
  std::vector<Barycentric> all(size());
  for (int node = 0; node < size(); ++node) all[node] = point(node);
  return all;
}

// Silvester's formula: the function of the node α is Π_k Π_{j < α_k} (order λ_k − j) / (j + 1).
Shapes Lagrange::at(const Barycentric& point) const {
  Eigen::Matrix4Xd factor(4, order_ + 1), slope(4, order_ + 1);
  for (int k = 0; k < 4; ++k) {
    factor(k, 0) = 1;
    slope(k, 0) = 0;
    for (int j = 0; j < order_; ++j) {
      const double next = (order_ * point[k] - j) / (j + 1);
      slope(k, j + 1) = slope(k, j) * next + factor(k, j) * order_ / (j + 1);
      factor(k, j + 1) = factor(k, j) * next;
    }
  }
  Shapes shapes = Shapes::Zero(size(), 4);
  for (int node = 0; node < size(); ++node) {
    const auto product = [&](int differentiated) {
      double value = 1;
      for (int k = 0; k <= dimension_; ++k) value *= (k == differentiated ? slope : factor)(k, lattice_[node][k]);
      return value;
    };
    shapes(node, 0) = product(-1);
    for (int k = 1; k <= dimension_; ++k) shapes(node, k) = product(k) - product(0);
  }
  return shapes;
}

Eigen::MatrixXd Lagrange::values_at(const std::vector<Barycentric>& points) const {
  Eigen::MatrixXd values(points.size(), size());
  for (long row = 0; row < values.rows(); ++row) values.row(row) = at(points[row]).col(0);
  return values;
}

// Freudenthal's: from a node, move one unit from each vertex to the next, in every order that stays inside.
std::vector<Eigen::Vector4i> Lagrange::subdivision() const {
  std::vector<Eigen::Vector4i> simplices;
  for (int start = 0; start < size(); ++start) {
    std::array moves = {0, 1, 2};
    do {
      Eigen::Vector4i simplex(start, 0, 0, 0), here = lattice_[start];
      for (int step = 0; step < dimension_; ++step) {
        here += Eigen::Vector4i::Unit(moves.at(step) + 1) - Eigen::Vector4i::Unit(moves.at(step));
        simplex[step + 1] = static_cast<int>(std::find(lattice_.begin(), lattice_.end(), here) - lattice_.begin());
      }
      if (simplex.maxCoeff() < size()) simplices.push_back(simplex);
    } while (std::next_permutation(moves.begin(), moves.begin() + dimension_));
  }
  return simplices;
}

Quadrature gauss_rule(int dimension, int count) {
  Quadrature rule{{Barycentric::Unit(0)}, {1}};
  const auto line = unit_rule(count);
  for (int axis = 1; axis <= dimension; ++axis) {
    Quadrature cone;
    for (const auto& [x, weight] : line)
      for (std::size_t n = 0; n < rule.points.size(); ++n) {
        cone.points.emplace_back((1 - x) * rule.points[n] + x * Barycentric::Unit(axis));
        cone.weights.push_back(rule.weights[n] * weight * std::pow(1 - x, axis - 1));
      }
    rule = std::move(cone);
  }
  return rule;
}

Barycentric Lagrange::point(int node) const { return lattice_[node].cast<double>() / order_; }

}  // namespace viscoheat::fem
