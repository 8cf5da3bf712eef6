#include "relaxon/search_space.hpp"

#include <utility>

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

constexpr double galerkin_tolerance = 1e-8;   // on κ and η
constexpr double slowest_relaxation = 1e-11;  // as a share of the out-scattering; anything less is rounding

/// Ritz pairs from vectors on which Ω is the identity, and their overlaps with the sources.
BlockSpectrum ritz_pairs(const MatrixXd& vectors, const MatrixXd& loads) {
  const MatrixXd turn = eigensystem(overlaps(vectors, vectors)).vectors;
  const Eigen::VectorXd lengths = column_norms(product(vectors, turn));
  return {lengths.cwiseAbs2(), scaled_rows(lengths.cwiseInverse(), overlaps(turn, loads))};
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

/// An orthonormal basis of what the candidates add to the space.
MatrixXd SearchSpace::new_directions(const MatrixXd& candidates) const {
  MatrixXd directions(candidates.rows(), 0);
  for (long n = 0; n < candidates.cols(); ++n)
    extend_orthonormal(directions, candidates.col(n), 1e-10, {&excluded_, &basis_});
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
  if (excluded_.cols() > 0) scaled -= product(excluded_, overlaps(excluded_, scaled));
  append_columns(basis_, pending_);
  append_columns(products_, scaled);
  projected_.conservativeResize(basis_.cols(), basis_.cols());
  const MatrixXd border = overlaps(basis_, scaled);
  projected_.rightCols(added) = border;
  projected_.bottomRows(added) = MatrixXd(border.transpose());

  const MatrixXd factor = projected_factor();
  const MatrixXd loads = overlaps(basis_, targets_);
  weights_ = cholesky_solve(factor, loads);
  const MatrixXd residuals = targets_ - product(products_, weights_);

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
  basis_ = product(basis_, turn);
  products_ = product(products_, turn);
  projected_ = product(overlaps(turn, projected_), turn);
  weights_ = overlaps(turn, weights_);
}

BlockSpectrum SearchSpace::ritz_spectrum() const {
  if (basis_.cols() == 0)
    return {Eigen::VectorXd(), MatrixXd(0, sources_.cols()), MatrixXd::Zero(sources_.rows(), sources_.cols())};
  const MatrixXd conjugate = over_transposed_factor(basis_, projected_factor());
  const MatrixXd vectors = scaled_rows(inverse_root_, conjugate), loads = overlaps(conjugate, sources_);
  BlockSpectrum spectrum = ritz_pairs(vectors, loads);
  spectrum.solutions = product(vectors, loads);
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
  return ritz_pairs(scaled_rows(roots, kept), overlaps(kept, solutions));
}

}  // namespace viscoheat
