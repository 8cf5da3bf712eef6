#include "fem/error_estimate.hpp"

#include <algorithm>

#include "fem/cell_matrices.hpp"

namespace viscoheat::fem {
namespace {

using Eigen::MatrixXd;

/// Takes the values at an element's nodes to their highest finite difference along each edge.
MatrixXd edge_differences(const Lagrange& element) {
  const int order = element.order();
  MatrixXd differences = MatrixXd::Zero(16, element.size());
  for (int node = 0; node < element.size(); ++node)
    for (int pair = 0; pair < 16; ++pair)
      if (const int a = element.lattice(node)[pair / 4], b = element.lattice(node)[pair % 4];
          pair / 4 != pair % 4 && a + b == order)
        differences(pair, node) = (a % 2 == 0 ? 1 : -1) / (std::tgamma(a + 1) * std::tgamma(b + 1));
  return differences;
}

}  // namespace

ErrorEstimate estimate_error(const Space& space, const Forms& energy, const MatrixXd& solutions, long group) {
  constexpr double decay_margin = 3, least_decay = 0.02;
  const Lagrange& element = space.element();
  const long size = element.size();
  const auto excess_over = [&](int order) -> MatrixXd {
    const Lagrange lower(space.dimension(), std::max(order, 1));
    return MatrixXd::Identity(size, size) - lower.values_at(element.points()) * element.values_at(lower.points());
  };
  const MatrixXd last_order = excess_over(element.order() - 1), last_two_orders = excess_over(element.order() - 2),
                 differences = edge_differences(element);
  const CellMatrices matrices(space, energy);
  MatrixXd errors(space.cell_count(), solutions.cols() / group), along_edges = MatrixXd::Zero(space.cell_count(), 16);
  Eigen::RowVectorXd whole = Eigen::RowVectorXd::Zero(errors.cols());
  for (int cell = 0; cell < space.cell_count(); ++cell) {
    const MatrixXd matrix = matrices.whole(cell), values = solutions(matrices.unknowns_of(cell), Eigen::all);
    const auto energies = [&](const MatrixXd& columns) -> Eigen::RowVectorXd {
      const MatrixXd terms = columns.cwiseProduct(matrix * columns);
      return MatrixXd::Map(terms.data(), terms.rows() * group, errors.cols()).colwise().sum();
    };
    const auto energy_in = [&](const MatrixXd& part) -> Eigen::ArrayXd {
      const MatrixXd projected = part * MatrixXd::Map(values.data(), size, values.size() / size);
      return energies(MatrixXd::Map(projected.data(), values.rows(), values.cols())).cwiseAbs();
    };
    const Eigen::ArrayXd last = energy_in(last_order), decay = last / energy_in(last_two_orders).max(1e-300);
    whole += energies(values);
    errors.row(cell) = last * (decay_margin * decay).min(1).max(least_decay);
  }
  for (long column = 0; column < errors.cols(); ++column)
    errors.col(column) *= whole[column] > 0 ? 1 / whole[column] : 0;

  // A field counts as its gradient does in the energy. The group with the largest error in the cell decides.
  Eigen::VectorXd shares(space.cell_count());
  for (int cell = 0; cell < space.cell_count(); ++cell) {
    long worst = 0;
    shares[cell] = errors.row(cell).maxCoeff(&worst);
    const Form& form = energy.in(space.mesh().cells[cell].region);
    const MatrixXd values = solutions(matrices.unknowns_of(cell), Eigen::seqN(worst * group, group));
    for (long field = 0; field < form.fields(); ++field) {
      const double weight =
          Eigen::Matrix4d::Map(form.coefficients().col(field * (form.fields() + 1)).data()).diagonal().tail<3>().sum();
      along_edges.row(cell) +=
          weight * MatrixXd(differences * values.middleRows(field * size, size)).rowwise().squaredNorm();
    }
    if (const double most = along_edges.row(cell).maxCoeff(); most > 0) along_edges.row(cell) *= shares[cell] / most;
  }
  if (shares.sum() > 0) shares *= errors.colwise().sum().maxCoeff() / shares.sum();
  return {shares, along_edges};
}

}  // namespace viscoheat::fem
