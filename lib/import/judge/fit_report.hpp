// How well fitted constants meet their forces.
#pragma once

#include "core/reporter.hpp"
#include "fitting/force_fit.hpp"

namespace viscoheat {

/// Tells of the fit, warns if its constants are in doubt, and fails if the forces do not belong to the displacements.
/// `numbers` are those that the fitted supercells have in `file`.
void report_fit(const std::string& file, const FitQuality& quality, const FitSettings& settings,
                const std::vector<long>& numbers, Reporter& reporter);

}  // namespace viscoheat
