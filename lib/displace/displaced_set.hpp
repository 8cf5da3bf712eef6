// The randomly displaced supercells that a fit of force constants needs.
//
// They come in opposite pairs. Half of the sum of a pair's forces then holds the third order, and half of the
// difference the second and the fourth, so an order that the fit lacks does not pass for the one next to it.
#pragma once

#include <optional>

#include "core/reporter.hpp"
#include "import/frames/frame.hpp"

namespace viscoheat {

inline constexpr long most_displaced_cells = 10'000;

/// What is not given is chosen. Lengths are in m.
struct DisplacementWishes {
  std::optional<Matrix3i> supercell;  // in cells of the structure, as columns
  std::optional<long> count;
  std::optional<double> amplitude;  // the root mean square of the length of a displacement
  std::optional<double> cutoff, quartic_cutoff;
  long seed = 1;
};

class DisplacedSet {
 public:
  /// Tells what it has chosen, and why.
  DisplacedSet(const Structure& structure, const DisplacementWishes& wishes, Reporter& reporter);

  long count() const { return count_; }
  /// Atoms of one species follow each other.
  const AtomFrame& undisplaced() const { return undisplaced_; }
  /// From 0. It does not depend on the count, so a larger set begins with the smaller.
  AtomFrame cell(long number) const;

 private:
  AtomFrame undisplaced_;
  long seed_, count_ = 0;
  double amplitude_ = 0;
};

}  // namespace viscoheat
