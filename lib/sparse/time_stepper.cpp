#include "sparse/time_stepper.hpp"

#include "core/error.hpp"
#include "core/worse.hpp"

namespace viscoheat::sparse {
namespace {

constexpr int stage_count = 5, deepest_level = 40;
constexpr long max_steps = 1'000'000;
constexpr double stage_tolerance = 1e-9;  // of an iterative solver
constexpr double diagonal_weight = 1. / 4;
constexpr std::array<double, stage_count> stage_times = {1. / 4, 3. / 4, 11. / 20, 1. / 2, 1};
/// The last row has the weights of the step itself.
constexpr std::array<std::array<double, stage_count>, stage_count> stage_weights = {
    {{1. / 4},
     {1. / 2, 1. / 4},
     {17. / 50, -1. / 25, 1. / 4},
     {371. / 1360, -137. / 2720, 15. / 544, 1. / 4},
     {25. / 24, -49. / 48, 125. / 16, -85. / 12, 1. / 4}}};
constexpr std::array<double, stage_count> embedded_weights = {59. / 48, -17. / 96, 225. / 32, -85. / 12, 0};

double stage_time(double start, double length, int stage) {
  return std::min(start + stage_times.at(stage) * length, just_before(start + length));
}

}  // namespace

TimeStepper::TimeStepper(const LinearSystem& system, const Eigen::VectorXd& start, double interval,
                         double allowed_error, Smoothness smooth)
    : system_(system),
      smooth_(std::move(smooth)),
      reduced_stiffness_(reduced(system.stiffness, system.basis)),
      reduced_mass_(reduced(system.mass, system.basis)),
      lumped_mass_(Eigen::VectorXd(system.mass.diagonal()).cwiseAbs()),
      interval_(interval),
      allowed_error_(allowed_error) {
  const Eigen::VectorXd force = system.load(0) - system.stiffness * start;
  const Eigen::VectorXd rate =
      system.basis * system.solver(reduced_mass_, stage_tolerance)(system.basis.transpose() * force);
  state_ = {start, system.mass * rate - force};
}

const Factorised<double>& TimeStepper::factors(double length) {
  const auto kept =
      static_cast<std::size_t>(std::clamp<long>(20'000'000 / reduced_stiffness_.nonZeros(), 2, deepest_level + 1));
  if (!factors_.contains(level_)) {
    if (factors_.size() == kept)  // drop the level that is farthest away
      factors_.erase(level_ - factors_.begin()->first > factors_.rbegin()->first - level_ ? factors_.begin()->first
                                                                                          : factors_.rbegin()->first);
    factors_[level_] = system_.solver(reduced_mass_ / (diagonal_weight * length) + reduced_stiffness_, stage_tolerance);
  }
  return factors_.at(level_);
}

TimeStepper::Step TimeStepper::try_step(double time, double length) {
  if (++steps_ > max_steps)
    fail("more than {} time steps are needed: use a shorter time or a looser tolerance", max_steps);
  const Factorised<double>& solve = factors(length);
  const auto solve_free = [&](const Eigen::VectorXd& right) -> Eigen::VectorXd {
    return system_.basis * solve(system_.basis.transpose() * right);
  };
  const double per_time = 1 / (diagonal_weight * length);
  std::array<Eigen::VectorXd, stage_count> rates;
  Eigen::VectorXd error = Eigen::VectorXd::Zero(state_.values.size());
  Step step;
  for (int stage = 0; stage < stage_count; ++stage) {
    Eigen::VectorXd known = state_.values;
    for (int earlier = 0; earlier < stage; ++earlier)
      known += length * stage_weights.at(stage).at(earlier) * rates.at(earlier);
    const double now = stage_time(time, length, stage);
    const Eigen::VectorXd load = system_.load(now);
    const auto reaction = [&](const Eigen::VectorXd& values) -> Eigen::VectorXd {
      return per_time * (system_.mass * (values - known)) + system_.stiffness * values - load;
    };
    Eigen::VectorXd values = system_.prescribed(now);
    values -= solve_free(reaction(values));
    rates.at(stage) = per_time * (values - known);
    error += length * (stage_weights.back().at(stage) - embedded_weights.at(stage)) * rates.at(stage);
    step.stages.at(stage) = {values, reaction(values)};
  }
  // The embedded method is not L-stable. One more solve takes its false alarms about stiff components away.
  step.error = norm(solve_free(per_time * (system_.mass * error)));
  return step;
}

void TimeStepper::advance(const Observer& observe) {
  constexpr long ticks = 1L << deepest_level;
  for (long tick = 0; tick < ticks;) {
    const long stride = ticks >> level_;
    const double length = std::ldexp(interval_, -level_);
    const double time = interval_ * (static_cast<double>(intervals_done_) + std::ldexp(tick, -deepest_level));
    if (!smooth_(time, length)) {
      if (level_ == deepest_level)
        fail(
            "a source or a wall changes too abruptly for the shortest time step: use more outputs, an earlier end, or "
            "a looser tolerance");
      ++level_;
      continue;
    }
    Step step = try_step(time, length);
    if (!std::isfinite(step.error)) fail("the solution is not finite at t = {:g} s", time);
    if (step.error > allowed_error_ && level_ < deepest_level) {
      level_ = std::min(deepest_level,
                        level_ + std::max(1, static_cast<int>(std::log2(step.error / allowed_error_) / 4 + 0.7)));
      continue;
    }
    for (int stage = 0; stage < stage_count; ++stage)
      observe(stage_time(time, length, stage), stage_weights.back().at(stage) * length, step.stages.at(stage));
    state_ = std::move(step.stages.back());
    largest_error_ = worse(largest_error_, step.error);
    tick += stride;
    if (level_ > 0 && tick % (2 * stride) == 0 && 20 * step.error < allowed_error_) --level_;
  }
  ++intervals_done_;
}

}  // namespace viscoheat::sparse
