// The description of a cell that Quantum ESPRESSO and D3Q put at the top of their files.
#pragma once

#include <array>

#include "import/foreign.hpp"
#include "text/line_reader.hpp"

namespace viscoheat {

/// The lattice vectors as columns, in units of celldm(1), for each `ibrav` of pw.x but 0.
Matrix3 bravais_lattice(int ibrav, const std::array<double, 6>& celldm);

/// In kg. Files give masses in Rydberg's unit of two electron masses or in daltons; the ranges do not overlap.
double espresso_mass(double value);

struct EspressoCell {
  Structure structure;
  double alat;  // m

  /// Λ for the Ewald parameter `alpha`, which is in (2π/alat)².
  double ewald_width(double alpha) const { return std::sqrt(alpha) * 2 * pi / alat; }
};

/// Reads from `ntyp nat ibrav celldm` to the last atom.
EspressoCell read_espresso_cell(LineReader& reader);

/// Reads the T or F that starts the next line and says whether Born charges follow.
bool read_polar_flag(LineReader& reader);

/// Reads the three divisions of a mesh from the next line.
Vector3i read_grid(LineReader& reader);

}  // namespace viscoheat
