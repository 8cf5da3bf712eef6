// What an error of the third-order constants does to the scattering of the modes that carry the heat.
#pragma once

#include "core/reporter.hpp"
#include "crystal/crystal.hpp"

namespace viscoheat {

/// The relative change of those modes' rates at room temperature, as a root mean square over the draws of the error.
/// It is for the axis along which it is largest.
double scattering_error(const Crystal& crystal, const std::vector<ForceTerms<3>>& errors);

/// Tells that change, and warns from a tenth on. Says nothing without draws.
void report_noisy_constants(const Crystal& crystal, const std::vector<ForceTerms<3>>& errors, Reporter& reporter);

}  // namespace viscoheat
