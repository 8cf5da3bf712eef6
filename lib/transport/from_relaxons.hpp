// The transport coefficients that follow from relaxons and phonons.
#pragma once

#include <vector>

#include "core/reporter.hpp"
#include "relaxon/relaxons.hpp"
#include "transport/coefficients.hpp"

namespace viscoheat {

/// The bulk coefficients at each temperature. Those that need a momentum along an axis on which the mesh has no
/// wavevector are NaN, and so is the coherences' conductivity without the velocity operator.
std::vector<Material> materials_from(const Relaxons& relaxons);
Material material_from(const Phonons& phonons, const Spectrum& spectrum);
/// With the top speed, and the tables of wall impacts and of free paths too, which those two leave out.
Material material_in_full(const Phonons& phonons, const Spectrum& spectrum);

/// The materials in full, sorted by temperature, with their errors and their provenance. Warns of a slow relaxon.
Coefficients coefficients_from(const Relaxons& relaxons, Reporter& reporter);

}  // namespace viscoheat
