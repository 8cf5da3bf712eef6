// Keeping a weighted sample of the processes, so that memory grows only as the modes do.
//
// A process's share of a mode is its part in that mode's linewidth. Each irreducible mode has a quota. The chance p of
// a process is the sum of share × quota over its legs, or 1 if that is less, and one that is kept has its rate divided
// by p. So the mean of Ω is unchanged, and the list is no longer than the quotas add up to.
//
// Where normal processes prevail, the few that destroy momentum decide κ and D, and yet are a small share of any
// linewidth. So the loss of momentum along each axis has a quota too, as if it were one more leg.
//
// The linewidths are not known until the last process has been found, but their sums so far are lower bounds. Whatever
// fails with those would fail in the end too, so it can be dropped at once.
#pragma once

#include <array>
#include <map>

#include "core/ranks.hpp"
#include "phonon/phonons.hpp"
#include "scattering/processes.hpp"

namespace viscoheat {

struct Thinning {
  long per_mode;  // the mean quota
  long seed;
};

/// The quota that keeps κ, μ and D within about a percent.
inline constexpr long usual_thinning = 300;

class Thinner {
 public:
  /// The sample serves all temperatures from `coldest` to `hottest`.
  Thinner(const Mesh& mesh, const Phonons& phonons, const Thinning& thinning, double coldest, double hottest);

  /// About how many processes a batch will keep.
  double batch_size(int bands) const { return bands * per_mode_; }

  /// Counts a new batch, and returns those of its processes that may yet be kept. Threads may call it together.
  /// A rank numbers its batches from 0. They are summed in that order, so that every run rounds alike.
  ProcessBatch admit(const ProcessBatch& batch, long number);
  /// Pools what all threads and ranks have counted, and drops the processes that fail with that.
  void prune(std::span<ProcessBatch> batches, const Ranks& ranks);
  /// After the last `prune`: divides each rate by its chance.
  void weigh(std::span<ProcessBatch> batches) const;

 private:
  /// A row for each of a few temperatures, and a column for each irreducible mode and then for each axis.
  using Table = Eigen::Array4Xd;

  /// Calls `visit(probability, leg)` for each leg of a process, and for its loss of momentum.
  template <typename Visit>
  void for_each_leg(long first_mode, const Process& process, bool isotope, const Visit& visit) const;
  /// Not yet limited to 1. `worth` is the quota over Σ P.
  double chance(long first_mode, const Process& process, bool isotope, const Table& worth) const;
  Table worth_for(const Table& sums) const;
  ProcessBatch survivors(const ProcessBatch& batch, const Table& worth) const;

  struct MeshMode {
    int column;
    std::array<float, 3> wavevector;  // along the axes of the mesh, in its steps
  };

  double per_mode_;
  std::uint64_t seed_;
  std::vector<MeshMode> modes_;
  Table fluctuation_, quota_;
  Table pooled_;    // Σ P over the legs on each irreducible mode
  Table unpooled_;  // what the batches before `counted_` have added since
  long counted_ = 0;
  std::map<long, Table> waiting_;  // the sums of batches that have overtaken an earlier one
};

}  // namespace viscoheat
