// The line along which a phonon flies through a point of a device, from wall to wall.
#pragma once

#include "device/device.hpp"
#include "vhe/checks/small_cells.hpp"

namespace viscoheat {

/// The part of a chord in one cell.
struct ChordLeg {
  const SmallCell* cell;
  fem::Barycentric start, end;
  double lifetimes;  // how long it takes
  Matrix3 vectors;   // as in `chord_through`, after the mirrors on the way
};

struct ChordEnd {
  const SmallCell* cell;
  int facet;  // −1 where the chord is cut off in the open
};

struct Chord {
  std::vector<ChordLeg> legs;
  ChordEnd first, last;
};

/// The first of the `vectors` is how far the phonon flies in a lifetime, and the others turn with it. The chord goes on
/// through mirrors and periodic sides, until what lies further cannot be felt at the point.
Chord chord_through(const SmallCells& cells, const Device& device, const SmallCell& cell, const fem::Barycentric& point,
                    const Matrix3& vectors);

}  // namespace viscoheat
