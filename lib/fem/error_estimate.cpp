#include "fem/error_estimate.hpp"

#include <algorithm>

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "core/worse.hpp"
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
    return MatrixXd::Identity(size, size) -
           product(lower.values_at(element.points()), element.values_at(lower.points()));
  };
  const MatrixXd last_order = excess_over(element.order() - 1), last_two_orders = excess_over(element.order() - 2),
                 differences = edge_differences(element);
  const CellMatrices matrices(space, energy);
  MatrixXd errors(space.cell_count(), solutions.cols() / group), along_edges = MatrixXd::Zero(space.cell_count(), 16);
  Eigen::VectorXd whole = Eigen::VectorXd::Zero(errors.cols());
  for (int cell = 0; cell < space.cell_count(); ++cell) {
    const MatrixXd matrix = matrices.whole(cell), values = chosen_rows(solutions, matrices.unknowns_of(cell));
    const auto energies = [&](const MatrixXd& columns) {
      const MatrixXd forces = product(matrix, columns);
      Eigen::VectorXd sums = Eigen::VectorXd::Zero(errors.cols());
      for (long n = 0; n < columns.cols(); ++n) sums[n / group] += columns.col(n).dot(forces.col(n));
      return sums;
    };
    const auto energy_in = [&](const MatrixXd& part) {
      const MatrixXd projected = product(part, MatrixXd::Map(values.data(), size, values.size() / size));
      return energies(MatrixXd::Map(projected.data(), values.rows(), values.cols()));
    };
    const Eigen::VectorXd last = energy_in(last_order), last_two = energy_in(last_two_orders);
    whole += energies(values);
    for (long n = 0; n < errors.cols(); ++n) {
      const double decay = std::abs(last[n]) / std::max(std::abs(last_two[n]), 1e-300);
      errors(cell, n) = std::abs(last[n]) * std::clamp(decay_margin * decay, least_decay, 1.0);
    }
  }
  double largest = 0;
  for (long column = 0; column < errors.cols(); ++column) {
    errors.col(column) *= whole[column] > 0 ? 1 / whole[column] : 0;
    largest = worse(largest, errors.col(column).sum());
  }

  // A field counts as its gradient does in the energy. The group with the largest error in the cell decides.
  Eigen::VectorXd shares(space.cell_count());
  for (int cell = 0; cell < space.cell_count(); ++cell) {
    long worst = 0;
    shares[cell] = errors.row(cell).maxCoeff(&worst);
    const Form& form = energy.in(space.mesh().cells[cell].region);
    const MatrixXd values = chosen_rows(solutions.middleCols(worst * group, group), matrices.unknowns_of(cell));
    for (long field = 0; field < form.fields(); ++field) {
      double weight = 0;
      for (long derivative = 1; derivative < 4; ++derivative)
        weight += form.coefficients()(5 * derivative, field * (form.fields() + 1));
      const MatrixXd along = product(differences, values.middleRows(field * size, size));
      for (long n = 0; n < along.size(); ++n) along_edges(cell, n % along.rows()) += weight * along(n) * along(n);
    }
    if (const double most = along_edges.row(cell).maxCoeff(); most > 0) along_edges.row(cell) *= shares[cell] / most;
  }
  if (shares.sum() > 0) shares *= largest / shares.sum();
  return {shares, along_edges};
}

}  // namespace viscoheat::fem
