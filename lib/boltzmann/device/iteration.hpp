// Sweeps, repeated until the moments of a flow that varies as exp(st) have settled.
#pragma once

#include "boltzmann/device/slow_solver.hpp"
#include "boltzmann/device/sweep.hpp"
#include "core/reporter.hpp"

namespace viscoheat {

struct Iterated {
  Eigen::MatrixXd state;
  Eigen::MatrixXd in_conductors;  // the temperature at their nodes
  int steps;
  Sweep::Work work;
};

/// Threads may share it. The layout and the conductors, which may be null, must outlive it.
class Iteration {
 public:
  Iteration(const MomentLayout& layout, const Conductors* conductors, bool floating)
      : layout_(layout), conductors_(conductors), plan_(layout), slow_(layout, conductors, floating) {}

  /// Stops at a relative error of `tolerance`. In a floating device the level of the temperature is arbitrary.
  Iterated solved(std::complex<double> s, const HeatSources& sources, const Conductors::Loads* of_conductors,
                  double tolerance, Reporter& reporter) const;

 private:
  const MomentLayout& layout_;
  const Conductors* conductors_;
  SweepPlan plan_;
  SlowSolver slow_;
};

/// The error of the last of three models, each of which is about twice as fine as the one before.
double refinement_error(double last_change, double earlier_change);

/// The bytes that the iteration needs, on a mesh with `growth` times these cells.
double iteration_memory(const SweptModes& gas, const Simplices& simplices, int parts, double growth = 1);

}  // namespace viscoheat
