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

/// A YAML file that the user has named counts before the others.
Path search_forces(const Folder& folder, const Sources& given, std::string_view option) {
  return yaml_has_forces(given.cell) ? given.cell : forces_file(folder, option);
}

/// In the folder, or else in the one subfolder that has any, or the one that has both orders. Then come the folder's
/// forces, the parent's constants, and the forces of a subfolder.
Path search_harmonic(const Folder& folder, const Sources& given) {
  if (has_harmonic(folder)) return harmonic_file(folder);
  std::vector<Path> found, complete;
  for (const Folder& inner : folder.below()) {
    if (!has_harmonic(inner)) continue;
    found.push_back(harmonic_file(inner));
    if (!cubic_file(inner, found.back()).empty()) complete.push_back(found.back());
  }
  if (!found.empty()) return only_one(complete.empty() ? found : complete, "--fc2, or name its folder");
  if (Path forces = search_forces(folder, given, "--cell"); !forces.empty()) return forces;
  if (folder.has("forces_fc2")) return folder.find({"forces_fc2"}, "--fc2");
  if (const std::string advice = phono3py_advice(folder); !advice.empty())
    fail("{} is a phono3py run without force constants. {}", folder.path().string(), advice);
  if (const Folder parent(folder_of(folder.path())); has_harmonic(parent)) return harmonic_file(parent);
  for (const Folder& inner : folder.below())
    if (const Path forces = forces_file(inner, "--cell"); !forces.empty()) found.push_back(forces);
  if (!found.empty()) return only_one(found, "--fc2, or name its folder");
  for (const Path& file : folder.all({"*.h5"}))
    if (is_alamode_hdf5(file)) refuse_alamode_hdf5(file);
  fail(
      "{} has no harmonic force constants, nor have its subfolders or its parent: none of fc2.hdf5, "
      "FORCE_CONSTANTS_2ND, espresso.ifc2, *.fc, mat2R, infile.forceconstant or an XML file of ALAMODE. Name a file of "
      "another name with --fc2",
      folder.path().string());
}

/// A folder with harmonic constants of its own holds another run, and is passed over. ALAMODE's files all have both.
Path search_cubic(const Sources& sources) {
  const auto in_other = [&](const Folder& folder) {
    return has_harmonic(folder) && !is_alamode_file(sources.harmonic) ? Path() : cubic_file(folder, sources.harmonic);
  };
  for (const Folder& folder : sources.own_folders())
    if (Path file = cubic_file(folder, sources.harmonic); !file.empty()) return file;
  if (is_forces_file(sources.harmonic) && !named_like(sources.harmonic, "forces_fc2")) return sources.harmonic;
  std::vector<Path> found;
  for (const Folder& folder : Folder(sources.folder).below())
    if (const Path file = in_other(folder); !file.empty()) found.push_back(file);
  Path file = found.empty() ? in_other(Folder(folder_of(sources.folder))) : only_one(found, "--fc3");
  if (is_alamode_file(sources.harmonic)) return file;
  for (const Folder& folder : sources.own_folders())
    if (file.empty()) file = search_forces(folder, sources, "--fc3");
  return file;
}

bool has_other_run(const Folder& folder) {
  const std::vector<Folder> below = folder.below();
  return !forces_file(folder, "--cell").empty() || std::any_of(below.begin(), below.end(), [](const Folder& inner) {
    return !inner.all(harmonic_names).empty();
  });
}

/// An input that the user names, or the one that is alone in a subfolder, says where the constants are.
void follow_anphon_input(Sources& sources) {
  const Folder folder(sources.folder);
  if (is_anphon_input(sources.cell)) {
    if (sources.harmonic.empty()) sources.harmonic = alamode_file(folder, sources.cell, 2);
    if (sources.wants_cubic && sources.cubic.empty()) sources.cubic = alamode_file(folder, sources.cell, 3);
  } else if (sources.harmonic.empty() && folder.all(harmonic_names).empty() && !has_anphon_input(folder)) {
    if (const std::vector<Folder> inner = anphon_folders(folder.below()); inner.size() == 1 && !has_other_run(folder))
      sources.folder = inner.front().path();
  }
}

void add_folder(std::vector<Folder>& folders, const Path& path) {
  std::error_code missing;
  const auto same = [&](const Folder& folder) { return std::filesystem::equivalent(folder.path(), path, missing); };
  if (std::none_of(folders.begin(), folders.end(), same)) folders.emplace_back(path);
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
  const bool named_apart = !folder.empty() && !harmonic.string().starts_with(folder.string());
  if (named_apart) add_folder(folders, folder);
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

Sources find_sources(const Path& path, Sources given, Reporter& reporter) {
  std::error_code error;
  if (std::filesystem::is_regular_file(path, error) && is_phonopy_yaml(path)) {
    if (!yaml_has_forces(path)) fail("{} has no forces: name the folder of its run", path.string());
    if (given.harmonic.empty()) given.harmonic = path;
    if (given.wants_cubic && given.cubic.empty()) given.cubic = path;
    given.folder = folder_of(path);
    return given;
  }
  if (const std::filesystem::directory_iterator listing(path, error); error)
    fail("{}: {}. Name the folder of a run, or single files with --fc2 and --fc3", path.string(), error.message());
  given.folder = path;
  follow_anphon_input(given);
  if (given.harmonic.empty()) given.harmonic = search_harmonic(Folder(given.folder), given);
  if (given.wants_cubic && given.cubic.empty()) given.cubic = search_cubic(given);
  for (const Folder& folder : given.own_folders())
    if (folder.has("force_constants_4th") || folder.has("*file.forceconstant_fourthorder"))
      reporter.warn(fmt::format(
          "{} is not used: four-phonon scattering is left out, so κ will be too high where it matters",
          folder.all({"force_constants_4th", "*file.forceconstant_fourthorder"}).front().filename().string()));
  return given;
}

Path find_near(const Sources& sources, std::initializer_list<const char*> patterns, std::string_view option) {
  Path near = in_near_folders(sources, patterns, option);
  if (!near.empty() || sources.folder.empty()) return near;
  std::vector<Path> found;
  for (const Folder& folder : Folder(sources.folder).below())
    if (const Path file = folder.find(patterns, option); !file.empty()) found.push_back(file);
  return only_one(found, option);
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
        "{} does not say where the atoms are. That is in the phono3py_disp.yaml which `phono3py -d` wrote with the "
        "displacements: put it beside the forces, or give a POSCAR with --cell and --supercell",
        sources.harmonic.string());
  if (file.empty())
    fail("constants of a supercell need its structure: give phono3py_disp.yaml, CONTROL or POSCAR with --cell");
  return file;
}

}  // namespace viscoheat
