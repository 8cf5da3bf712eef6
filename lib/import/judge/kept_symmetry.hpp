// Whether force constants have the symmetry of their structure but for noise, or really have a lower one.
#pragma once

#include "crystal/symmetry.hpp"
#include "import/foreign.hpp"

namespace viscoheat {

/// Constants that keep less of their squared norm in an average belong to another structure.
/// Coarse real runs keep 90%, and mismatched ones half or less.
inline constexpr double least_kept_norm = 0.75;

enum class SymmetryChoice {
  automatic,  // the structure's group, unless the constants clearly obey only a subgroup
  structure,
  constants,  // only the operations that the constants obey as they are
};

/// The subgroup of the structure's `group` to average the constants over.
std::vector<SymmetryOperation> kept_symmetry(const ForeignCrystal& crystal, std::vector<SymmetryOperation> group,
                                             SymmetryChoice choice);

}  // namespace viscoheat
