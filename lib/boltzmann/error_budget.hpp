// The estimated error of a solution of the Boltzmann equation, by its causes.
#pragma once

#include <array>

#include "core/worse.hpp"

namespace viscoheat {

/// Each result says what its budget is relative to. A solver leaves at zero the parts that it cannot know.
struct ErrorBudget {
  double discretisation = 0;  // the solver's own, and the only part that the tolerance bounds
  double rank = 0;            // of the compact collision matrix
  double grazing = 0;         // of a mesh's modes that fly exactly along a wall: see mesh_limits.hpp
  double sampling = 0;        // of modes and processes that were only sampled: see sampling_error.hpp

  double total() const { return discretisation + rank + grazing + sampling; }
};

/// The shares of the rank in the models beside the whole one from which its error is judged.
inline constexpr std::array<double, 2> coarser_ranks = {0.5, 0.25};
/// From how far the result moves in each. The error falls unevenly, so two models can agree by chance; three hardly do.
inline double rank_error(double change_at_half, double change_at_quarter) {
  return 2 * worse(std::abs(change_at_half), std::abs(change_at_quarter) / 2);
}

/// From how far the result moves when those modes are tilted. The margin covers the true error of silicon films from
/// 20 nm to 1 µm, on meshes of 9³ and 19³.
inline double grazing_error(double relative_change) { return 1.5 * std::abs(relative_change); }

}  // namespace viscoheat
