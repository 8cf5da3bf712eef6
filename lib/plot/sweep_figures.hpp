// The table of a sweep: a column for each swept key, and then those that vhe-solve or bte-solve prints.
#pragma once

#include <filesystem>

#include "plot/figures.hpp"

namespace viscoheat::plot {

/// Whether the file is named and begins as a CSV table.
bool is_table(const std::filesystem::path& path);

/// Draws a column, or the first result for "", with Fourier's dashed beside it. It runs along time, frequency or a cut
/// if the table has one, and otherwise along the first key.
Panels sweep_panels(const std::filesystem::path& path, const std::string& column, const Choices& choices);

}  // namespace viscoheat::plot
