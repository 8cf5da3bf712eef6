// One flight of every mode through a device, from the moments that scatter into it to its own moments.
//
// The distribution exists only for one batch of modes at a time. Two matrix products scatter the moments into it, and
// gather them again.
#pragma once

#include "algebra/lane_krylov.hpp"
#include "boltzmann/device/circuit.hpp"

namespace viscoheat {

/// How the modes go through one mesh. It is the same at every rate.
struct SweepPlan {
  explicit SweepPlan(const MomentLayout& layout);

  /// Families that share their matrix products.
  struct Batch {
    std::vector<Family> families;
    long lanes = 0;
    /// The bases of each parity: the lanes of each moment, and half of the padded moments of each lane.
    std::array<AlignedDoubles, 2> by_moment, by_lane;
  };

  const MomentLayout& layout;
  std::vector<Batch> batches;
  std::vector<Circuit> circuits;
};

class Sweep {
 public:
  /// The distribution varies as exp(st).
  Sweep(const SweepPlan& plan, std::complex<double> s);

  /// The moments of the distribution that `state` scatters and that the walls emit. The sources in the volume count if
  /// they are given.
  Eigen::MatrixXd operator()(const Eigen::MatrixXd& state, const Emission& emission, const HeatSources* sources);

  double tolerance = 0;  // by about which the rounds of the circuits may spoil a solution

  /// So far, summed over the threads.
  struct Work {
    double collision_seconds = 0, flight_seconds = 0;
  } work;

  /// The bytes that all circuits may keep from one sweep to the next.
  static constexpr double memory_for_circuits = 5e8;

 private:
  struct Worker {
    AlignedDoubles modes;  // the values of each flight of a batch in turn
    AlignedDoubles trial;  // those of a flight that only shows what goes round
    Eigen::MatrixXd sum;   // a state, over its batches
  };

  /// The forward and the backward one of each bundle.
  std::vector<Flight> flights_of(const SweepPlan::Batch& batch, Worker& worker) const;
  void scatter(const SweepPlan::Batch& batch, const std::vector<Flight>& flights) const;
  void gather(const SweepPlan::Batch& batch, const std::vector<Flight>& flights, Eigen::MatrixXd& sum) const;
  /// Flies one circuit of the family whose flights begin at `flights`.
  void go_round(const Circuit& circuit, const Flight* flights, LaneKrylov& solver, Worker& worker) const;
  Eigen::VectorXd tolerances_of(const Bundle& bundle) const;

  const SweepPlan& plan_;
  std::complex<double> rate_;
  int parts_;
  std::array<Eigen::MatrixXd, 2> scattered_;      // for each parity, a column for each part of each unknown
  std::vector<std::vector<LaneKrylov>> solvers_;  // for each batch, one for each circuit of each family
  std::vector<Worker> workers_;
};

}  // namespace viscoheat
