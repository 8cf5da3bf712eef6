// The displaced supercells of a run and their forces: FORCES_FC3, FORCES_FC2, FORCE_SETS, and those sections of the
// YAML files.
#pragma once

#include <string_view>
#include <vector>

#include "import/displaced_cells.hpp"

namespace viscoheat {

struct ForcesFile {
  std::vector<DisplacedCell> cells;
  /// Whether counts or lines `# File: N` divide it. If not, all its lines are in one cell.
  bool divided = false;
  /// Whether the moves are part of its data. If not, they are from its comments.
  bool has_moves = false;
};

/// Each line has a force, or a displacement and a force. Or it starts with counts, as FORCE_SETS of type 1.
ForcesFile parse_forces(std::string_view text);

/// The cells of the file, which must have this many atoms each.
std::vector<DisplacedCell> cells_of(ForcesFile file, int atoms);

/// Gives the cells of a file of forces the moves that a YAML file lists. Fails if the file's own comments disagree.
void take_moves(std::vector<DisplacedCell>& cells, const std::vector<DisplacedCell>& listed);

/// In the order of FORCES_FC3 and FORCES_FC2: single displacements come before all pairs.
struct YamlDisplacements {
  std::vector<DisplacedCell> main, harmonic;  // the second is for a supercell of the harmonic constants alone
};

YamlDisplacements parse_yaml_displacements(std::string_view text);

}  // namespace viscoheat
