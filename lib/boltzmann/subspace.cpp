#include "boltzmann/subspace.hpp"

#include "algebra/linear_algebra.hpp"
#include "core/parallel.hpp"

namespace viscoheat {

using Eigen::MatrixXd;

Matrices summed_over_rows(long rows, const std::function<Matrices(long, long)>& body) {
  constexpr long rows_at_once = 256, stripes = 16;
  const auto add = [](Matrices& sum, Matrices part) {
    if (sum.empty()) return sum.swap(part);
    for (std::size_t n = 0; n < part.size(); ++n) sum[n] += part[n];
  };
  const long pieces = (rows + rows_at_once - 1) / rows_at_once;
  std::vector<Matrices> parts(stripes);
  parallel_for(stripes, [&](long stripe) {
    for (long piece = stripe * pieces / stripes; piece < (stripe + 1) * pieces / stripes; ++piece)
      add(parts[stripe], body(piece * rows_at_once, std::min(rows_at_once, rows - piece * rows_at_once)));
  });
  Matrices sum;
  for (Matrices& part : parts) add(sum, std::move(part));
  return sum;
}

MatrixXd tall_overlaps(const MatrixRef& left, const MatrixRef& right) {
  return summed_over_rows(left.rows(), [&](long first, long count) {
    return Matrices{overlaps(left.middleRows(first, count), right.middleRows(first, count))};
  })[0];
}

MatrixXd unit_columns(MatrixXd columns) {
  for (long n = 0; n < columns.cols(); ++n) columns.col(n).normalize();
  return columns;
}

// The second pass mends the rounding of the first, and drops a direction that was nothing but rounding.
long Subspace::extend(MatrixXd candidates, double least_share) {
  const double rounding = 1e-20 * candidates.squaredNorm();
  for (const bool first_pass : {true, false}) {
    const MatrixXd known = tall_overlaps(columns_, candidates);
    const Eigensystem gram = eigensystem(summed_over_rows(columns_.rows(), [&](long first, long count) {
      auto own = candidates.middleRows(first, count);
      own -= product(columns_.middleRows(first, count), known);
      return Matrices{overlaps(own, own)};
    })[0]);
    const double least = first_pass ? std::max(least_share * least_share * gram.values.maxCoeff(), rounding) : 0.1;
    MatrixXd turn(candidates.cols(), 0);
    for (long n = 0; n < gram.values.size(); ++n)
      if (gram.values[n] > least) append_columns(turn, gram.vectors.col(n) / std::sqrt(gram.values[n]));
    if (turn.cols() == 0) return 0;
    candidates = product(candidates, turn);
  }
  append_columns(columns_, candidates);
  complete(rates_, mode_rates_);
  for (const bool odd : {false, true})
    if (bases_.at(odd) != nullptr) append_columns(moments_.at(odd), tall_overlaps(*bases_.at(odd), candidates));
  return candidates.cols();
}

MatrixXd Subspace::collisions(bool odd, const MatrixXd& kernel) const {
  return rates_ - overlaps(moments(odd), product(kernel, moments(odd)));
}

void Subspace::complete(MatrixXd& matrix, const Eigen::VectorXd& weights) const {
  const long added = size() - matrix.cols();
  const MatrixXd border = tall_overlaps(columns_, scaled_rows(weights, columns_.rightCols(added)));
  matrix.conservativeResize(size(), size());
  matrix.rightCols(added) = border;
  matrix.bottomRows(added) = MatrixXd(border.transpose());
}

}  // namespace viscoheat
