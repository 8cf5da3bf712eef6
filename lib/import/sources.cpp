#include "import/sources.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "import/alamode/run.hpp"
#include "import/d3q/input.hpp"
#include "import/phonopy/advice.hpp"
#include "import/phonopy/force_files.hpp"
#include "import/phonopy/hdf5.hpp"
#include "import/shengbte/control.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

using Path = std::filesystem::path;

const std::initializer_list<const char*> harmonic_names = {"fc2.hdf5",
                                                           "espresso.ifc2",
                                                           "force_constants_2nd",
                                                           "mat2r",
                                                           "*mat2r*",
                                                           "*.fc",
                                                           "*.fc.xml",
                                                           "*.ifc",
                                                           "*.ifc2",
                                                           "*.ifc.xml",
                                                           "force_constants.hdf5",
                                                           "force_constants",
                                                           "fc2.*.hdf5",
                                                           "infile.forceconstant",
                                                           "outfile.forceconstant"};
const std::initializer_list<const char*> cubic_names = {"mat3r.asr.sparse",
                                                        "mat3r.asr",
                                                        "mat3r.sparse",
                                                        "mat3r",
                                                        "*mat3r*",
                                                        "force_constants_3rd",
                                                        "fc3.hdf5",
                                                        "fc3.*.hdf5",
                                                        "infile.forceconstant_thirdorder",
                                                        "outfile.forceconstant_thirdorder"};

bool has_harmonic(const Folder& folder) {
  return !folder.all(harmonic_names).empty() || !alamode_files(folder).empty() || has_anphon_input(folder) ||
         !thermal_inputs(folder).empty();
}

Path harmonic_file(const Folder& folder) {
  if (Path named = thermal_file(folder, 2); !named.empty()) return named;
  if (folder.has("control") && !folder.has("fc2.hdf5") &&
      folder.all({"espresso.ifc2", "force_constants_2nd", "infile.forceconstant"}).size() > 1) {
    const std::string name = lower_case(parsed_file(folder.find({"control"}, "--cell"), harmonic_file_of_control));
    if (folder.has(name.c_str())) return folder.find({name.c_str()}, "--fc2");
  }
  const Path file = folder.find(harmonic_names, "--fc2");
  return file.empty() ? alamode_file(folder, {}, 2) : file;
}

Path cubic_file(const Folder& folder, const Path& harmonic) {
  if (is_alamode_file(harmonic)) return alamode_file(folder, {}, 3);
  if (Path named = thermal_file(folder, 3); !named.empty()) return named;
  if (named_like(harmonic, ".hdf5") && folder.has("fc3.hdf5")) return folder.find({"fc3.hdf5"}, "--fc3");
  if (named_like(harmonic, "file.forceconstant"))
    return folder.find({"infile.forceconstant_thirdorder", "outfile.forceconstant_thirdorder",
                        folder.has("control") ? "force_constants_3rd" : ""},
                       "--fc3");
  if (!named_like(harmonic, "mat2r") && folder.has("force_constants_3rd"))
    return folder.find({"force_constants_3rd"}, "--fc3");
  return folder.find(cubic_names, "--fc3");
}

bool same_folder(const Path& a, const Path& b) {
  std::error_code missing;
  return std::filesystem::equivalent(a, b, missing);
}

bool lies_within(const Path& file, const Path& folder) {
  const auto plain = [](const Path& path) { return std::filesystem::absolute(path).lexically_normal(); };
  const Path way = plain(file).lexically_relative(plain(folder));
  return !way.empty() && *way.begin() != "..";
}

void add_folder(std::vector<Folder>& folders, const Path& path) {
  const auto same = [&](const Folder& folder) { return same_folder(folder.path(), path); };
  if (std::none_of(folders.begin(), folders.end(), same)) folders.emplace_back(path);
}

/// What `find` gives for each subfolder, where that is not empty.
template <typename Find>
std::vector<Path> files_below(const Folder& folder, const Find& find) {
  std::vector<Path> found;
  for (const Folder& inner : folder.below())
    if (const Path file = find(inner); !file.empty()) found.push_back(file);
  return found;
}

/// phono3py's, which give both orders. A YAML file that the user has named counts before the others.
Path search_forces(const Folder& folder, const Sources& given, std::string_view option) {
  return !is_from_phonopy(given.cell) && yaml_has_forces(given.cell, given.texts)
             ? given.cell
             : forces_file(folder, given.texts, option);
}

/// phonopy's, which as a rule give no third order.
Path search_phonopy_forces(const Folder& folder, const Sources& given, std::string_view option) {
  return yaml_has_forces(given.cell, given.texts) ? given.cell : phonopy_forces_file(folder, given.texts, option);
}

/// The folder's own constants or forces. Half a run gives way only to a whole one in a subfolder.
Path search_own_harmonic(const Folder& folder, const Sources& given) {
  if (has_harmonic(folder)) return harmonic_file(folder);
  if (Path forces = search_forces(folder, given, "--cell"); !forces.empty()) return forces;
  Path forces = search_phonopy_forces(folder, given, "--fc2");
  if (forces.empty()) forces = folder.find({"forces_fc2"}, "--fc2");
  if (forces.empty() || !given.wants_cubic || !given.cubic.empty() || !folder.all(cubic_names).empty()) return forces;
  const auto whole_run = [](const Folder& inner) {
    return has_harmonic(inner) ? cubic_file(inner, harmonic_file(inner)) : Path();
  };
  return files_below(folder, whole_run).empty() ? forces : Path();
}

/// Constants before forces. Of several subfolders, those count that have both orders, or else those that have just the
/// order that the folder lacks.
std::vector<Path> harmonic_below(const Folder& folder, const RunTexts& texts) {
  std::vector<Path> found =
      files_below(folder, [](const Folder& inner) { return has_harmonic(inner) ? harmonic_file(inner) : Path(); });
  std::vector<Path> suitable = found;
  std::erase_if(suitable, [&](const Path& file) {
    return cubic_file(Folder(folder_of(file)), file).empty() == folder.all(cubic_names).empty();
  });
  if (!suitable.empty()) return suitable;
  for (const auto find : {forces_file, phonopy_forces_file})
    if (found.empty()) found = files_below(folder, [&](const Folder& inner) { return find(inner, texts, "--cell"); });
  return found;
}

/// In the folder, or else in its subfolders, or else in its parent.
Path search_harmonic(const Folder& folder, const Sources& given) {
  if (Path own = search_own_harmonic(folder, given); !own.empty()) return own;
  if (Path below = only_one(harmonic_below(folder, given.texts), "--fc2, or name its folder"); !below.empty())
    return below;
  if (const std::string advice = phono3py_advice(folder); !advice.empty())
    fail("{} is a phono3py run without force constants. {}", folder.path().string(), advice);
  if (const Folder parent(folder_of(folder.path())); has_harmonic(parent)) return harmonic_file(parent);
  for (const Path& file : folder.all({"*.h5"}))
    if (is_alamode_hdf5(file)) refuse_alamode_hdf5(file);
  fail(
      "{} has no harmonic force constants, nor have its subfolders or its parent: none of fc2.hdf5, "
      "FORCE_CONSTANTS_2ND, espresso.ifc2, *.fc, mat2R, infile.forceconstant or an XML file of ALAMODE. Name a file of "
      "another name with --fc2",
      folder.path().string());
}

/// The constants or else the forces of the named folder, and then those beside the harmonic file.
Path search_own_cubic(const Sources& sources) {
  const Path& harmonic = sources.harmonic;
  const bool has_both = is_forces_file(harmonic) && !named_like(harmonic, "forces_fc2") && !is_from_phonopy(harmonic);
  for (const Path& path : {sources.folder, folder_of(harmonic)}) {
    const Folder folder(path);
    if (Path file = cubic_file(folder, harmonic); !file.empty()) return file;
    if (has_both && same_folder(path, folder_of(harmonic))) return harmonic;
    if (is_alamode_file(harmonic)) continue;
    if (Path file = search_forces(folder, sources, "--fc3"); !file.empty()) return file;
  }
  return {};
}

/// A folder with harmonic constants of its own holds another run, and is passed over. ALAMODE's files all have both.
Path search_cubic(const Sources& sources) {
  const Folder folder(sources.folder);
  const bool alamode = is_alamode_file(sources.harmonic);
  const auto constants = [&](const Folder& other) {
    return has_harmonic(other) && !alamode ? Path() : cubic_file(other, sources.harmonic);
  };
  const auto forces = [&](const Folder& other) {
    return has_harmonic(other) ? Path() : forces_file(other, sources.texts, "--fc3");
  };
  Path file = search_own_cubic(sources);
  if (file.empty()) file = only_one(files_below(folder, constants), "--fc3");
  if (file.empty() && !alamode) file = only_one(files_below(folder, forces), "--fc3");
  if (file.empty()) file = constants(Folder(folder_of(sources.folder)));
  if (!file.empty() || alamode || is_forces_file(sources.harmonic)) return file;
  return search_phonopy_forces(Folder(folder_of(sources.harmonic)), sources, "--fc3");
}

/// Names the files of other runs in the subfolders, unless the folder has harmonic constants itself. It is a warning
/// where the third order could as well be theirs.
void tell_of_other_runs(const Sources& sources, Reporter& reporter) {
  const Folder folder(sources.folder);
  if (has_harmonic(folder)) return;
  const bool own_cubic = same_folder(folder_of(sources.cubic), sources.folder);
  for (const Folder& inner : folder.below()) {
    const auto holds = [&](const Path& file) { return !file.empty() && same_folder(folder_of(file), inner.path()); };
    std::vector<Path> files;
    if (!sources.cubic.empty() && !holds(sources.cubic)) {
      files = inner.all(cubic_names);
      if (files.empty()) files = inner.all({"forces_fc3", "phono3py_params*.yaml"});
    }
    const bool rival = !files.empty() && (!own_cubic || holds(sources.harmonic));
    if (files.empty() && !holds(sources.harmonic)) files = inner.all(harmonic_names);
    if (files.empty() && !holds(sources.harmonic) && !holds(sources.cubic)) files = inner.all({"force_sets"});
    if (files.empty()) continue;
    const std::string message =
        fmt::format("{} is not used: if it is meant, name its folder, or give --fc2 and --fc3", files.front().string());
    if (rival)
      reporter.warn(message);
    else
      reporter.note(message);
  }
}

bool has_other_run(const Folder& folder, const RunTexts& texts) {
  const std::vector<Folder> below = folder.below();
  return !forces_file(folder, texts, "--cell").empty() ||
         std::any_of(below.begin(), below.end(),
                     [](const Folder& inner) { return !inner.all(harmonic_names).empty(); });
}

/// An input that the user names, or the one that is alone in a subfolder, says where the constants are.
void follow_anphon_input(Sources& sources) {
  const Folder folder(sources.folder);
  if (is_anphon_input(sources.cell)) {
    if (sources.harmonic.empty()) sources.harmonic = alamode_file(folder, sources.cell, 2);
    if (sources.wants_cubic && sources.cubic.empty()) sources.cubic = alamode_file(folder, sources.cell, 3);
  } else if (sources.harmonic.empty() && folder.all(harmonic_names).empty() && !has_anphon_input(folder)) {
    if (const std::vector<Folder> inner = anphon_folders(folder.below());
        inner.size() == 1 && !has_other_run(folder, sources.texts))
      sources.folder = inner.front().path();
  }
}

Path in_near_folders(const Sources& sources, std::initializer_list<const char*> patterns, std::string_view option) {
  for (const Folder& folder : sources.near_folders())
    if (Path file = folder.find(patterns, option); !file.empty()) return file;
  return {};
}

}  // namespace

std::vector<Folder> Sources::own_folders() const {
  std::vector<Folder> folders;
  // The run's folder comes first, unless the constants were found below it.
  if (!folder.empty() && !lies_within(harmonic, folder)) add_folder(folders, folder);
  add_folder(folders, folder_of(harmonic));
  if (!cubic.empty()) add_folder(folders, folder_of(cubic));
  if (!folder.empty()) add_folder(folders, folder);
  return folders;
}

std::vector<Folder> Sources::near_folders() const {
  std::vector<Folder> folders = own_folders();
  if (!cell.empty()) add_folder(folders, folder_of(cell));
  add_folder(folders, folder_of(folder_of(harmonic)));
  if (!folder.empty()) add_folder(folders, folder_of(folder));
  return folders;
}

std::string forces_name(const Sources& sources) {
  if (sources.forces.size() > 1)
    return fmt::format("{} and {} more", sources.forces.front().string(), sources.forces.size() - 1);
  return (sources.forces.empty() ? sources.cubic : sources.forces.front()).string();
}

Sources find_sources(const Path& path, Sources given, Reporter& reporter) {
  std::error_code error;
  if (std::filesystem::is_regular_file(path, error) && is_phonopy_yaml(path)) {
    if (!yaml_has_forces(path, given.texts)) fail("{} has no forces: name the folder of its run", path.string());
    if (given.harmonic.empty()) given.harmonic = path;
    if (given.wants_cubic && given.cubic.empty()) given.cubic = path;
    given.folder = folder_of(path);
    return given;
  }
  if (const std::filesystem::directory_iterator listing(path, error); error)
    fail("{}: {}. Name the folder of a run, or single files with --fc2 and --fc3", path.string(), error.message());
  given.folder = path;
  const bool all_sought = given.harmonic.empty() && given.cubic.empty();
  follow_anphon_input(given);
  if (given.harmonic.empty()) given.harmonic = search_harmonic(Folder(given.folder), given);
  if (given.wants_cubic && given.cubic.empty()) given.cubic = search_cubic(given);
  if (all_sought) tell_of_other_runs(given, reporter);
  return given;
}

Path find_quartic_file(const Sources& sources, Reporter& reporter) {
  if (is_alamode_file(sources.cubic)) return alamode_quartic_file(sources, reporter);
  if (sources.folder.empty()) return {};
  const bool tdep = named_like(sources.cubic, "thirdorder");
  for (const Folder& folder : sources.own_folders())
    if (Path file = folder.find({tdep ? "" : "force_constants_4th", "infile.forceconstant_fourthorder",
                                 "outfile.forceconstant_fourthorder", "force_constants_4th", "*.force_constant_4th"},
                                "--fc4");
        !file.empty())
      return file;
  return {};
}

Path find_near(const Sources& sources, std::initializer_list<const char*> patterns, std::string_view option) {
  Path near = in_near_folders(sources, patterns, option);
  if (!near.empty() || sources.folder.empty()) return near;
  const auto find = [&](const Folder& folder) { return folder.find(patterns, option); };
  return only_one(files_below(Folder(sources.folder), find), option);
}

std::vector<Path> listings_for(const Path& file, const Sources& sources) {
  if (is_phonopy_yaml(file)) return {file};
  const Folder folder(folder_of(file));
  const bool phonopy = is_from_phonopy(file);
  std::vector<Path> files = phonopy ? folder.all({"phonopy_disp.yaml", "phonopy_params.yaml", "phonopy.yaml"})
                                    : folder.all({"phono3py_disp.yaml", "phono3py_params.yaml", "phono3py.yaml"});
  if (is_phonopy_yaml(sources.cell) && is_from_phonopy(sources.cell) == phonopy &&
      (!sources.cell_was_found || same_folder(folder_of(sources.cell), folder.path())))
    files.insert(files.begin(), sources.cell);
  return files;
}

Path find_cell_file(const Sources& sources) {
  // phono3py.yaml is written by the run itself, so it has the primitive cell that the constants were stored for.
  const auto described = {"phono3py.yaml", "phono3py_params.yaml", "phono3py_disp.yaml", "phono3py_params*.yaml",
                          "phonopy.yaml",  "phonopy_params.yaml",  "phonopy_disp.yaml"};
  const auto unit_cells = {"poscar-unitcell", "poscar"};
  if (is_phonopy_yaml(sources.harmonic)) return sources.harmonic;
  const bool forces = is_forces_file(sources.harmonic);
  for (const Folder& folder : sources.near_folders()) {
    if (folder.has("control") && !named_like(sources.harmonic, ".hdf5") && !forces)
      return folder.find({"control"}, "--cell");
    Path file = sources.supercell ? Path() : folder.find(described, "--cell");
    if (file.empty()) file = folder.find(unit_cells, "--cell");
    if (!file.empty()) return file;
  }
  Path file = find_near(sources, described, "--cell");
  if (file.empty() && !sources.supercell) file = find_near(sources, {"disp_fc3.yaml", "sposcar"}, "--cell");
  if (file.empty()) file = find_near(sources, {forces ? "" : "control", "poscar-unitcell", "poscar"}, "--cell");
  if (file.empty() && forces)
    fail(
        "{0} does not say where the atoms are. That is in the {1}_disp.yaml which `{1} -d` wrote with the "
        "displacements: put it beside the forces, or give a POSCAR with --cell and --supercell",
        sources.harmonic.string(), is_from_phonopy(sources.harmonic) ? "phonopy" : "phono3py");
  if (file.empty())
    fail("constants of a supercell need its structure: give phono3py_disp.yaml, CONTROL or POSCAR with --cell");
  return file;
}

}  // namespace viscoheat
