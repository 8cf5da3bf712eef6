#include "vhe/sampled.hpp"

namespace viscoheat {

using Eigen::MatrixXd;

MatrixXd rows_of(const MatrixXd& matrix, int field, int fields) {
  MatrixXd rows(matrix.rows() / fields, matrix.cols());
  for (long column = 0; column < rows.cols(); ++column)
    for (long row = 0; row < rows.rows(); ++row) rows(row, column) = matrix(row * fields + field, column);
  return rows;
}

// A point takes its values from the nodes of one region, so it takes their region too.
Sampled::Sampled(const fem::Space& space, const fem::Sampler& sampler, const Law& law, const MatrixXd& values)
    : sampler_(sampler), law_(law), values_(values), dimension_(space.dimension()) {
  const Eigen::VectorXd of_nodes = Eigen::VectorXi::Map(space.regions().data(), space.size()).cast<double>();
  regions_ = sampler[0] * of_nodes;
}

MatrixXd Sampled::of(int field, int derivative) const {
  if (field >= law_.fields) return MatrixXd::Zero(regions_.size(), values_.cols());
  return sampler_.at(derivative) * rows_of(values_, field, law_.fields);
}

MatrixXd Sampled::vector_of(const std::vector<MatrixXd>& components) const {
  MatrixXd vector(regions_.size() * dimension_, values_.cols());
  for (long column = 0; column < vector.cols(); ++column)
    for (long row = 0; row < vector.rows(); ++row)
      vector(row, column) = components[row % dimension_](row / dimension_, column);
  return vector;
}

/// Σ_i tensor(i, j) vector(i), with the tensor of each point's region and temperature.
MatrixXd Sampled::contracted(Matrix3 Medium::*tensor, const MatrixXd& vector) const {
  MatrixXd result = MatrixXd::Zero(vector.rows(), vector.cols());
  const MatrixXd thetas = law_.nonlinear ? of(heat_field) : MatrixXd();
  for (long column = 0; column < vector.cols(); ++column)
    for (long point = 0; point < regions_.size(); ++point) {
      const Matrix3 own =
          law_.at(static_cast<int>(std::lround(regions_[point])), law_.nonlinear ? thetas(point, column) : 0,
                  [&](const Equations& equations) { return equations.medium.*tensor; });
      for (int j = 0; j < dimension_; ++j)
        for (int i = 0; i < dimension_; ++i)
          result(point * dimension_ + j, column) += own(i, j) * vector(point * dimension_ + i, column);
    }
  return result;
}

MatrixXd Sampled::drift() const {
  std::vector<MatrixXd> components(dimension_);
  for (int axis = 0; axis < dimension_; ++axis) components[axis] = of(drift_field(axis));
  return vector_of(components);
}

MatrixXd Sampled::drift_flux() const { return contracted(&Medium::coupling, drift()); }

MatrixXd Sampled::heat_flux() const {
  std::vector<MatrixXd> gradient(dimension_);
  for (int axis = 0; axis < dimension_; ++axis) gradient[axis] = of(heat_field, 1 + axis);
  return drift_flux() - contracted(&Medium::conductivity, vector_of(gradient));
}

MatrixXd Sampled::vorticity() const {
  const auto curl = [&](int axis) -> MatrixXd {
    const int next = (axis + 1) % 3, last = (axis + 2) % 3;
    return of(drift_field(last), 1 + next) - of(drift_field(next), 1 + last);
  };
  return dimension_ == 2 ? curl(2) : vector_of({curl(0), curl(1), curl(2)});
}

}  // namespace viscoheat
