// Finding parts of a mesh that touch or overlap, but share no nodes there.
#pragma once

#include <optional>

#include "meshing/simplex_mesh.hpp"

namespace viscoheat::fem {

struct OpenSeam {
  Vector3 position;
  bool separates;  // nothing else joins its two sides
};

/// A place on the boundary that has another cell right beyond it; one that separates, if there is such.
std::optional<OpenSeam> find_open_seam(const SimplexMesh& mesh);

}  // namespace viscoheat::fem
