// With z the terms of a point over their known means, its weight gains the factor exp(λ·z). That is the least change,
// by entropy, that gives those means. λ is held small by a ridge, so that a sum that the points can hardly give is left
// unmet.
#include "monte_carlo/points/calibration.hpp"

#include "algebra/linear_algebra.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The bare points of a set, for each that has processes.
constexpr long bare_per_point = 32;
/// About the variance that a point's part in a result keeps, beside its mean, when the integrands are known. In
/// silicon the error falls as this is lowered from 3, and hardly below 1.
constexpr double unexplained = 0.25;
/// The sum of the weights themselves counts this many times as much as all others together.
constexpr double emphasis_of_volume = 100;

/// Newton's step for λ. `curvature` is the sum over the points of z zᵀ times their factors.
VectorXd newton_step(MatrixXd curvature, const VectorXd& excess) {
  curvature.diagonal().array() += unexplained;
  return -cholesky_solve(cholesky_factor(std::move(curvature)).value(), excess);
}

/// λ, for a row of terms for each point and the sums that they should have.
VectorXd multipliers_for(const MatrixXd& terms, const VectorXd& wanted) {
  constexpr int most_steps = 50;
  VectorXd multipliers = VectorXd::Zero(terms.cols());
  for (int count = 0; count < most_steps; ++count) {
    const VectorXd factors = product(terms, multipliers).array().exp();
    const VectorXd step =
        newton_step(gram_of(terms, factors), overlaps(terms, factors) - wanted + unexplained * multipliers);
    const double largest = product(terms, step).cwiseAbs().maxCoeff();
    multipliers += step / std::max(1.0, largest);
    if (largest < 0.01) break;
  }
  return multipliers;
}

}  // namespace

Calibration::Calibration(const Integrands& integrands, const ZoneDensity& density, std::vector<std::uint64_t> keys)
    : integrands_(integrands), density_(density), keys_(std::move(keys)), sums_(keys_.size()) {}

MatrixXd Calibration::terms(long set, long first, long end) const {
  std::vector<Vector3> wavevectors;
  for (long index = first; index < end; ++index) wavevectors.push_back(density_.point(keys_[set], index));
  const MatrixXd values = integrands_.at(wavevectors);
  MatrixXd terms(1 + values.rows(), values.cols());
  terms << MatrixXd::Ones(1, values.cols()), values;
  for (long n = 0; n < terms.cols(); ++n) terms.col(n) /= density_(wavevectors[n]);
  return terms;
}

void Calibration::add_bare_points(long end) {
  constexpr long at_once = 128;
  parallel_for(std::ssize(keys_), [&](long set) {
    for (long first = bare_; first < end; first += at_once) {
      const VectorXd sum = terms(set, first, std::min(first + at_once, end)).rowwise().sum();
      sums_[set] = first == 0 ? sum : VectorXd(sums_[set] + sum);
    }
  });
  bare_ = end;
}

Calibration::Weights Calibration::weights(long per_set) {
  add_bare_points(bare_per_point * per_set);
  const long sets = std::ssize(keys_), count = sets * per_set, kinds = sums_[0].size();
  MatrixXd wanted(kinds, sets);  // the sums that each set should have
  for (long set = 0; set < sets; ++set) wanted.col(set) = sums_[set] / bare_per_point;
  wanted.row(0).setConstant(static_cast<double>(per_set));
  // Every integrand gets the same mean, and one that is frozen out gets none.
  VectorXd scales = wanted.rowwise().sum() / count;
  for (double& scale : scales) scale = scale > 1e-280 ? 1 / (scale * std::sqrt(kinds)) : 0;
  scales[0] = emphasis_of_volume;
  wanted = scaled_rows(scales, wanted);

  MatrixXd own(count, kinds);
  parallel_for(sets, [&](long set) {
    own.middleRows(set * per_set, per_set) = scaled_rows(scales, terms(set, 0, per_set)).transpose();
  });
  const VectorXd multipliers = multipliers_for(own, wanted.rowwise().sum());
  const VectorXd factors = product(own, multipliers).array().exp();
  Weights result{factors.cwiseProduct(own.col(0)), MatrixXd(count, sets)};
  result.weights /= result.weights.mean();

  // Without a set, the others must make up for what it gave beyond its due. One step is enough for that.
  const MatrixXd curvature = gram_of(own, factors);
  parallel_for(sets, [&](long set) {
    const MatrixRef rows = own.middleRows(set * per_set, per_set);
    const VectorXd of_set = factors.segment(set * per_set, per_set);
    const VectorXd excess = wanted.col(set) - overlaps(rows, of_set) - unexplained / sets * multipliers;
    VectorXd changes = (1 + product(own, newton_step(curvature - gram_of(rows, of_set), excess)).array()).max(0);
    changes.segment(set * per_set, per_set).setZero();
    result.omissions.col(set) = changes * count / changes.dot(result.weights);
  });
  return result;
}

}  // namespace viscoheat
