// The list of processes at one temperature, as an operator.
#pragma once

#include "algebra/simd.hpp"
#include "phonon/phonons.hpp"
#include "scattering/processes.hpp"

namespace viscoheat {

/// Out-scattering rates Γ = 1/τ in 1/s, with a row for each band and a column for each star.
struct Linewidths {
  Eigen::MatrixXd normal, umklapp, isotope;
  Eigen::MatrixXd extra = {};        // rates from elsewhere; empty if there are none
  Eigen::MatrixXd four_phonon = {};  // normal and Umklapp together, and in neither of those; empty if left out

  Eigen::MatrixXd total() const;
  double total(long band, long star) const;
};

/// This is Σ P c cᵀ over the irreducible processes of one rank. It equals Ω only between fields that transform
/// under one representation, summed over their components and over the ranks.
class Collisions {
 public:
  /// How many fields one pass over the processes serves: all that a vector and a second-rank tensor need.
  static constexpr int lanes = 12;
  using Fields = Eigen::Map<Eigen::Matrix<double, lanes, Eigen::Dynamic>>;  // a column for each mode

  Collisions(const Mesh& mesh, const Phonons& phonons, const Processes& processes);

  /// Comes before any use. One object serves a sweep, whose large buffers would otherwise scatter over the heap.
  /// `extra` is this rank's share of the rates r from elsewhere, or is empty. They enter in the form that keeps
  /// energy: diag(r) − (rθ⁰)(rθ⁰)ᵀ / (θ⁰·rθ⁰).
  void set_temperature(double temperature, Eigen::MatrixXd extra);

  struct OutScattering {
    Linewidths linewidths;
    Matrix3 momentum_change;  // Σ P Δq̄ Δq̄ᵀ, not yet averaged over the group
  };
  OutScattering out_scattering() const;

  /// Fill `fields()`, call `apply()`, and find the product in `fields()`.
  Fields fields() { return {fields_.data(), lanes, static_cast<long>(fluctuation_.size())}; }
  void apply();

  /// Calls `visit(mode, other, value)` for each pair of legs of each process in a batch, with its term of Ω.
  template <typename Visit>
  void for_each_coupling(const ProcessBatch& batch, const Visit& visit) const {
    for (const Process& process : batch.three_phonon) {
      const long first = batch.first_mode + process.first_band, second = process.second, third = process.third;
      visit(first, second, process.second_sign() * process.rate * fluctuation_[third]);
      visit(first, third, -process.rate * fluctuation_[second]);
      visit(second, third, -process.second_sign() * process.rate * fluctuation_[first]);
    }
    for (const Process& process : batch.isotope)
      visit(batch.first_mode + process.first_band, process.third, -process.rate);
  }

  const Processes& processes() const { return processes_; }

 private:
  /// Calls `body(slice, tile)` for all tiles of all batches, in parallel over slices. A slice always gets the same
  /// batches, so that sums are reproducible. It takes one tile of each in turn, since those share their modes.
  template <typename Body>
  void for_each_tile(const Body& body) const;

  /// Adds the part of the extra rates to the sums, for fields that are divided by s.
  void apply_extra(const Fields& values);

  const Mesh& mesh_;
  const Phonons& phonons_;
  const Processes& processes_;
  int bands_, slices_;
  std::vector<double> fluctuation_, inverse_fluctuation_;  // s and 1/s for each mode; 0 if it is left out
  Eigen::MatrixXd extra_;
  AlignedDoubles fields_;
  std::vector<AlignedDoubles> sums_;  // for each slice; zero between calls
};

}  // namespace viscoheat
