// One arrangement of atoms with its forces, as a calculator of forces has saved it.
#pragma once

#include <optional>

#include "crystal/structure.hpp"

namespace viscoheat {

struct AtomFrame {
  Structure structure;               // its atoms have a species and a position
  std::vector<Vector3> forces = {};  // N; none if the file has none
  /// Those for which phonon-displace has made it, in m.
  std::optional<double> cutoff = {}, quartic_cutoff = {};
};

}  // namespace viscoheat
