// Which files to read: those that the user names, and those found in and around the folder of a run.
#pragma once

#include <optional>

#include "algebra/tensor.hpp"
#include "core/constants.hpp"
#include "core/reporter.hpp"
#include "import/folder.hpp"
#include "import/run_texts.hpp"

namespace viscoheat {

/// A path is empty where there is no such file. A file of forces may stand for the constants of either order.
struct Sources {
  std::filesystem::path harmonic = {}, cubic = {}, cell = {}, born = {};
  std::filesystem::path quartic = {};
  std::vector<std::filesystem::path> forces = {};  // of frames, which give the orders that have no file
  std::filesystem::path folder = {};               // of the run; empty if the user has named single files
  // As phono3py's --dim, --dim-fc2 and --pa.
  std::optional<Matrix3i> supercell = {}, harmonic_supercell = {};
  std::optional<Matrix3> primitive = {};
  // What the files may not say. Units are in SI.
  std::optional<double> length_unit = {}, harmonic_unit = {}, cubic_unit = {}, quartic_unit = {}, force_unit = {};
  std::vector<std::string> elements = {};  // of a POSCAR
  bool wants_cubic = true;
  std::optional<double> cutoff = {}, quartic_cutoff = {};  // for constants that are fitted to forces, m
  std::optional<double> symmetry_tolerance = {};           // in place of the run's, m
  bool wants_fit = true;                                   // if not, forces are read, and give no terms
  bool cell_was_found = false;                             // and not named by the user
  RunTexts texts = {};

  /// The folders of the constants and of the run, nearest first.
  std::vector<Folder> own_folders() const;
  /// Those, and then the folders that hold them.
  std::vector<Folder> near_folders() const;
};

/// The files with the forces for the third order, in a message.
std::string forces_name(const Sources& sources);

/// Fills in the constants that `given` lacks, from the folder of a run, its subfolders or its parent. A YAML file
/// with forces may stand for its folder.
Sources find_sources(const std::filesystem::path& folder, Sources given, Reporter& reporter);

/// A fourth order beside the other two, or an empty path. The harmonic constants must have been loaded.
std::filesystem::path find_quartic_file(const Sources& sources, Reporter& reporter);

/// The structure for constants of a supercell: a file of phono3py or phonopy, CONTROL or POSCAR.
std::filesystem::path find_cell_file(const Sources& sources);

/// The YAML files that may tell the supercell and the displacements for a file of constants or forces, the likeliest
/// first. They are those of its own program: `sources.cell` if the user has named it, and those beside the file.
std::vector<std::filesystem::path> listings_for(const std::filesystem::path& file, const Sources& sources);

/// The nearest file that matches any of the patterns: in the near folders, or else the only one below the run's.
std::filesystem::path find_near(const Sources& sources, std::initializer_list<const char*> patterns,
                                std::string_view option);

}  // namespace viscoheat
