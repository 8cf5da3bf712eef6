// The reference interval, triangle and tetrahedron: Lagrange polynomials and quadrature.
#pragma once

#include <Eigen/Core>
#include <vector>

namespace viscoheat::fem {

/// The weights of a simplex's vertices; zero past its last. Weights 1 to d are the reference coordinates.
using Barycentric = Eigen::Vector4d;

/// A row for each shape function: its value, then its three derivatives.
using Shapes = Eigen::Matrix<double, Eigen::Dynamic, 4>;

/// Polynomials of one order, each 1 at one of the evenly spaced nodes and 0 at the others.
class Lagrange {
 public:
  Lagrange(int dimension, int order);

  int dimension() const { return dimension_; }
  int order() const { return order_; }
  int size() const { return static_cast<int>(lattice_.size()); }
  /// A node's barycentric coordinates times the order.
  const Eigen::Vector4i& lattice(int node) const { return lattice_[node]; }
  Barycentric point(int node) const;
  std::vector<Barycentric> points() const;

  Shapes at(const Barycentric& point) const;
  /// The values alone, with a row for each point.
  Eigen::MatrixXd values_at(const std::vector<Barycentric>& points) const;

  /// The small simplices between neighbouring nodes, which fill the element.
  std::vector<Eigen::Vector4i> subdivision() const;

 private:
  int dimension_, order_;
  std::vector<Eigen::Vector4i> lattice_;
};

/// The weights add up to the volume of the reference simplex.
struct Quadrature {
  std::vector<Barycentric> points;
  std::vector<double> weights;
};

/// Gauss's rule with `count` points along each axis of a cube, collapsed onto the simplex.
/// It is exact to degree 2 `count` − `dimension`.
Quadrature gauss_rule(int dimension, int count);

}  // namespace viscoheat::fem
