// One flight of every mode through a device:  v · ∇f + (Γ + s) f = what is scattered into it, by upwind linear
// discontinuous elements. The distribution exists only for one batch of modes at a time.
#pragma once

#include "algebra/simd.hpp"
#include "boltzmann/device/bundles.hpp"
#include "boltzmann/device/moments.hpp"

namespace viscoheat {

class Sweep {
 public:
  /// The distribution varies as exp(st).
  Sweep(const MomentLayout& layout, std::complex<double> s);

  /// The moments of the distribution that `state` scatters and mirrors, and that the walls emit. The sources in the
  /// volume count if they are given.
  Eigen::MatrixXd operator()(const Eigen::MatrixXd& state, const Emission& emission, const HeatSources* sources);

  /// So far, summed over the threads.
  struct Work {
    double collision_seconds = 0, flight_seconds = 0;
  } work;

  /// Bundles that share their matrix products. Each is padded to whole vectors, with modes that hold nothing.
  struct Batch {
    std::vector<Bundle> bundles;
    std::vector<int> pairs;  // for each lane; −1 for padding
    std::array<Eigen::MatrixXd, 2> bases;
    AlignedDoubles heat, rates;
    std::array<AlignedDoubles, 3> velocity;
    /// For the forward and the backward mode of each lane: all that enters through the periodic walls, over any
    /// number of rounds, for what leaves through them in the first. An imaginary part stands below the real one.
    std::array<std::vector<Eigen::MatrixXd>, 2> returns;
  };

 private:
  struct Worker {
    std::array<AlignedDoubles, 2>
        modes;             // even and odd, or forward and backward: the lanes of each unknown and part in turn
    Eigen::MatrixXd sum;   // of the moments and of what arrives, over its batches
    AlignedDoubles trial;  // the modes of a first round between periodic walls
  };

  void find_returns(Batch& batch) const;
  /// `scattered` has the columns of all parts, for each parity.
  void fly(const Batch& batch, const std::array<Eigen::MatrixXd, 2>& scattered, const Eigen::MatrixXd& state,
           const Emission& emission, Worker& worker, Eigen::MatrixXd& result);

  const MomentLayout& layout_;
  std::complex<double> rate_;
  std::vector<Batch> batches_;
  std::vector<Worker> workers_;
};

}  // namespace viscoheat
