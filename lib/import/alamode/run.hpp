// The folder of an ALAMODE run, whose files have names of the user's choosing.
#pragma once

#include "import/foreign.hpp"
#include "import/sources.hpp"

namespace viscoheat {

/// Whether the text, or the file, is an XML file of force constants.
bool is_alamode_text(std::string_view text);
bool is_alamode_file(const std::filesystem::path& path);

std::vector<std::filesystem::path> alamode_files(const Folder& folder);

bool is_anphon_input(const std::filesystem::path& path);
/// Whether `sources.cell` is the undisplaced cell of `sources.forces`, and no input of anphon.
bool cell_is_of_frames(const Sources& sources);
bool has_anphon_input(const Folder& folder);

/// Those of the folders that have an input of anphon, and only those with one for transport if any has.
std::vector<Folder> anphon_folders(std::vector<Folder> folders);

[[noreturn]] void refuse_alamode_hdf5(const std::filesystem::path& path);

/// The file with the constants of this order: the one that anphon's input names, or else the only one. Empty for none.
/// `input` counts in place of the folder's own, if it is an input of anphon.
std::filesystem::path alamode_file(const Folder& folder, const std::filesystem::path& input, int order);

/// The file that the run's input names for the fourth order, or else that of the third if it has one. Empty for none.
std::filesystem::path alamode_quartic_file(const Sources& sources, Reporter& reporter);

/// The harmonic part, from the text of its file. Fills in the `cell` and `born` of `sources`, where it finds them.
ForeignCrystal load_alamode(std::string_view text, Sources& sources, Reporter& reporter);

}  // namespace viscoheat
