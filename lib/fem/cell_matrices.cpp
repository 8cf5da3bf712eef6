#include "fem/cell_matrices.hpp"

#include "algebra/products.hpp"

namespace viscoheat::fem {

using Eigen::MatrixXd;

CellMatrices::CellMatrices(const Space& space, Forms forms)
    : space_(space),
      forms_(std::move(forms)),
      kinds_(space.mesh().axisymmetric ? 4 : space.dimension() + 1),
      rule_(gauss_rule(space.dimension(), space.element().order() + 2)) {
  for (const Barycentric& point : rule_.points) shapes_.push_back(space.element().at(point));
  reference_ = products(nullptr);
}

MatrixXd CellMatrices::operator()(int cell) const {
  const SimplexMesh& mesh = space_.mesh();
  const Cell& own = mesh.cells[cell];
  if (own.curve.size() > 0 || mesh.axisymmetric)
    return product(products(&own), coefficients(form_in(cell), Matrix3::Identity()));
  return product(reference_, coefficients(form_in(cell), mesh.jacobian(own, Barycentric::Unit(0))));
}

MatrixXd CellMatrices::whole(int cell) const {
  const MatrixXd blocks = (*this)(cell);
  const long size = space_.element().size(), fields = form_in(cell).fields();
  MatrixXd matrix(size * fields, size * fields);
  for (long pair = 0; pair < blocks.cols(); ++pair)
    matrix.block(pair % fields * size, pair / fields * size, size, size) =
        MatrixXd::Map(blocks.col(pair).data(), size, size);
  return matrix;
}

std::vector<long> CellMatrices::unknowns_of(int cell) const {
  std::vector<long> unknowns;
  for (long field = 0; field < form_in(cell).fields(); ++field)
    for (const long node : space_.nodes(cell)) unknowns.push_back(node * forms_.fields + field);
  return unknowns;
}

/// The integrals of the products of shape functions, with a column for each pair of terms: over a cell, or over the
/// reference element for none.
MatrixXd CellMatrices::products(const Cell* cell) const {
  const SimplexMesh& mesh = space_.mesh();
  const long nodes = space_.element().size();
  MatrixXd rows(nodes * kinds_, rule_.points.size());
  for (long n = 0; n < rows.cols(); ++n) {
    Shapes shapes = shapes_[n];
    double weight = rule_.weights[n];
    if (cell != nullptr) {
      const Matrix3 jacobian = mesh.jacobian(*cell, rule_.points[n]);
      shapes = in_cartesian(std::move(shapes), jacobian);
      weight *= std::abs(jacobian.determinant());
    }
    if (cell != nullptr && mesh.axisymmetric) {
      const Vector3 position = mesh.position(*cell, rule_.points[n]);
      shapes.col(3) = shapes.col(0) / position.x();
      weight *= mesh.sweep(position);
    }
    rows.col(n) = std::sqrt(weight) * Eigen::VectorXd::Map(shapes.data(), rows.rows());
  }
  const MatrixXd all = outer_product(rows, rows);
  MatrixXd columns(nodes * nodes, kinds_ * kinds_);
  for (long pair = 0; pair < columns.cols(); ++pair)
    MatrixXd::Map(columns.col(pair).data(), nodes, nodes) =
        all.block(pair % kinds_ * nodes, pair / kinds_ * nodes, nodes, nodes);
  return columns;
}

/// The form's coefficients for derivatives by the reference coordinates.
MatrixXd CellMatrices::coefficients(const Form& form, const Matrix3& jacobian) const {
  Eigen::Matrix4d chain = Eigen::Matrix4d::Identity();
  chain.bottomRightCorner<3, 3>() = inverse_of(jacobian);
  MatrixXd result(kinds_ * kinds_, form.coefficients().cols());
  for (long pair = 0; pair < result.cols(); ++pair) {
    const Eigen::Matrix4d turned =
        chain * Eigen::Matrix4d::Map(form.coefficients().col(pair).data()) * chain.transpose();
    MatrixXd::Map(result.col(pair).data(), kinds_, kinds_) =
        std::abs(jacobian.determinant()) * turned.topLeftCorner(kinds_, kinds_);
  }
  return result;
}

}  // namespace viscoheat::fem
