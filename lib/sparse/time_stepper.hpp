// Integration in time by the five-stage SDIRK method of Hairer and Wanner (Solving Ordinary Differential
// Equations II, table IV.6.5): L-stable, of order four, with an error estimate of order three.
//
// Steps are the interval between outputs over a power of two, so that few factorisations serve them all.
#pragma once

#include <map>

#include "sparse/linear_system.hpp"
#include "sparse/sparse_solver.hpp"

namespace viscoheat::sparse {

/// The instant at which a step that ends at `end` last sees its load. It is earlier by more than rounding, so that what
/// is switched at the end belongs to the next step.
inline double just_before(double end) { return end * (1 - 1e-14); }

class TimeStepper {
 public:
  /// Is given each stage of each accepted step: its time, its weight in an integral over time, and its state.
  using Observer = std::function<void(double, double, const State&)>;

  /// Says whether the load and the prescribed values are smooth enough for a step of this start and length.
  using Smoothness = std::function<bool(double, double)>;

  /// The error of a step is kept below `allowed_error`, in the units of `norm`. That may be infinite.
  TimeStepper(const LinearSystem& system, const Eigen::VectorXd& start, double interval, double allowed_error,
              Smoothness smooth);

  /// Goes on by one interval.
  void advance(const Observer& observe);

  /// With the load as it is `just_before` the time reached.
  const State& state() const { return state_; }
  double norm(const Eigen::VectorXd& values) const { return std::sqrt(values.cwiseAbs2().dot(lumped_mass_)); }
  /// The largest error estimate of any step so far.
  double largest_error() const { return largest_error_; }

 private:
  struct Step {
    std::array<State, 5> stages;
    double error;
  };

  Step try_step(double time, double length);
  const Factorised<double>& factors(double length);

  const LinearSystem& system_;
  Smoothness smooth_;
  Sparse reduced_stiffness_, reduced_mass_;
  Eigen::VectorXd lumped_mass_;
  double interval_, allowed_error_, largest_error_ = 0;
  State state_;
  long intervals_done_ = 0, steps_ = 0;
  int level_ = 0;  // the step is interval / 2^level
  std::map<int, Factorised<double>> factors_;
};

}  // namespace viscoheat::sparse
