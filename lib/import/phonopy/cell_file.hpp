// The files that describe the cells of a run: YAML files of phono3py and phonopy, CONTROL, POSCAR and SPOSCAR.
#pragma once

#include "import/foreign.hpp"
#include "import/phonopy/text_files.hpp"
#include "import/sources.hpp"
#include "import/unheeded.hpp"

namespace viscoheat {

/// Of phono3py or phonopy; zeros if it is not known.
using Version = std::array<long, 3>;

struct CellFile {
  Structure unit;      // may be a supercell, with more than `max_atoms`
  ForeignCrystal run;  // the run's primitive cell with its dipoles and isotopes, but no constants
  std::optional<Structure> supercell = {}, harmonic_supercell = {};
  std::string calculator = {};
  // As a YAML file names them, or "". Its structures are first read as if they were in Å.
  std::string length_unit = {}, harmonic_unit = {}, force_unit = {};
  double length = angstrom;  // the unit that its cell was found to be in
  /// Whether this is a summary by a version of phono3py that wrote those in Å, whatever unit it named.
  bool may_be_mislabelled = false;
  /// Whether a script may have saved it. phono3py then keeps the calculator's labels on a run that it has converted.
  bool may_be_converted = false;
  /// The magnetic moment for each `kind` of atom, or none. Collinear ones are along z, and do not turn with the
  /// crystal.
  std::vector<Vector3> moments = {};
  bool collinear = true;
  // What the run asks for.
  Dipoles::Scheme scheme = Dipoles::Scheme::ewald;
  bool without_dipoles = false;
  double symmetry_tolerance = 0;               // in its unit of length
  double site_tolerance = position_tolerance;  // how far apart its cells may then place the images of one atom, m
  std::vector<Unheeded> unheeded = {};
};

/// Tells the format from the contents, and settles the unit of length and the tolerances.
CellFile read_cell_file(const std::filesystem::path& path, const Sources& sources, Reporter& reporter,
                        PoscarReader program = PoscarReader::vasp);

/// Warns of each file beside those in use that describes another crystal than `structure`, which is from `origin`.
/// Bonds may differ by `tolerance`.
void compare_with_other_files(const Structure& structure, const std::filesystem::path& origin, double tolerance,
                              const Sources& sources, Reporter& reporter);

}  // namespace viscoheat
