#include "relaxon/search_space.hpp"

#include <utility>

#include "core/linear_algebra.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

constexpr double galerkin_tolerance = 1e-8;   // on κ and η
constexpr double slowest_relaxation = 1e-11;  // as a share of the out-scattering; anything less is rounding

void append_columns(MatrixXd& matrix, const MatrixXd& columns) {
  matrix.conservativeResize(columns.rows(), matrix.cols() + columns.cols());
  matrix.rightCols(columns.cols()) = columns;
}

template <typename Vectors>
void remove_span(const MatrixXd& orthonormal, Vectors& vectors) {
  if (orthonormal.cols() > 0) vectors -= orthonormal * (orthonormal.transpose() * vectors);
}

/// Ritz pairs from vectors on which Ω is the identity, and their overlaps with the sources.
BlockSpectrum ritz_pairs(const MatrixXd& vectors, const MatrixXd& overlaps) {
  const MatrixXd turn = eigensystem(vectors.transpose() * vectors).vectors;
  const Eigen::VectorXd lengths = column_norms(vectors * turn);
  return {lengths.cwiseAbs2(), scaled_rows(lengths.cwiseInverse(), turn.transpose() * overlaps)};
}

}  // namespace

SearchSpace::SearchSpace(const Block& block, double temperature, const MatrixXd& linewidths, const MatrixXd& guess)
    : block_(block),
      inverse_root_(block.diagonal(linewidths).cwiseSqrt().cwiseInverse()),
      excluded_(block.size(), 0),
      sources_(scaled_rows(inverse_root_, block.sources(temperature))),
      basis_(block.size(), 0),
      products_(block.size(), 0) {
  if (block.holds_energy()) excluded_ = inverse_root_.cwiseProduct(block.energy_vector(temperature)).normalized();
  targets_ = new_directions(sources_);
  weights_.resize(0, targets_.cols());
  if (guess.cols() > 0) pending_ = new_directions(scaled_rows(inverse_root_.cwiseInverse(), guess));
  if (pending_.cols() == 0 || targets_.cols() == 0) pending_ = targets_;
}

/// An orthonormal basis of what the candidates add to the space. Orthogonalising twice is enough.
MatrixXd SearchSpace::new_directions(const MatrixXd& candidates) const {
  MatrixXd directions(candidates.rows(), 0);
  for (long n = 0; n < candidates.cols(); ++n) {
    Eigen::VectorXd candidate = candidates.col(n);
    const double length = candidate.norm();
    for (int pass = 0; pass < 2; ++pass)
      for (const MatrixXd* known : {&excluded_, &basis_, &std::as_const(directions)}) remove_span(*known, candidate);
    if (candidate.norm() > 1e-10 * length) append_columns(directions, candidate.normalized());
  }
  return directions;
}

MatrixXd SearchSpace::projected_factor() const {
  std::optional<MatrixXd> factor = cholesky_factor(projected_);
  if (!factor) fail_singular(block_);
  return std::move(*factor);
}

void SearchSpace::accept(const MatrixXd& products) {
  const long added = pending_.cols();
  if (added == 0) return;
  MatrixXd scaled = scaled_rows(inverse_root_, products);
  remove_span(excluded_, scaled);
  append_columns(basis_, pending_);
  append_columns(products_, scaled);
  projected_.conservativeResize(basis_.cols(), basis_.cols());
  const MatrixXd border = basis_.transpose() * scaled;
  projected_.rightCols(added) = border;
  projected_.bottomRows(added) = MatrixXd(border.transpose());

  const MatrixXd factor = projected_factor();
  const MatrixXd loads = basis_.transpose() * targets_;
  weights_ = cholesky_solve(factor, loads);
  const MatrixXd residuals = targets_ - products_ * weights_;

  // The error is residual · Ω⁻¹ residual. The solution itself shows how much Ω⁻¹ can amplify.
  std::vector<long> unconverged;
  error_ = 0;
  for (long n = 0; n < targets_.cols(); ++n) {
    const double value = std::max(loads.col(n).dot(weights_.col(n)), 1e-30);
    const double amplification = std::max(1.0, weights_.col(n).squaredNorm() / value);
    if (!(amplification * slowest_relaxation < 1) || !weights_.allFinite()) fail_singular(block_);
    const double error = residuals.col(n).squaredNorm() * amplification / value;
    if (error > galerkin_tolerance) unconverged.push_back(n);
    error_ = std::max(error_, error);
  }
  if (!unconverged.empty() && basis_.cols() >= search_depth * targets_.cols()) restart();
  pending_ = new_directions(chosen_columns(residuals, unconverged));
}

/// Keeps the solution, and the slowly relaxing vectors that took longest to find.
void SearchSpace::restart() {
  MatrixXd kept = weights_;
  append_columns(kept, eigensystem(projected_).vectors.leftCols(basis_.cols() / 3));
  const MatrixXd turn = orthonormal_columns(kept, kept.cols());
  basis_ = basis_ * turn;
  products_ = products_ * turn;
  projected_ = turn.transpose() * projected_ * turn;
  weights_ = turn.transpose() * weights_;
}

BlockSpectrum SearchSpace::ritz_spectrum() const {
  if (basis_.cols() == 0)
    return {Eigen::VectorXd(), MatrixXd(0, sources_.cols()), MatrixXd::Zero(sources_.rows(), sources_.cols())};
  const MatrixXd conjugate = over_transposed_factor(basis_, projected_factor());
  const MatrixXd vectors = scaled_rows(inverse_root_, conjugate), overlaps = conjugate.transpose() * sources_;
  BlockSpectrum spectrum = ritz_pairs(vectors, overlaps);
  spectrum.solutions = vectors * overlaps;
  return spectrum;
}

// Any subspace that holds the solutions has the same sums. Pivoting takes those first, then the pairs that add most.
BlockSpectrum compressed(const BlockSpectrum& spectrum, long count) {
  const long size = spectrum.lifetimes.size();
  if (count >= size) return spectrum;
  const Eigen::VectorXd roots = spectrum.lifetimes.cwiseSqrt();
  const MatrixXd solutions = scaled_rows(roots, spectrum.overlaps);
  MatrixXd candidates = solutions, single_pairs = MatrixXd::Zero(size, size);
  for (long n = 0; n < candidates.cols(); ++n) candidates.col(n).normalize();
  for (long n = 0; n < size; ++n) single_pairs(n, n) = 1e-6 * candidates.row(n).norm();
  append_columns(candidates, single_pairs);
  const MatrixXd kept = orthonormal_columns(candidates, count, true);
  return ritz_pairs(scaled_rows(roots, kept), kept.transpose() * solutions);
}

}  // namespace viscoheat
