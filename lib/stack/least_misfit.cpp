#include "stack/least_misfit.hpp"

#include "algebra/linear_algebra.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int max_fit_steps = 80;
constexpr double widest_trust = 4;
/// A step that takes less than this share off the sum of squares moves no value by a tenth of its uncertainty.
constexpr double least_gain = 1e-7;

double square_of(const VectorXd& misfits) {
  return misfits.size() > 0 && misfits.allFinite() ? misfits.squaredNorm() : INFINITY;
}

VectorXd within_bounds(const MisfitProblem& problem, const VectorXd& place) {
  return place.cwiseMax(problem.least).cwiseMin(problem.most);
}

/// By a step upwards, or downwards where that is not allowed.
MatrixXd slopes_at(const MisfitProblem& problem, const LeastMisfit& here) {
  MatrixXd slopes = MatrixXd::Zero(here.misfits.size(), here.place.size());
  for (long n = 0; n < slopes.cols(); ++n)
    for (const double step : {problem.step, -problem.step}) {
      VectorXd moved = here.place;
      moved[n] += step;
      if (moved[n] > problem.most[n] || moved[n] < problem.least[n]) continue;
      const VectorXd there = problem.misfits(moved);
      if (std::isinf(square_of(there))) continue;
      slopes.col(n) = (there - here.misfits) / step;
      break;
    }
  return slopes;
}

/// The misfits as linear functions of those unknowns that no bound holds back.
class LinearMisfits {
 public:
  LinearMisfits(const MisfitProblem& problem, const LeastMisfit& here) {
    MatrixXd free = here.slopes;
    const VectorXd gradient = overlaps(free, here.misfits);
    for (long n = 0; n < gradient.size(); ++n)
      if (gradient[n] < 0 ? here.place[n] >= problem.most[n] : here.place[n] <= problem.least[n]) free.col(n).setZero();
    curvature_ = eigensystem(overlaps(free, free));
    pulls_ = -overlaps(curvature_.vectors, overlaps(free, here.misfits));
  }

  /// The best move that is no longer than `radius`.
  VectorXd move_within(double radius) const {
    for (double damping = 1e-13 * curvature_.values.maxCoeff() + 1e-300;; damping *= 1.5) {
      const VectorXd move = pulls_.array() / (curvature_.values.array().max(0) + damping);
      if (!(move.norm() > radius)) return product(curvature_.vectors, move);
    }
  }

 private:
  Eigensystem curvature_;
  VectorXd pulls_;
};

}  // namespace

double LeastMisfit::sum_of_squares() const { return square_of(misfits); }

LeastMisfit least_misfit(const MisfitProblem& problem, const VectorXd& start) {
  LeastMisfit here{within_bounds(problem, start), {}};
  here.misfits = problem.misfits(here.place);
  if (std::isinf(here.sum_of_squares())) return here;
  here.slopes = slopes_at(problem, here);
  double radius = 1;
  for (int step = 0; step < max_fit_steps && !here.settled; ++step) {
    const VectorXd place = within_bounds(problem, here.place + LinearMisfits(problem, here).move_within(radius)),
                   move = place - here.place, misfits = problem.misfits(place);
    const double before = here.sum_of_squares(), gained = before - square_of(misfits),
                 promised = before - (here.misfits + product(here.slopes, move)).squaredNorm();
    if (gained <= std::max(promised / 4, 0.0))
      radius = move.norm() / 3;
    else if (gained > 0.75 * promised)
      radius = std::clamp(2 * move.norm(), radius, widest_trust);
    here.settled =
        move.norm() < problem.step / 30 || std::max(std::abs(gained), std::abs(promised)) < least_gain * before;
    if (gained <= 0) continue;
    here.place = place;
    here.misfits = misfits;
    if (!here.settled || move.norm() > problem.step) here.slopes = slopes_at(problem, here);
  }
  return here;
}

}  // namespace viscoheat
