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
  // What the run asks for.
  Dipoles::Scheme scheme = Dipoles::Scheme::ewald;
  bool without_dipoles = false;
  double symmetry_tolerance = 0;  // in its unit of length
  std::vector<Unheeded> unheeded = {};
};

/// Tells the format from the contents, and settles the unit of length.
CellFile read_cell_file(const std::filesystem::path& path, const Sources& sources, Reporter& reporter,
                        PoscarReader program = PoscarReader::vasp);

/// Warns of each file beside those in use that describes another crystal than `structure`, which is from `origin`.
void compare_with_other_files(const Structure& structure, const std::filesystem::path& origin, const Sources& sources,
                              Reporter& reporter);

}  // namespace viscoheat
