#include "fem/pointwise.hpp"

#include "algebra/products.hpp"

namespace viscoheat::fem {

Pointwise::Pointwise(const Space& space, int count) : space_(space) {
  const SimplexMesh& mesh = space.mesh();
  const Quadrature rule = gauss_rule(space.dimension(), count);
  shapes_.resize(4 * std::ssize(rule.points), space.element().size());
  for (long n = 0; n < std::ssize(rule.points); ++n)
    shapes_.middleRows(4 * n, 4) = space.element().at(rule.points[n]).transpose();
  points_.reserve(rule.points.size() * mesh.cells.size());
  for (const Cell& cell : mesh.cells)
    for (std::size_t n = 0; n < rule.points.size(); ++n) {
      const Matrix3 jacobian = mesh.jacobian(cell, rule.points[n]);
      const Vector3 position = mesh.axisymmetric ? mesh.position(cell, rule.points[n]) : Vector3::Zero();
      points_.push_back({inverse_of(jacobian).transpose(),
                         rule.weights[n] * std::abs(jacobian.determinant()) * mesh.sweep(position),
                         mesh.axisymmetric ? 1 / position.x() : 0});
    }
}

Eigen::MatrixXd Pointwise::integrals(const Eigen::MatrixXd& fields, int tests, const std::vector<bool>& wanted,
                                     const Integrand& integrand) const {
  const long count = shapes_.rows() / 4;
  Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(tests, fields.cols()), own(fields.rows(), shapes_.cols()),
                  weighted(shapes_.rows(), tests);
  Terms terms(4, fields.rows()), factors(4, tests);
  for (int cell = 0; cell < space_.cell_count(); ++cell) {
    const int region = space_.mesh().cells[cell].region;
    if (!wanted[region]) continue;
    const auto nodes = space_.nodes(cell);
    for (long local = 0; local < nodes.size(); ++local) own.col(local) = fields.col(nodes[local]);
    const Eigen::MatrixXd by_reference = outer_product(shapes_, own);
    for (long n = 0; n < count; ++n) {
      const Point& point = points_[cell * count + n];
      for (long field = 0; field < terms.cols(); ++field) {
        terms(0, field) = by_reference(4 * n, field);
        Vector3::Map(&terms(1, field)) = point.to_cartesian * Vector3::Map(&by_reference(4 * n + 1, field));
        terms(3, field) += point.per_radius * terms(0, field);
      }
      factors.setZero();
      integrand(region, terms, factors);
      for (long test = 0; test < tests; ++test) {
        weighted(4 * n, test) = point.weight * (factors(0, test) + point.per_radius * factors(3, test));
        Vector3::Map(&weighted(4 * n + 1, test)) =
            point.weight * (point.to_cartesian.transpose() * Vector3::Map(&factors(1, test)));
      }
    }
    const Eigen::MatrixXd parts = overlaps(weighted, shapes_);
    for (long local = 0; local < nodes.size(); ++local) sums.col(nodes[local]) += parts.col(local);
  }
  return sums;
}

}  // namespace viscoheat::fem
