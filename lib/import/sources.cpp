#include "import/sources.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "core/text_file.hpp"
#include "import/shengbte.hpp"

namespace viscoheat {
namespace {

using Path = std::filesystem::path;

/// The files of a folder, by their names in lower case and without `.gz` or `.xz`.
class Folder {
 public:
  explicit Folder(const Path& path) : path_(path) {
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator(path, error)) {
      const Path& file = entry.path();
      const bool packed = file.extension() == ".gz" || file.extension() == ".xz";
      const std::string name = lower_case((packed ? file.stem() : file.filename()).string());
      if (!entry.is_directory() && !name.starts_with('.') && !(packed && files_.contains(name))) files_[name] = file;
    }
    if (error)
      fail("{}: {}. Name the folder of a run, or single files with --fc2 and --fc3", path.string(), error.message());
  }

  /// The file that matches the first pattern that any matches. Several for one pattern are an error.
  Path find(std::initializer_list<const char*> patterns, std::string_view option) const {
    for (const char* pattern : patterns) {
      std::vector<std::string> matches;
      for (const auto& [name, file] : files_)
        if (fnmatch(pattern, name.c_str(), 0) == 0) matches.push_back(file.string());
      if (matches.size() > 1) fail("{} could each be meant: choose one with {}", fmt::join(matches, " and "), option);
      if (!matches.empty()) return matches.front();
    }
    return {};
  }

  bool has(const std::string& name) const { return files_.contains(name); }
  std::string name() const { return path_.string(); }

 private:
  Path path_;
  std::map<std::string, Path> files_;
};

bool named_like(const Path& file, std::string_view part) {
  return lower_case(file.filename().string()).find(part) != std::string::npos;
}

Path harmonic_file(const Folder& folder) {
  if (folder.has("espresso.ifc2") && folder.has("force_constants_2nd") && folder.has("control") &&
      !folder.has("fc2.hdf5")) {
    const Path control = folder.find({"control"}, "--cell");
    const std::string text = read_text_file(control);
    const bool espresso = with_context(control.string(), [&] { return parse_control(text).espresso; });
    return folder.find({espresso ? "espresso.ifc2" : "force_constants_2nd"}, "--fc2");
  }
  return folder.find({"fc2.hdf5", "espresso.ifc2", "force_constants_2nd", "mat2r", "*mat2r*", "*.fc", "*.fc.xml",
                      "*.ifc", "*.ifc2", "*.ifc.xml", "force_constants.hdf5", "force_constants"},
                     "--fc2");
}

Path cubic_file(const Folder& folder, const Path& harmonic) {
  if (named_like(harmonic, ".hdf5") && folder.has("fc3.hdf5")) return folder.find({"fc3.hdf5"}, "--fc3");
  if (!named_like(harmonic, "mat2r") && folder.has("force_constants_3rd"))
    return folder.find({"force_constants_3rd"}, "--fc3");
  return folder.find(
      {"mat3r.asr.sparse", "mat3r.asr", "mat3r.sparse", "mat3r", "*mat3r*", "force_constants_3rd", "fc3.hdf5"},
      "--fc3");
}

Path cell_file(const Folder& folder, const Sources& sources) {
  if (folder.has("control") && !named_like(sources.harmonic, ".hdf5")) return folder.find({"control"}, "--cell");
  if (sources.supercell) return folder.find({"poscar-unitcell", "poscar"}, "--cell");
  // phono3py.yaml is written by the run itself, so it has the primitive cell that the constants were stored for.
  return folder.find({"phono3py.yaml", "phono3py_params.yaml", "phono3py_disp.yaml", "phono3py_params*.yaml",
                      "phonopy.yaml", "phonopy_disp.yaml", "poscar-unitcell", "poscar"},
                     "--cell");
}

[[noreturn]] void fail_without_constants(const Folder& folder, const Path& cell) {
  if (named_like(cell, ".yaml") || folder.has("forces_fc3"))
    fail(
        "{} is a phono3py run without force constants. Make fc2.hdf5 and fc3.hdf5 there with `phono3py-load {}` "
        "(before version 2: `phono3py --sym-fc` with the run's --dim and --pa)",
        folder.name(), named_like(cell, ".yaml") ? cell.filename().string() : "phono3py_disp.yaml");
  fail(
      "{} has no harmonic force constants: none of fc2.hdf5, FORCE_CONSTANTS_2ND, espresso.ifc2, *.fc or mat2R. "
      "Name a file of another name with --fc2",
      folder.name());
}

std::vector<double> matrix_entries(std::string_view text) {
  const std::string list = replace_all(text, " ", ",");
  std::vector<double> entries;
  for (const std::string_view item : split(list, ',')) {
    if (item.empty()) continue;
    const auto parts = split(item, '/');
    const double value =
        to_number(parts.front()).value_or(NAN) / (parts.size() == 1 ? 1 : to_number(parts.back()).value_or(NAN));
    if (parts.size() > 2 || !(std::abs(value) <= max_supercell_side))
      fail("{} is not a number up to {}", excerpt(item), max_supercell_side);
    entries.push_back(value);
  }
  return entries;
}

}  // namespace

Sources find_sources(const Path& path, Sources given, Reporter& reporter) {
  const Folder folder(path);
  if (given.harmonic.empty()) given.harmonic = harmonic_file(folder);
  if (given.cell.empty()) given.cell = cell_file(folder, given);
  if (given.harmonic.empty()) fail_without_constants(folder, given.cell);
  if (given.cubic.empty()) given.cubic = cubic_file(folder, given.harmonic);
  if (given.born.empty() && !named_like(given.cell, "control")) given.born = folder.find({"born"}, "--born");
  if (folder.has("force_constants_4th"))
    reporter.warn(
        "FORCE_CONSTANTS_4TH is not used: four-phonon scattering is left out, so κ will be too high where it matters");
  return given;
}

Matrix3i parse_supercell_matrix(std::string_view text) {
  const std::vector<double> entries = matrix_entries(text);
  if (entries.size() != 3 && entries.size() != 9) fail("give three or nine whole numbers");
  const Matrix3 matrix = entries.size() == 3 ? Matrix3(Vector3::Map(entries.data()).asDiagonal())
                                             : Matrix3::Map(entries.data()).transpose();
  if (matrix != Matrix3(matrix.array().round())) fail("give whole numbers");
  return matrix.cast<int>();
}

Matrix3 parse_primitive_matrix(std::string_view text) {
  // The standard centrings, as phonopy defines them.
  static const std::map<std::string, std::string> centrings = {{"p", "1 0 0 0 1 0 0 0 1"},
                                                               {"f", "0 .5 .5 .5 0 .5 .5 .5 0"},
                                                               {"i", "-.5 .5 .5 .5 -.5 .5 .5 .5 -.5"},
                                                               {"a", "1 0 0 0 .5 -.5 0 .5 .5"},
                                                               {"c", ".5 .5 0 -.5 .5 0 0 0 1"},
                                                               {"r", "2/3 -1/3 -1/3 1/3 1/3 -2/3 1/3 1/3 1/3"}};
  const std::string lower = lower_case(trim(text));
  if (lower == "auto") fail("copy the primitive_matrix that phono3py printed for auto");
  const std::vector<double> entries = matrix_entries(centrings.contains(lower) ? centrings.at(lower) : lower);
  if (entries.size() != 9) fail("give P, F, I, A, C, R or nine numbers");
  return Matrix3::Map(entries.data()).transpose();
}

}  // namespace viscoheat
