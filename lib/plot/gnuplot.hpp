// Drawing a figure with gnuplot.
#pragma once

#include <filesystem>

#include "plot/figure.hpp"
#include "plot/picture_notes.hpp"

namespace viscoheat::plot {

struct Page {
  std::optional<double> width = {};  // m; by default 4 inches for each column of panels
  double dots_per_inch = 200;        // of a PNG
};

/// Whether a file of this name can be drawn: .png, .svg or .pdf.
bool is_picture(const std::filesystem::path& path);

/// A script, with its data in it, that draws the figure into `path`. The format follows from the extension.
std::string gnuplot_script(const Figure& figure, const Page& page, const std::filesystem::path& path);

/// The file appears whole or not at all.
void draw(const Figure& figure, const Page& page, const std::filesystem::path& path, const PictureNotes& notes);

}  // namespace viscoheat::plot
