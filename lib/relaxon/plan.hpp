// The size and cost of a calculation, estimated in milliseconds and before anything large is allocated.
#pragma once

#include <string>

#include "relaxon/settings.hpp"

namespace viscoheat {

struct Resources {
  double memory;  // bytes for each rank
  int threads;    // for each rank
  int ranks;
};

struct Plan {
  struct BlockSize {
    std::string name;
    long size;
    int partners;
  };

  Vector3i mesh;
  long modes;  // without the acoustic ones at Γ
  long irreducible_points;
  int group_order;
  std::vector<BlockSize> blocks;
  double smearing;  // rad/s
  double triplets, processes;
  double kept;     // of the processes
  double memory;   // bytes for each rank
  double seconds;  // to a factor of about two
};

/// Fails if the cell is too large, or has no third-order force constants.
void check_can_scatter(const Crystal& crystal);

/// Fails if a long list of temperatures would fill a disk with compact matrices over this many irreducible modes.
void check_compact_size(const RelaxonSettings& settings, double irreducible_modes);

/// Fails if the settings ask for what the crystal cannot give.
Plan plan_of(const Crystal& crystal, const RelaxonSettings& settings, const Resources& resources);

/// Its last step, which sets the `memory` and the `seconds` from the counts.
void estimate_costs(const Crystal& crystal, const RelaxonSettings& settings, const Resources& resources, Plan& plan);

/// Fails if the plan is past the memory or the limits of size, and names a mesh that is not, and what thinning saves.
void check_fits(const Plan& plan, const Crystal& crystal, RelaxonSettings settings, const Resources& resources);

/// The plan in full, and in one line.
std::string plan_report(const Plan& plan);
std::string plan_summary(const Plan& plan);

}  // namespace viscoheat
