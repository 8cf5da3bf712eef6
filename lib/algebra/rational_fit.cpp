#include "algebra/rational_fit.hpp"

#include <algorithm>

#include "algebra/linear_algebra.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXcd;
using Eigen::MatrixXd;
using Eigen::VectorXcd;
using Eigen::VectorXd;

constexpr int pole_moves = 10;
/// Of a pole beyond the last sample, which no sample would see ring.
constexpr double least_outer_damping = 0.2;

/// Each row becomes two.
MatrixXd real_rows(const MatrixXcd& matrix) {
  return MatrixXd::Map(reinterpret_cast<const double*>(matrix.data()), 2 * matrix.rows(), matrix.cols());
}

/// The few mixtures of the columns that hold all of them.
MatrixXd main_columns(const MatrixXd& columns) {
  const Eigensystem system = eigensystem(outer_square(columns));
  MatrixXd main(columns.rows(), 0);
  for (long n = 0; n < system.values.size(); ++n)
    if (system.values[n] > 1e-12 * system.values.maxCoeff())
      append_columns(main, std::sqrt(system.values[n]) * system.vectors.col(n));
  return main;
}

}  // namespace

RationalFit::RationalFit(std::vector<Rate> rates, const VectorXd& weights, const MatrixXd& samples, int spare)
    : rates_(std::move(rates)), weights_(2 * weights.size()) {
  for (long n = 0; n < weights_.size(); ++n) weights_[n] = weights[n / 2];
  std::vector<double> sizes;
  for (const Rate& s : rates_) sizes.push_back(std::abs(s));
  std::ranges::sort(sizes);
  // A fifth of the samples is left over, to tell good poles from bad.
  const long count = std::ssize(rates_), pairs = std::max(count - 2 - std::max(1L, count / 5) - spare / 2, 1L);
  for (long n = 0; n < pairs; ++n) poles_.push_back(sizes[(2 * n + 1) * count / (2 * pairs)] * Rate(-0.4, 1));

  const MatrixXd functions = main_columns(scaled_rows(weights_, samples.transpose()));
  for (int move = 0; move < pole_moves && functions.cols() > 0; ++move) move_poles(functions);
  residues_ = least_squares(scaled_rows(weights_, real_rows(basis_at(rates_))), weights_.asDiagonal(), 1e-9);
}

MatrixXcd RationalFit::basis(const std::function<VectorXcd(Rate)>& of_pole, const VectorXd& constant) const {
  std::vector<VectorXcd> columns;
  for (const Rate& pole : poles_) {
    const VectorXcd own = of_pole(pole), mirrored = pole.imag() > 0 ? of_pole(std::conj(pole)) : VectorXcd();
    if (pole.imag() > 0)
      columns.insert(columns.end(), {own + mirrored, Rate(0, 1) * (own - mirrored)});
    else
      columns.push_back(own);
  }
  columns.insert(columns.end(), {constant.cast<Rate>(), of_pole(0)});
  MatrixXcd matrix(constant.size(), columns.size());
  for (long n = 0; n < matrix.cols(); ++n) matrix.col(n) = columns[n];
  return matrix;
}

MatrixXcd RationalFit::basis_at(const std::vector<Rate>& rates) const {
  const auto of_pole = [&](Rate pole) {
    VectorXcd values(rates.size());
    for (long n = 0; n < values.size(); ++n) values[n] = 1.0 / (rates[n] - pole);
    return values;
  };
  return basis(of_pole, VectorXd::Ones(std::ssize(rates)));
}

// Finds the σ, with the present poles, that makes σ × each function most nearly have those poles alone. Its zeros are
// then the functions' own poles.
void RationalFit::move_poles(const MatrixXd& functions) {
  const MatrixXd whole = real_rows(basis_at(rates_));
  const long order = whole.cols() - 2;
  const MatrixXd reached = orthonormal_columns(scaled_rows(weights_, whole), order + 2),
                 sigmas = orthonormal_columns(whole.leftCols(order + 1), order + 1);
  MatrixXd left_over = MatrixXd::Zero(order + 1, order + 1);
  for (const VectorXd function : functions.colwise()) {
    MatrixXd products = sigmas;
    for (long column = 0; column <= order; ++column)
      for (long n = 0; n < function.size(); n += 2) {
        const Rate value = Rate(function[n], function[n + 1]) * Rate(sigmas(n, column), sigmas(n + 1, column));
        products(n, column) = value.real();
        products(n + 1, column) = value.imag();
      }
    products -= product(reached, overlaps(reached, products));
    left_over += overlaps(products, products);
  }
  const VectorXd factors =
      least_squares(whole.leftCols(order + 1), product(sigmas, eigensystem(left_over).vectors.col(0)), 1e-13);

  MatrixXd zeros = MatrixXd::Zero(order, order);
  for (long n = 0; const Rate& pole : poles_) {
    zeros.row(n) = -(pole.imag() > 0 ? 2 : 1) / factors[order] * factors.head(order);
    zeros(n, n) += pole.real();
    if (pole.imag() > 0) {
      zeros(n, n + 1) += pole.imag();
      zeros(n + 1, n) = -pole.imag();
      zeros(n + 1, n + 1) = pole.real();
    }
    n += pole.imag() > 0 ? 2 : 1;
  }
  if (!zeros.allFinite()) return;
  double highest = 0;
  for (const Rate& s : rates_) highest = std::max(highest, s.imag());
  poles_.clear();
  for (const Rate& zero : general_eigensystem(zeros).values)
    if (zero.imag() >= 0)
      poles_.emplace_back(
          -std::max(std::abs(zero.real()), zero.imag() > highest ? least_outer_damping * zero.imag() : 0), zero.imag());
}

MatrixXd RationalFit::shares_at(Rate s) const { return product(real_rows(basis_at({s})), residues_).transpose(); }

MatrixXd RationalFit::shares_in_time(const std::function<VectorXcd(Rate)>& filtered, const VectorXd& direct) const {
  return product(MatrixXd(basis(filtered, direct).real()), residues_).transpose();
}

}  // namespace viscoheat
