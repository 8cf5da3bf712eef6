// Integration in time by the five-stage SDIRK method of Hairer and Wanner (Solving Ordinary Differential
// Equations II, table IV.6.5): L-stable, of order four, with an error estimate of order three.
//
// Steps are the interval between outputs over a power of two, so that few factorisations serve them all.
#pragma once

#include <map>

#include "sparse/sparse_solver.hpp"
#include "sparse/system.hpp"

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

  TimeStepper(const System& system, const Eigen::VectorXd& start, Smoothness smooth);

  /// Goes on to a later time. The error of a step is kept below `allowed_error`, in the units of `norm`; that may be
  /// infinite. Returns the largest error estimate of its steps.
  double advance(double until, double allowed_error, const Observer& observe);

  /// With the load as it is `just_before` the time reached.
  const State& state() const { return state_; }
  double norm(const Eigen::VectorXd& values) const { return std::sqrt(values.cwiseAbs2().dot(lumped_mass_)); }

 private:
  struct Step {
    std::array<State, 5> stages;
    double error;
    int iterations = 0;         // the most that a nonlinear stage took
    std::string obstacle = {};  // why a stage has no solution
  };

  Step try_step(double time, double length);
  const Factorised<double>& factors(double length);
  /// Takes the matrices of a nonlinear system anew, at the present state.
  void freeze();

  const System& system_;
  Smoothness smooth_;
  std::array<Sparse, 2> frozen_;  // the stiffness and the mass, for a nonlinear system
  Sparse reduced_stiffness_, reduced_mass_;
  Eigen::VectorXd lumped_mass_;
  State state_;
  double time_ = 0, interval_ = 0;
  long steps_ = 0;
  int level_ = 0;  // the step is interval / 2^level
  bool just_frozen_ = false;
  std::map<double, Factorised<double>> factors_;  // by the logarithm of the step
};

}  // namespace viscoheat::sparse
