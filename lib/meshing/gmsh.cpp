#include "meshing/gmsh.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <set>
#include <unordered_map>

#include "core/output_file.hpp"
#include "core/program.hpp"
#include "core/strings.hpp"
#include "text/line_reader.hpp"
#include "text/text_file.hpp"

namespace viscoheat::fem {
namespace {

constexpr long any_index = 2'000'000'000;

/// Gmsh reads this after the user's script, whose own settings would otherwise outrank the command line.
constexpr std::string_view output_settings = R"(
Mesh.MshFileVersion = 2.2; Mesh.Binary = 0; Mesh.SaveAll = 0; Mesh.SaveParametric = 0; Mesh.SaveElementTagType = 1;
Mesh.ElementOrder = Min(Mesh.ElementOrder, 2); Mesh.RecombineAll = 0; Mesh.Recombine3DAll = 0;
Mesh.SubdivisionAlgorithm = 0; Mesh.NbPartitions = 0;
)";

struct GmshElement {
  int dimension, group;
  std::vector<int> nodes;  // corners first
};

struct GmshFile {
  std::map<std::pair<int, int>, std::string> names;  // by dimension and number
  std::vector<Vector3> nodes;
  std::vector<GmshElement> elements;
};

GmshElement read_gmsh_element(LineReader& reader, const std::unordered_map<int, int>& node_indices) {
  static const std::map<int, std::pair<int, int>> dimension_and_nodes = {
      {15, {0, 1}}, {1, {1, 2}}, {8, {1, 3}}, {2, {2, 3}}, {9, {2, 6}}, {4, {3, 4}}, {11, {3, 10}}};
  reader.line("an element").integer(0, any_index);
  const auto type = dimension_and_nodes.find(reader.integer(0, any_index));
  if (type == dimension_and_nodes.end()) fail("only triangles and tetrahedra of first or second order are supported");
  GmshElement element{type->second.first, 0, {}};
  for (int tags = reader.integer(0, 100), n = 0; n < tags; ++n)
    if (const int tag = reader.integer(-any_index, any_index); n == 0) element.group = std::abs(tag);
  for (int n = 0; n < type->second.second; ++n) {
    const auto node = node_indices.find(reader.integer(0, any_index));
    if (node == node_indices.end()) reader.fail_here("an element has a node that is not listed");
    element.nodes.push_back(node->second);
  }
  return element;
}

GmshFile read_gmsh_sections(std::string_view text) {
  GmshFile file;
  std::unordered_map<int, int> node_indices;
  for (LineReader reader(text); !reader.at_end();) {
    const std::string_view section = reader.whole_line();
    if (section != "$PhysicalNames" && section != "$Nodes" && section != "$Elements") continue;
    const int count = reader.line("the size of a section").integer(0, any_index);
    if (count > 10 * static_cast<long>(max_cells))
      fail("the mesh is too large: it may have at most {} elements", max_cells);
    for (int n = 0; n < count; ++n) {
      if (section == "$Elements") {
        file.elements.push_back(read_gmsh_element(reader, node_indices));
      } else if (section == "$Nodes") {
        node_indices[reader.line("a node").integer(0, any_index)] = static_cast<int>(file.nodes.size());
        file.nodes.push_back(reader.vector());
      } else {
        const std::pair group{reader.line("a physical name").integer(0, 3), reader.integer(0, any_index)};
        file.names[group] = reader.word();
      }
    }
    reader.line("the end of a section").skip_rest();
  }
  return file;
}

Cell gmsh_cell(const SimplexMesh& mesh, const GmshElement& element) {
  // The corners between which Gmsh's further nodes lie.
  constexpr std::array<std::array<int, 2>, 6> middles = {{{0, 1}, {1, 2}, {0, 2}, {0, 3}, {2, 3}, {1, 3}}};
  const auto corners = static_cast<std::size_t>(mesh.dimension) + 1;
  Cell cell;
  std::copy_n(element.nodes.begin(), corners, cell.vertices.begin());
  if (element.nodes.size() == corners) return cell;
  Eigen::Matrix3Xd straight(3, mesh.geometry.size()), curve(3, mesh.geometry.size());
  for (int node = 0; node < curve.cols(); ++node) {
    curve.col(node) = straight.col(node) = mesh.position(cell, mesh.geometry.point(node));
    for (std::size_t n = corners; n < element.nodes.size(); ++n)
      if (const auto [a, b] = middles.at(n - corners);
          mesh.geometry.lattice(node)[a] == 1 && mesh.geometry.lattice(node)[b] == 1)
        curve.col(node) = mesh.vertices[element.nodes[n]];
  }
  if ((curve - straight).norm() > 1e-7 * (straight.col(0) - straight.col(1)).norm()) cell.curve = curve;
  return cell;
}

/// The name or number by which `wanted` would know an element's physical group.
std::string group_of(const GmshFile& file, const GmshElement& element, const std::map<std::string, int>& wanted) {
  const auto named = file.names.find({element.dimension, element.group});
  const std::string number = std::to_string(element.group);
  return named == file.names.end() || wanted.contains(number) ? number : named->second;
}

void check_groups(const GmshFile& file, int dimension, const std::map<std::string, int>& wanted) {
  std::set<std::string> found;
  for (const GmshElement& element : file.elements)
    if (element.dimension == dimension) found.insert(group_of(file, element, wanted));
  for (const auto& group : wanted)
    if (!found.contains(group.first))
      fail("there is no physical {} {}; the mesh has: {}", std::array{"curve", "surface", "volume"}.at(dimension - 1),
           excerpt(group.first), listed(found));
}

/// An element is listed once for each of its groups.
GmshMesh gmsh_cells(const GmshFile& file, int dimension, const std::map<std::string, int>& regions) {
  check_groups(file, dimension, regions);
  SimplexMesh mesh(dimension);
  mesh.vertices = file.nodes;
  std::map<std::vector<int>, std::size_t> cell_with;
  std::vector<std::string> groups;  // the one that counts for each cell
  for (const GmshElement& element : file.elements) {
    if (element.dimension != dimension) continue;
    const std::string name = group_of(file, element, regions);
    const std::size_t index = cell_with.try_emplace(element.nodes, mesh.cells.size()).first->second;
    if (index == mesh.cells.size()) {
      mesh.cells.push_back(gmsh_cell(mesh, element));
      groups.push_back(name);
    }
    if (!regions.contains(name)) continue;
    if (mesh.cells[index].region != 0 && groups[index] != name)
      fail("the groups {} and {} overlap: each place can be in one region only", excerpt(groups[index]), excerpt(name));
    mesh.cells[index].region = regions.at(name);
    groups[index] = name;
  }
  std::set<std::string> others(groups.begin(), groups.end());
  std::erase_if(others, [&](const std::string& name) { return regions.contains(name); });
  return {std::move(mesh), {others.begin(), others.end()}};
}

std::map<std::array<int, 3>, int> gmsh_facet_tags(const GmshFile& file, int dimension,
                                                  const std::map<std::string, int>& tags) {
  check_groups(file, dimension - 1, tags);
  std::map<std::array<int, 3>, int> facets;
  for (const GmshElement& element : file.elements) {
    const std::string name = group_of(file, element, tags);
    if (element.dimension != dimension - 1 || !tags.contains(name)) continue;
    std::array<int, 3> facet = {-1, -1, -1};
    std::copy_n(element.nodes.begin(), dimension, facet.begin());
    std::sort(facet.begin(), facet.end());
    if (facets.emplace(facet, tags.at(name)).first->second != tags.at(name))
      fail("the group {} overlaps another boundary", excerpt(name));
  }
  return facets;
}

}  // namespace

std::string gmsh_mesh_text(const std::filesystem::path& file) {
  const std::string kind = lower_case(file.extension().string());
  if (kind != ".geo" && kind != ".msh") fail("a geometry must be a .geo or a .msh file");
  // Gmsh would run a .msh file that holds a script, and would not miss a .geo file that is not there.
  const std::string bytes = read_bytes(file);
  if (kind == ".msh" && !trim(std::string_view(bytes).substr(0, 64)).starts_with("$MeshFormat"))
    fail("it does not start with $MeshFormat, so it is no mesh of Gmsh");
  const std::filesystem::path scratch = std::filesystem::temp_directory_path();
  const TemporaryFile input(scratch, kind), output(scratch, ".msh"), last_word(scratch, ".geo");
  // Gmsh runs NAME.opt as a script whenever it opens NAME. So it gets a copy of a mesh, and a script is only included.
  if (!(std::ofstream(input.path(), std::ios::binary)
        << (kind == ".msh" ? bytes : "Include Str(viscoheat_script);\n") << std::flush))
    fail("a copy for Gmsh cannot be written in {}", scratch.string());
  std::ofstream(last_word.path()) << output_settings;
  // Gmsh looks for the user's options files in this folder, before it tries their home.
  setenv("GMSH_HOME", "/dev/null", 1);
  std::vector<std::string> command = {"gmsh",       input.path(),       last_word.path(),
                                      "-setstring", "viscoheat_script", std::filesystem::absolute(file)};
  command.insert(command.end(), {"-v", "1", "-nopopup", "-format", "msh22", "-o", output.path()});
  if (kind == ".geo")
    command.insert(command.end(), {"-3", "-order", "2"});
  else
    command.emplace_back("-save");
  const ProgramResult result = run_program(command, "gmsh");
  if (const auto error = result.messages.find("Error"); !result.succeeded || error != std::string::npos)
    fail("Gmsh fails on it: {}",
         trim(lines_of(std::string_view(result.messages).substr(error == std::string::npos ? 0 : error)).front()));
  return with_context("Gmsh's mesh, which must not be binary", [&] { return read_text_file(output.path()); });
}

GmshMesh parse_gmsh_mesh(std::string_view text, const std::map<std::string, int>& tags,
                         const std::map<std::string, int>& regions) {
  const GmshFile file = read_gmsh_sections(text);
  int dimension = 0;
  for (const GmshElement& element : file.elements) dimension = std::max(dimension, element.dimension);
  if (dimension < 2)
    fail("the mesh has no triangles or tetrahedra: put its surfaces or volumes in a physical group too");
  GmshMesh result = gmsh_cells(file, dimension, regions);
  SimplexMesh& mesh = result.mesh;
  if (mesh.cells.size() > max_cells)
    fail("the mesh has {} elements, and the limit is {}", mesh.cells.size(), max_cells);
  const double flat = 1e-9 * mesh.extent();
  if (dimension == 2 && std::any_of(mesh.vertices.begin(), mesh.vertices.end(),
                                    [&](const Vector3& vertex) { return std::abs(vertex.z()) > flat; }))
    fail(
        "the mesh has no tetrahedra, and its triangles are not in the plane z = 0: put the volume in a physical group");
  tag_boundary(mesh, gmsh_facet_tags(file, dimension, tags));
  return result;
}

}  // namespace viscoheat::fem
