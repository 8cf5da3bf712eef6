#include "stack/fit.hpp"

#include <algorithm>

#include "algebra/linear_algebra.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"
#include "stack/least_misfit.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double farthest_distance = 14, alike_correlation = 0.99, loose_distance = 0.5;
/// Choices: a residual of this many times the scatter may be that of a false minimum, and the other starts are a factor
/// of ten away.
constexpr double doubtful_excess = 1.5, other_start = 2.3;

/// The unknowns are the parameters' distances from their starts.
class FitSearch {
 public:
  FitSearch(Stacks start, const std::vector<Parameter>& parameters, Misfit& misfit, const SignalOf& signal)
      : start_(std::move(start)), parameters_(parameters), misfit_(misfit) {
    const long count = std::ssize(parameters);
    problem_ = {[this, &signal](const VectorXd& place) { return misfits_at(place, signal); },
                VectorXd::Constant(count, -farthest_distance), VectorXd::Constant(count, farthest_distance), 0};
    for (long n = 0; const Parameter& parameter : parameters) {
      problem_.most[n++] =
          std::min(farthest_distance, parameter.distance(parameter.get(start_), parameter.limit(start_)));
      problem_.step = std::max(problem_.step, parameter.slope_step());
    }
  }
  FitSearch(const FitSearch&) = delete;  // the problem refers to it

  Stacks stacks_at(const VectorXd& place) const {
    Stacks trial = start_;
    for (long n = 0; const Parameter& parameter : parameters_) {
      const bool at_limit = place[n] >= problem_.most[n] && place[n] < farthest_distance;
      parameter.set(trial, at_limit ? parameter.limit(start_) : parameter.moved(parameter.get(start_), place[n]));
      ++n;
    }
    return trial;
  }

  LeastMisfit from(const VectorXd& place) const { return least_misfit(problem_, place); }

  /// Several sweeps are fitted again with their new weights.
  LeastMisfit reweighed(LeastMisfit found) {
    for (int round = 0; round < (misfit_.sweeps() > 1 ? 3 : 1); ++round) {
      if (round > 0) found = from(found.place);
      const VectorXd factors = misfit_.reweigh(found.misfits, found.place.size());
      found.misfits.array() *= factors.array();
      found.slopes = scaled_rows(factors, found.slopes);
    }
    return found;
  }

  bool is_doubtful(const LeastMisfit& found) const {
    for (std::size_t n = 0; n < misfit_.sweeps(); ++n)
      if (!(misfit_.excess(n, found.misfits, 1e-5) < doubtful_excess)) return true;
    return !found.settled;
  }

  /// All values a factor lower or higher, and then each on its own.
  std::vector<VectorXd> other_starts() const {
    const long count = std::ssize(parameters_);
    VectorXd all(count);
    for (long n = 0; n < count; ++n) all[n] = parameters_[n].first().stride > 0 ? 0 : other_start;
    std::vector<VectorXd> places = {-all, all};
    for (long n = 0; n < count && count > 1; ++n)
      for (const double sign : {-1, 1})
        if (all[n] > 0) places.emplace_back(sign * other_start * VectorXd::Unit(count, n));
    return places;
  }

 private:
  VectorXd misfits_at(const VectorXd& place, const SignalOf& signal) const {
    const Stacks trial = stacks_at(place);
    try {
      for (const Stack& stack : trial) check_limits(stack);
    } catch (const Error&) {
      return {};
    }
    return misfit_.of(trial, signal);
  }

  Stacks start_;
  const std::vector<Parameter>& parameters_;
  Misfit& misfit_;
  MisfitProblem problem_;
};

/// With misfits of unit variance, the covariance is (JᵀJ)⁻¹. It is very large along what the data do not fix, and
/// infinite for a value on which they do not depend at all. `rates` take distances to values.
void set_scatter(const MatrixXd& slopes, const VectorXd& rates, double size_of_data, Fit& fit) {
  VectorXd scales = column_norms(slopes);
  for (double& scale : scales) scale = scale > 1e-9 * size_of_data ? 1 / scale : 0;
  const MatrixXd scaled = scaled_rows(scales, slopes.transpose());
  const Eigensystem system = eigensystem(outer_square(scaled));
  const MatrixXd inverse =
      overlaps(system.vectors.transpose(), system.values.cwiseMax(1e-14).cwiseInverse(), system.vectors.transpose());
  scales.array() *= rates.array();
  fit.response = -scaled_rows(scales, product(inverse, scaled));
  fit.covariance = scaled_rows(scales, scaled_rows(scales, inverse).transpose());
  fit.sources = {{"the scatter of the data", {}}};
  for (long n = 0; n < scales.size(); ++n) {
    if (scales[n] == 0) fit.covariance(n, n) = INFINITY;
    fit.sources[0].deviations.push_back(fit.uncertainty(n));
  }
}

}  // namespace

void Fit::add_source(const std::string& name, const MatrixXd& changes) {
  const MatrixXd own = outer_square(product(response, changes));
  if (own.trace() == 0) return;
  covariance += own;
  sources.push_back({name, {}});
  for (long n = 0; n < own.rows(); ++n) sources.back().deviations.push_back(std::sqrt(own(n, n)));
}

Fit fit_stacks(Stacks& stacks, const std::vector<Parameter>& parameters, Misfit& misfit, const SignalOf& signal,
               Starts starts) {
  const long count = std::ssize(parameters);
  misfit.check_room_for(count);
  FitSearch search(stacks, parameters, misfit, signal);
  LeastMisfit best = search.from(VectorXd::Zero(count));
  if (std::isinf(best.sum_of_squares()))
    fail("the stack's signal cannot be compared with the data: check the sizes of its values");
  best = search.reweighed(best);
  for (const VectorXd& place : search.other_starts()) {
    if (starts == Starts::one || !search.is_doubtful(best)) break;
    // The same minimum, found again, differs by far less than one.
    if (const LeastMisfit other = search.from(place); other.sum_of_squares() < best.sum_of_squares() - 1)
      best = search.reweighed(other);
  }
  stacks = search.stacks_at(best.place);

  Fit fit{.misfits = best.misfits, .settled = best.settled};
  VectorXd rates(count);
  for (long n = 0; const Parameter& parameter : parameters) {
    fit.keys.push_back(parameter.key);
    fit.units.emplace_back(parameter.unit());
    rates[n++] = parameter.rate_at(fit.values.emplace_back(parameter.get(stacks)));
  }
  set_scatter(best.slopes, rates, misfit.size(), fit);
  return fit;
}

void judge_values(const Fit& fit, const Stacks& stacks, const std::vector<Parameter>& parameters, const Misfit& misfit,
                  Reporter& reporter) {
  if (!fit.settled)
    reporter.warn("the fit has not settled: start it from the values that it has found, or fit fewer keys");
  double excess = 1;
  for (std::size_t n = 0; n < misfit.sweeps(); ++n) excess = std::fmax(excess, misfit.excess(n, fit.misfits, 1e-3));
  bool any_determined = false;
  for (long i = 0; i < std::ssize(fit.keys); ++i) {
    bool confused = false;
    for (long j = 0; j < std::ssize(fit.keys); ++j) {
      if (j == i || !(std::abs(fit.correlation(i, j)) > alike_correlation)) continue;
      confused = true;
      if (j > i)
        reporter.warn(fmt::format(
            "the data cannot tell {} and {} apart, since their correlation is {:.4f}: find one of them in another way",
            fit.keys[i], fit.keys[j], fit.correlation(i, j)));
    }
    const bool at_limit = fit.values[i] >= parameters[i].limit(stacks);
    const double distance = fit.uncertainty(i) / parameters[i].rate_at(fit.values[i]);
    if (at_limit)
      reporter.warn(fmt::format(
          "{} ends on its bound of {}, the most that the crystal's phonons can carry: the data ask for more",
          fit.keys[i], with_prefix(fit.values[i], fit.units[i])));
    else if (!(distance < loose_distance) && !confused)
      reporter.warn(fmt::format("the data hardly depend on {}, so its fitted value means little", fit.keys[i]));
    any_determined = any_determined || at_limit || distance < excess * loose_distance;
  }
  if (!any_determined)
    fail("the data determine none of the fitted keys: fit fewer or others, which --sensitivity helps to choose");
}

}  // namespace viscoheat
