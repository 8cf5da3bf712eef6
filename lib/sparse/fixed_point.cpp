#include "sparse/fixed_point.hpp"

#include <deque>

#include "algebra/linear_algebra.hpp"
#include "core/error.hpp"

namespace viscoheat::sparse {
namespace {

using Eigen::VectorXd;

/// What the last steps have shown of how the weighted correction and the next values change together.
class Secants {
 public:
  /// The next values, less the mixture of earlier changes that best cancels this correction.
  VectorXd improved(VectorXd next, const VectorXd& correction) {
    constexpr std::size_t depth = 8;
    if (last_.next.size() > 0) {
      const double length = (correction - last_.correction).norm();
      if (length > 0) changes_.push_back({(next - last_.next) / length, (correction - last_.correction) / length});
      if (changes_.size() > depth) changes_.pop_front();
    }
    last_ = {next, correction};
    const long count = std::ssize(changes_);
    if (count == 0) return next;
    Eigen::MatrixXd gram = 1e-10 * Eigen::MatrixXd::Identity(count, count), parts(count, 1);
    for (long m = 0; m < count; ++m) {
      parts(m) = changes_[m].correction.dot(correction);
      for (long n = 0; n <= m; ++n) gram(n, m) = gram(m, n) += changes_[m].correction.dot(changes_[n].correction);
    }
    parts = solve_linear(gram, parts);
    for (long n = 0; n < count; ++n) next -= parts(n) * changes_[n].next;
    return next;
  }

 private:
  struct Pair {
    VectorXd next, correction;
  };
  Pair last_;
  std::deque<Pair> changes_;
};

}  // namespace

FixedPoint fixed_point(const std::function<VectorXd(const VectorXd&)>& correction, VectorXd values,
                       const VectorXd& weights, double tolerance) {
  constexpr int patience = 5;        // the steps within which the correction must halve
  constexpr double rounding = 1e-7;  // a correction that stalls below this is that of rounding
  Secants secants;
  double record = INFINITY;
  for (int step = 1, last_record = 0;; ++step) {
    VectorXd change;
    try {
      change = correction(values);
    } catch (const Error& error) {
      return {false, values, INFINITY, step, error.what()};
    }
    values -= change;
    change.array() *= weights.array();
    const double size = change.norm(), error = size == 0 ? 0 : size / weights.cwiseProduct(values).norm();
    if (size < record / 2) std::tie(record, last_record) = std::pair(size, step);
    if (!std::isfinite(size)) return {false, values, error, step};
    values = secants.improved(std::move(values), change);
    if (error <= tolerance || step - last_record >= patience)
      return {error <= std::max(tolerance, rounding), values, error, step};
  }
}

}  // namespace viscoheat::sparse
