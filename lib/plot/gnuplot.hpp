// Drawing a figure with gnuplot.
#pragma once

#include <filesystem>

#include "plot/figure.hpp"

namespace viscoheat::plot {

/// Whether a file of this name can be drawn: .png, .svg or .pdf.
bool is_picture(const std::filesystem::path& path);

/// The format follows from the file's extension. The file appears whole or not at all.
void draw(const Figure& figure, const std::filesystem::path& path);

}  // namespace viscoheat::plot
