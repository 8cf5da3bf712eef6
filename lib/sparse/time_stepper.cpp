#include "sparse/time_stepper.hpp"

#include "core/error.hpp"
#include "core/worse.hpp"
#include "sparse/fixed_point.hpp"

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

/// A quantity that the method integrates, with its rate at each stage of one step.
class Integrated {
 public:
  Integrated(Eigen::VectorXd start, double length) : start_(std::move(start)), length_(length) {}

  /// Begins the next stage.
  void prepare() {
    known_ = start_;
    for (std::size_t n = 0; n < rates_.size(); ++n)
      known_ += length_ * stage_weights.at(rates_.size()).at(n) * rates_[n];
  }
  /// The rate at which this stage reaches the value.
  Eigen::VectorXd rate_to(const Eigen::VectorXd& value) const { return (value - known_) / (diagonal_weight * length_); }
  void accept(const Eigen::VectorXd& value) { rates_.push_back(rate_to(value)); }

  /// The distance to the embedded method, once all stages are there.
  Eigen::VectorXd error() const {
    Eigen::VectorXd sum = Eigen::VectorXd::Zero(start_.size());
    for (int n = 0; n < stage_count; ++n)
      sum += length_ * (stage_weights.back().at(n) - embedded_weights.at(n)) * rates_[n];
    return sum;
  }

 private:
  Eigen::VectorXd start_, known_;
  double length_;
  std::vector<Eigen::VectorXd> rates_;
};

}  // namespace

TimeStepper::TimeStepper(const System& system, const Eigen::VectorXd& start, Smoothness smooth)
    : system_(system),
      smooth_(std::move(smooth)),
      reduced_stiffness_(reduced(system.stiffness, system.basis)),
      reduced_mass_(reduced(system.mass, system.basis)),
      lumped_mass_(Eigen::VectorXd(system.mass.diagonal()).cwiseAbs()),
      state_{start, {}} {
  Eigen::VectorXd force = system.load(0) - system.stiffness * start;
  if (system.excess) {
    force -= system.excess->forces(start, {}, 0, 1);
    freeze();
  }
  const Eigen::VectorXd rate =
      system.basis * system.solver(reduced_mass_, stage_tolerance)(system.basis.transpose() * force);
  state_.reaction = (system.excess ? frozen_[1] : system.mass) * rate - force;
}

void TimeStepper::freeze() {
  frozen_ = system_.excess.value().frozen(state_.values);
  reduced_stiffness_ = reduced(frozen_[0], system_.basis);
  reduced_mass_ = reduced(frozen_[1], system_.basis);
  factors_.clear();
  just_frozen_ = true;
}

const Factorised<double>& TimeStepper::factors(double length) {
  constexpr double same = 1e-10;  // even intervals differ by rounding
  const double key = std::log2(length);
  if (const auto found = factors_.lower_bound(key - same); found != factors_.end() && found->first < key + same)
    return found->second;
  const auto kept =
      static_cast<std::size_t>(std::clamp<long>(20'000'000 / reduced_stiffness_.nonZeros(), 2, deepest_level + 1));
  if (factors_.size() == kept)  // drop the step that is farthest away
    factors_.erase(key - factors_.begin()->first > factors_.rbegin()->first - key ? factors_.begin()->first
                                                                                  : factors_.rbegin()->first);
  return factors_[key] =
             system_.solver(reduced_mass_ / (diagonal_weight * length) + reduced_stiffness_, stage_tolerance);
}

TimeStepper::Step TimeStepper::try_step(double time, double length) {
  if (++steps_ > max_steps)
    fail("more than {} time steps are needed: use a shorter time or a looser tolerance", max_steps);
  const Factorised<double>& solve = factors(length);
  const auto solve_free = [&](const Eigen::VectorXd& right) -> Eigen::VectorXd {
    return system_.basis * solve(system_.basis.transpose() * right);
  };
  const std::optional<Excess>& excess = system_.excess;
  const double per_time = 1 / (diagonal_weight * length);
  Integrated unknowns(state_.values, length),
      content(excess ? excess->content(state_.values) : Eigen::VectorXd(), length);
  Step step;
  for (int stage = 0; stage < stage_count; ++stage) {
    unknowns.prepare();
    content.prepare();
    const double now = stage_time(time, length, stage);
    const Eigen::VectorXd load = system_.load(now);
    const auto reaction = [&](const Eigen::VectorXd& values) {
      const Eigen::VectorXd rates = unknowns.rate_to(values);
      Eigen::VectorXd sum = system_.mass * rates + system_.stiffness * values - load;
      if (excess) sum += content.rate_to(excess->content(values)) + excess->forces(values, rates, now, 1);
      return sum;
    };
    State& state = step.stages.at(stage);
    state.values = system_.prescribed(now);
    if (excess) {
      const Eigen::VectorXd& last = (stage > 0 ? step.stages.at(stage - 1) : state_).values;
      const Eigen::VectorXd change = state.values - last;
      state.values -= solve_free(reaction(last) + frozen_[0] * change + per_time * (frozen_[1] * change));
      FixedPoint found = fixed_point([&](const Eigen::VectorXd& values) { return solve_free(reaction(values)); },
                                     state.values, lumped_mass_.cwiseSqrt(), excess->tolerance);
      if (!found.converged) return {{}, NAN, 0, found.obstacle.empty() ? "it may run away" : found.obstacle};
      step.iterations = std::max(step.iterations, found.steps);
      state = {std::move(found.values), {}, found.error};
      content.accept(excess->content(state.values));
    } else {
      state.values -= solve_free(reaction(state.values));
    }
    state.reaction = reaction(state.values);
    unknowns.accept(state.values);
  }
  Eigen::VectorXd error = system_.mass * unknowns.error();
  if (excess) error += content.error();
  // The embedded method is not L-stable. One more solve takes its false alarms about stiff components away.
  step.error = norm(solve_free(per_time * error));
  return step;
}

double TimeStepper::advance(double until, double allowed_error, const Observer& observe) {
  constexpr long ticks = 1L << deepest_level;
  constexpr int many_iterations = 6;
  if (interval_ > 0)
    level_ =
        std::clamp(level_ + static_cast<int>(std::lround(std::log2((until - time_) / interval_))), 0, deepest_level);
  interval_ = until - time_;
  double largest_error = 0;
  for (long tick = 0; tick < ticks;) {
    const long stride = ticks >> level_;
    const double length = std::ldexp(interval_, -level_), time = time_ + interval_ * std::ldexp(tick, -deepest_level);
    if (!smooth_(time, length)) {
      if (level_ == deepest_level)
        fail(
            "a source or a wall changes too abruptly for the shortest time step: use more outputs, an earlier end, or "
            "a looser tolerance");
      ++level_;
      continue;
    }
    Step step = try_step(time, length);
    if (!step.obstacle.empty()) {
      if (level_ == deepest_level) fail("the temperature cannot be followed past t = {:g} s: {}", time, step.obstacle);
      if (just_frozen_) ++level_;
      if (!just_frozen_) freeze();
      continue;
    }
    if (!std::isfinite(step.error)) fail("the solution is not finite at t = {:g} s", time);
    if (step.error > allowed_error && level_ < deepest_level) {
      level_ = std::min(deepest_level,
                        level_ + std::max(1, static_cast<int>(std::log2(step.error / allowed_error) / 4 + 0.7)));
      continue;
    }
    for (int stage = 0; stage < stage_count; ++stage)
      observe(stage_time(time, length, stage), stage_weights.back().at(stage) * length, step.stages.at(stage));
    state_ = std::move(step.stages.back());
    just_frozen_ = false;
    if (step.iterations > many_iterations) freeze();
    largest_error = worse(largest_error, step.error);
    tick += stride;
    if (level_ > 0 && tick % (2 * stride) == 0 && 20 * step.error < allowed_error) --level_;
  }
  time_ = until;
  return largest_error;
}

}  // namespace viscoheat::sparse
