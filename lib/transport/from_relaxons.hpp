// The transport coefficients that follow from relaxons and phonons.
#pragma once

#include <vector>

#include "relaxon/relaxons.hpp"
#include "transport/material.hpp"

namespace viscoheat {

/// The bulk coefficients at each temperature. Those that need a momentum along an axis on which the mesh has no
/// wavevector are NaN, and so is the coherences' conductivity without the velocity operator.
std::vector<Material> materials_from(const Relaxons& relaxons);

}  // namespace viscoheat
