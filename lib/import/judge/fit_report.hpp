// How well fitted constants meet their forces.
#pragma once

#include "core/reporter.hpp"
#include "fitting/force_fit.hpp"
#include "import/foreign.hpp"
#include "import/sources.hpp"

namespace viscoheat {

/// Tells of the fit, warns if its constants are in doubt, and fails if the forces do not belong to the displacements.
/// `names` tell the fitted supercells in `file`.
void report_fit(const std::string& file, const FitQuality& quality, const FitSettings& settings,
                const std::vector<std::string>& names, Reporter& reporter);

/// Gives the crystal the higher orders of a fit in this supercell. Fails if the fit has no third order.
void take_anharmonic(ForceFit fit, const Matrix3i& supercell, const Sources& sources, ForeignCrystal& crystal);

}  // namespace viscoheat
