// Texts that a picture holds but does not show, such as its history.
#pragma once

#include <map>
#include <string>

namespace viscoheat::plot {

/// Texts in UTF-8, by names of ASCII letters and underscores.
using PictureNotes = std::map<std::string, std::string>;

/// A whole picture from gnuplot, with the notes where its format has room for them, and with no time from the clock.
std::string with_notes(std::string picture, const std::string& extension, const PictureNotes& notes);

/// The notes as comments for a script of gnuplot.
std::string as_comments(const PictureNotes& notes);

}  // namespace viscoheat::plot
