// The four-phonon scattering rates that FourPhonon writes.
#pragma once

#include <filesystem>
#include <string_view>

#include "core/reporter.hpp"
#include "crystal/tabulated_rates.hpp"

namespace viscoheat {

/// `BTE.qpoints`
ForeignMesh parse_fourphonon_points(std::string_view text);

/// `BTE.w_4ph`, for a mesh with this many irreducible points.
RatesAtTemperature parse_fourphonon_rates(std::string_view text, long points, double temperature);

/// `folder` is that of a run, with `BTE.qpoints` and folders such as `T300K`, or is one of those.
TabulatedRates read_fourphonon(const std::filesystem::path& folder, Reporter& reporter);

}  // namespace viscoheat
