// Measured conductivities, against temperature, the size of the sample, or both.
#pragma once

#include <filesystem>
#include <vector>

#include "core/reporter.hpp"

namespace viscoheat {

struct Measurement {
  double conductivity, uncertainty;  // W/(m K); the second may be NaN
  double temperature, size;          // K and m; one may be NaN, and then is in every row
};

/// Notes which columns it has taken. Rows without a conductivity are passed over.
std::vector<Measurement> parse_measurements(std::string_view text, Reporter& reporter);
std::vector<Measurement> read_measurements(const std::filesystem::path& path, Reporter& reporter);

}  // namespace viscoheat
