#include "meshing/run_gmsh.hpp"

#include <algorithm>
#include <cstdlib>
#include <set>
#include <utility>

#include "core/output_file.hpp"
#include "core/program.hpp"
#include "core/strings.hpp"
#include "text/text_file.hpp"

namespace viscoheat::fem {
namespace {

namespace fs = std::filesystem;

/// Gmsh reads these after the user's file, so that they outrank its settings.
constexpr std::string_view element_settings = R"(
Mesh.ElementOrder = Min(Mesh.ElementOrder, 2); Mesh.RecombineAll = 0; Mesh.Recombine3DAll = 0;
Mesh.SubdivisionAlgorithm = 0; Mesh.NbPartitions = 0;
)";

/// Version 2.2 has either the groups or the elements that are in none, so the mesh is saved in both ways.
constexpr std::string_view saving_commands = R"(
Mesh.Format = 1; Mesh.MshFileVersion = 2.2; Mesh.Binary = 0; Mesh.SaveParametric = 0; Mesh.SaveTopology = 0;
Mesh.SaveElementTagType = 1; Mesh.PartitionOldStyleMsh2 = 1; Mesh.PartitionSplitMeshFiles = 0;
Mesh.PartitionTopologyFile = 0;
Mesh.SaveAll = 0; Save Str(viscoheat_grouped);
Mesh.SaveAll = 1; Save Str(viscoheat_whole);
Printf("%.17g", Mesh.ScalingFactor) > Str(viscoheat_scale);
)";

/// The script with blanks in place of its comments and strings.
std::string commands_of(std::string script) {
  for (std::size_t at = 0; (at = script.find_first_of("/\"'", at)) != std::string::npos;) {
    const std::string start = script.substr(at, script[at] == '/' ? 2 : 1);
    if (start != "//" && start != "/*" && script[at] == '/') {
      ++at;
      continue;
    }
    const std::string closing = start == "//" ? "\n" : start == "/*" ? "*/" : start;
    const std::size_t end = std::min(script.find(closing, at + start.size()), script.size()) + closing.size();
    for (; at < std::min(end, script.size()); ++at) script[at] = ' ';
  }
  return script;
}

/// Runs `ending` wherever the script would stop. `Save` and `Print` go, unless a later `Merge` may need their file.
/// The lines keep their numbers.
std::string with_our_output(std::string script, const std::string& ending) {
  constexpr std::string_view letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_0123456789.";
  const std::string commands = commands_of(script);
  bool merged_later = false;
  for (std::size_t end = commands.size(), last = 0;
       end > 0 && (last = commands.find_last_of(letters, end - 1)) != std::string::npos;) {
    const std::size_t start = end = commands.find_last_not_of(letters, last) + 1;
    const std::string word = commands.substr(start, last + 1 - start);
    merged_later = merged_later || word == "Merge";
    if (word == "Exit" || word == "Abort") script.replace(start, word.size(), replace_all(ending, "\n", " ") + "Exit");
    if ((word != "Save" && word != "Print") || merged_later) continue;
    const std::size_t stop = commands.find(';', last);
    // A variable may have such a name, but is never followed by a string or another name.
    const char next = script[std::min(script.find_first_not_of(" \t\r\n", last + 1), script.size())];
    if (stop == std::string::npos || (next != '"' && next != '\'' && letters.find(next) == std::string::npos)) continue;
    for (std::size_t at = start; at <= stop; ++at) script[at] = script[at] == '\n' ? '\n' : ' ';
  }
  return script;
}

/// A copy of a script, fit to be run. Gmsh counts the names of files from the folder in the script's path. So that
/// path leads through a link, which the copy's first command turns to the original's folder.
class ScriptCopy {
 public:
  ScriptCopy(const fs::path& original, const std::string& ending) {
    write_file(copy_.path(), "SystemCall 'ln -sfn \"$VISCOHEAT_GMSH_FOLDER\" \"$VISCOHEAT_GMSH_LINK\"'; " +
                                 with_our_output(read_text_file(original), ending) + "\n");
    fs::remove(link_.path());
    fs::create_directory_symlink(fs::absolute(copy_.path()).parent_path(), link_.path());
    setenv("VISCOHEAT_GMSH_FOLDER", fs::absolute(original).parent_path().c_str(), 1);
    setenv("VISCOHEAT_GMSH_LINK", fs::absolute(link_.path()).c_str(), 1);
  }

  fs::path path() const { return fs::absolute(link_.path()) / copy_.path().filename(); }

 private:
  TemporaryFile copy_, link_;
};

/// Lists each element once for each group that its entity has in `grouped`.
void add_groups(GmshFile& whole, const GmshFile& grouped) {
  std::map<std::pair<int, int>, std::set<int>> groups;
  for (const GmshElement& element : grouped.elements) groups[{element.dimension, element.entity}].insert(element.group);
  for (GmshElement& element : std::exchange(whole.elements, {}))
    for (const int group : groups.try_emplace({element.dimension, element.entity}, std::set{0}).first->second) {
      element.group = group;
      whole.elements.push_back(element);
    }
}

/// Where Gmsh holds the physical groups.
enum class Groups { of_entities, as_entities };

/// Runs `commands`, which know `input` as `viscoheat_input`, and end with `saving_commands`.
/// Messages show the `original` in its place.
GmshFile gmsh_result(const std::string& commands, const fs::path& input, const fs::path& original, Groups groups) {
  const TemporaryFile script(fs::temp_directory_path(), ".geo"), grouped, whole, scale;
  write_file(script.path(), commands);
  // Gmsh looks for the user's options files in this folder, before it tries their home.
  setenv("GMSH_HOME", "/dev/null", 1);
  std::vector<std::string> command = {"gmsh", script.path(), "-v", "1", "-nopopup", "-order", "2", "-parse_and_exit"};
  const auto name = [&](const char* variable, const fs::path& path) {
    command.insert(command.end(), {"-setstring", variable, fs::absolute(path)});
  };
  name("viscoheat_input", input);
  name("viscoheat_grouped", grouped.path());
  name("viscoheat_whole", whole.path());
  name("viscoheat_scale", scale.path());
  const ProgramResult result = run_program(command, "gmsh");
  const std::string messages = replace_all(replace_all(result.messages, input.string(), original.string()),
                                           input.parent_path().string() + "/", (original.parent_path() / "").string());
  if (const auto error = messages.find("Error   :"); !result.succeeded || error != std::string::npos)
    fail("Gmsh fails on it: {}",
         trim(lines_of(std::string_view(messages).substr(error == std::string::npos ? 0 : error)).front()));
  if (fs::is_empty(scale.path()))
    fail("Gmsh ends before it has a mesh: take Exit out of the files that this one includes");
  return with_context("Gmsh's mesh", [&] {
    GmshFile file = parse_gmsh_text(read_text_file(whole.path()));
    if (groups == Groups::of_entities)
      add_groups(file, parse_gmsh_text(read_text_file(grouped.path())));
    else
      for (GmshElement& element : file.elements) element.group = element.entity;
    file.scale = to_number(trim(read_bytes(scale.path()))).value_or(1);
    return file;
  });
}

/// Whether a curved wall bulges through the far side of a cell.
bool has_folded_cells(const GmshFile& file) {
  if (file.dimension() < 2) return false;
  SimplexMesh mesh(file.dimension());
  mesh.vertices = file.nodes;
  return std::any_of(file.elements.begin(), file.elements.end(), [&](const GmshElement& element) {
    return element.dimension == mesh.dimension && mesh.is_folded(gmsh_cell(mesh, element));
  });
}

GmshFile mesh_of_script(const fs::path& script) {
  const auto meshed = [&](std::string_view settings) {
    const std::string ending = fmt::format("{}{}Mesh 3;{}", element_settings, settings, saving_commands);
    const ScriptCopy copy(script, ending);
    return gmsh_result("Include Str(viscoheat_input);\n" + ending, copy.path(), script, Groups::of_entities);
  };
  GmshFile file = meshed("");
  // `Mesh 1` discards any mesh that the script has made.
  for (const int per_turn : {16, 48, 144})
    if (has_folded_cells(file))
      file = meshed(fmt::format(
          "Mesh.MeshSizeMin = 0; Mesh.MeshSizeFromCurvature = Max(Mesh.MeshSizeFromCurvature, {}); Mesh 1;\n",
          per_turn));
  return file;
}

GmshFile converted_mesh(const fs::path& original) {
  // Gmsh would run a .msh file that holds a script.
  const std::string bytes = read_bytes(original);
  constexpr std::string_view opening = "$MeshFormat";
  const std::string_view head = trim(std::string_view(bytes).substr(0, 64));
  if (!head.starts_with(opening)) fail("it does not start with $MeshFormat, so it is no mesh of Gmsh");
  // It also runs NAME.opt whenever it opens NAME, so it gets a copy.
  const TemporaryFile copy(fs::temp_directory_path(), ".msh");
  write_file(copy.path(), bytes);
  // In version 2 each element has its own group, but Gmsh keeps groups for whole entities. So the two tags are swapped.
  const bool swapped = trim(head.substr(opening.size())).starts_with('2');
  const std::string commands =
      fmt::format("Mesh.SwitchElementTags = {:d}; Mesh.PartitionConvertMsh2 = 0;\nMerge Str(viscoheat_input);{}",
                  swapped, saving_commands);
  return gmsh_result(commands, copy.path(), original, swapped ? Groups::as_entities : Groups::of_entities);
}

}  // namespace

GmshFile read_gmsh_file(const fs::path& file) {
  const std::string kind = lower_case(file.extension().string());
  if (kind != ".geo" && kind != ".msh") fail("a geometry must be a .geo or a .msh file");
  return kind == ".geo" ? mesh_of_script(file) : converted_mesh(file);
}

}  // namespace viscoheat::fem
