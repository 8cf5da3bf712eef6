// The relaxons of a compact collision matrix, for a file that brings none. The iterative solver finds them.
#pragma once

#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// Fails unless every mode has a linewidth and an occupation, as a collision matrix needs.
void check_modes_for_matrix(const Relaxons& relaxons);

/// Sets each spectrum's Ritz relaxons, responses, zone boundary's parts and D_U from `relaxons.compact`.
void set_relaxons_from_matrices(Relaxons& relaxons);

}  // namespace viscoheat
