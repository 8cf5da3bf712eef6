#include "meshing/gmsh.hpp"

#include <algorithm>
#include <set>
#include <span>
#include <utility>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "meshing/cell_finder.hpp"
#include "meshing/disjoint_sets.hpp"
#include "meshing/seams.hpp"

namespace viscoheat::fem {
namespace {

using FacetKey = std::array<int, 3>;
using Wanted = std::map<std::string, int>;

constexpr std::array entity_kinds = {"point", "curve", "surface", "volume"};

std::string gmsh_place(const SimplexMesh& mesh, const Vector3& position) {
  return fmt::format("({})", listed(std::span(position.data(), mesh.dimension), ", ", "{:.4g}"));
}

/// The physical groups of one dimension that have elements.
class PhysicalGroups {
 public:
  PhysicalGroups(const GmshFile& file, int dimension) : dimension_(dimension) {
    for (const GmshElement& element : file.elements) {
      if (element.dimension != dimension || element.group == 0 || names_.contains(element.group)) continue;
      const auto named = file.names.find({dimension, element.group});
      names_[element.group] = named == file.names.end() ? std::to_string(element.group) : named->second;
      if (named != file.names.end()) numbers_.emplace(named->second, element.group);
    }
    for (const auto& [group, name] : file.names)
      if (group.first == dimension) numbers_.emplace(name, group.second);
  }

  bool empty() const { return names_.empty(); }
  const std::string& name(int number) const { return names_.at(number); }

  /// The group with this name, or else with this number.
  std::optional<int> find(const std::string& key) const {
    const long number = numbers_.contains(key) ? numbers_.at(key) : to_integer(key).value_or(0);
    return std::in_range<int>(number) && names_.contains(static_cast<int>(number)) ? std::optional<int>(number)
                                                                                   : std::nullopt;
  }

  /// The same values, by the numbers of the groups.
  std::map<int, int> numbered(const Wanted& wanted) const {
    std::map<int, int> values;
    for (const auto& [key, value] : wanted) {
      const std::optional<int> number = find(key);
      if (!number) fail("there is no physical {} {}; {}", entity_kinds.at(dimension_), excerpt(key), choice());
      if (!values.emplace(*number, value).second)
        fail("the group {} is given twice, by its name and by its number", excerpt(name(*number)));
    }
    return values;
  }

 private:
  std::string choice() const {
    if (empty() && !numbers_.empty())
      return "no element is in a group, as happens when version 2 is saved with Mesh.SaveAll";
    std::set<std::string> all;
    for (const auto& entry : names_) all.insert(entry.second);
    return "the mesh has: " + (empty() ? "none" : listed(all));
  }

  int dimension_;
  std::map<int, std::string> names_;
  std::map<std::string, int> numbers_;
};

/// That of the highest elements. But a solid in no group may be there only for one of its faces, as curves for
/// boundaries show.
int device_dimension(const GmshFile& file, const Wanted& tags) {
  if (file.dimension() == 0) fail("the mesh has no lines, triangles or tetrahedra");
  if (file.dimension() < 3 || !PhysicalGroups(file, 3).empty()) return file.dimension();
  const PhysicalGroups surfaces(file, 2), curves(file, 1);
  const auto is_curve = [&](const auto& tag) { return curves.find(tag.first) && !surfaces.find(tag.first); };
  return !surfaces.empty() && std::any_of(tags.begin(), tags.end(), is_curve) ? 2 : 3;
}

/// All cells of the file, each once.
struct Drawing {
  SimplexMesh mesh;
  std::vector<int> groups;  // for each cell: that of its region, or else its first, or else 0
};

Drawing drawing_of(const GmshFile& file, int dimension, const PhysicalGroups& groups, const Wanted& wanted) {
  const std::map<int, int> regions = groups.numbered(wanted);
  Drawing drawing{SimplexMesh(dimension), {}};
  SimplexMesh& mesh = drawing.mesh;
  mesh.vertices = file.nodes;
  std::map<std::vector<int>, std::size_t> cell_with;
  for (const GmshElement& element : file.elements) {
    if (element.dimension != dimension) continue;
    std::vector<int> corners(element.nodes.begin(), element.nodes.begin() + dimension + 1);
    std::sort(corners.begin(), corners.end());
    const std::size_t index = cell_with.try_emplace(corners, mesh.cells.size()).first->second;
    if (index == mesh.cells.size()) {
      mesh.cells.push_back(gmsh_cell(mesh, element));
      drawing.groups.push_back(0);
    }
    int& group = drawing.groups[index];
    if (group == 0) group = element.group;
    if (!regions.contains(element.group)) continue;
    if (mesh.cells[index].region != 0 && group != element.group)
      fail("the groups {} and {} overlap: each place can be in one region only", excerpt(groups.name(group)),
           excerpt(groups.name(element.group)));
    mesh.cells[index].region = regions.at(element.group);
    group = element.group;
  }
  return drawing;
}

std::map<FacetKey, int> named_facets(const GmshFile& file, int dimension, const Wanted& wanted) {
  const PhysicalGroups groups(file, dimension - 1);
  const std::map<int, int> tags = groups.numbered(wanted);
  std::map<FacetKey, int> facets;
  for (const GmshElement& element : file.elements)
    if (const auto tag = tags.find(element.group); element.dimension == dimension - 1 && tag != tags.end())
      if (facets.emplace(element.as_facet(), tag->second).first->second != tag->second)
        fail("the group {} overlaps another boundary", excerpt(groups.name(element.group)));
  return facets;
}

std::set<FacetKey> facets_of(const SimplexMesh& mesh) {
  std::set<FacetKey> facets;
  for (const Cell& cell : mesh.cells)
    for (int k = 0; k <= mesh.dimension; ++k) facets.insert(mesh.facet_vertices(cell, k));
  return facets;
}

/// Cells that are in no group, and hang together.
struct LoosePiece {
  std::vector<int> cells;
  bool has_boundary = false;  // a named one that lies on no other cell
  bool in_the_way = false;    // it overlaps cells of a group, or covers a boundary of theirs
};

std::map<int, LoosePiece> loose_pieces(const Drawing& drawing, const std::map<FacetKey, int>& named) {
  const SimplexMesh& mesh = drawing.mesh;
  SimplexMesh grouped = mesh;
  grouped.cells.clear();
  std::vector<int> loose;
  for (int cell = 0; cell < std::ssize(mesh.cells); ++cell)
    drawing.groups[cell] == 0 ? loose.push_back(cell) : grouped.cells.push_back(mesh.cells[cell]);
  if (loose.empty() || grouped.cells.empty()) return {};
  DisjointSets parts(std::ssize(mesh.cells));
  std::map<FacetKey, int> first_cell;
  for (const int cell : loose)
    for (int k = 0; k <= mesh.dimension; ++k)
      parts.join(cell, first_cell.try_emplace(mesh.facet_vertices(mesh.cells[cell], k), cell).first->second);
  const std::set<FacetKey> taken = facets_of(grouped);
  const CellFinder finder(grouped);
  std::map<int, LoosePiece> pieces;
  for (const int cell : loose) {
    LoosePiece& piece = pieces[parts.root(cell)];
    piece.cells.push_back(cell);
    piece.in_the_way = piece.in_the_way || finder.locate(mesh.position(mesh.cells[cell], mesh.centre()));
    for (int k = 0; k <= mesh.dimension; ++k)
      if (const FacetKey facet = mesh.facet_vertices(mesh.cells[cell], k); named.contains(facet))
        (taken.contains(facet) ? piece.in_the_way : piece.has_boundary) = true;
  }
  return pieces;
}

/// A piece in no group is either crystal that its author saw no need to name, or what is left of a tool or a hole. Two
/// things speak for crystal: a boundary on it, and that every group is a region. Returns the cells to leave out.
std::set<int> judge_loose_pieces(const Drawing& drawing, const std::map<FacetKey, int>& named,
                                 std::vector<std::string>& doubts) {
  const SimplexMesh& mesh = drawing.mesh;
  bool crystal_named = false;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    crystal_named = crystal_named || (drawing.groups[cell] != 0 && mesh.cells[cell].region == 0);
  std::set<int> left_out;
  std::map<bool, std::vector<std::string>> places;  // by whether they are kept
  for (const auto& [first, piece] : loose_pieces(drawing, named)) {
    const bool kept = crystal_named ? piece.has_boundary && !piece.in_the_way : piece.has_boundary || !piece.in_the_way;
    if (!kept) left_out.insert(piece.cells.begin(), piece.cells.end());
    if (crystal_named || !piece.has_boundary)
      places[kept].push_back(gmsh_place(mesh, mesh.position(mesh.cells[first], mesh.centre())));
  }
  for (const auto& [kept, list] : places)
    doubts.push_back(fmt::format(
        "the {} at {}{} is in no physical group, and is {}: put it in a group if it is part of the device, or else "
        "delete it",
        entity_kinds.at(mesh.dimension), list.front(),
        list.size() > 1 ? fmt::format(", like {} more,", list.size() - 1) : "",
        kept ? "solved as the input's crystal" : "left out"));
  return left_out;
}

/// Each named facet must be on a cell. Only a part of a boundary may have gone with the cells that are left out.
void check_facets_found(const SimplexMesh& mesh, const SimplexMesh& drawn, const std::map<FacetKey, int>& named,
                        const Wanted& tags) {
  const std::set<FacetKey> kept = facets_of(mesh),
                           all = drawn.cells.size() > mesh.cells.size() ? facets_of(drawn) : std::set<FacetKey>();
  std::set<int> found;
  for (const auto& [facet, tag] : named)
    if (kept.contains(facet)) found.insert(tag);
  for (const auto& [facet, tag] : named) {
    if (kept.contains(facet) || (all.contains(facet) && found.contains(tag))) continue;
    const auto group =
        std::find_if(tags.begin(), tags.end(), [tag = tag](const auto& own) { return own.second == tag; });
    fail(
        "the group {} lies on no element of the device near {}: join it to the outline with BooleanFragments, or put "
        "the {} behind it in a physical group",
        excerpt(group->first), gmsh_place(mesh, mesh.vertices[facet.back()]), entity_kinds.at(mesh.dimension));
  }
}

void check_within_axes(const SimplexMesh& mesh) {
  const Eigen::AlignedBox3d box = mesh.box();
  for (int axis = mesh.dimension; axis < 3; ++axis)
    if (std::max(-box.min()[axis], box.max()[axis]) > 1e-9 * mesh.extent())
      fail("the mesh has no {}", mesh.dimension == 2 ? "tetrahedra, and its triangles are not in the plane z = 0"
                                                     : "triangles or tetrahedra, and its lines are not on the x axis");
}

/// Keeps only the corners of cells.
void drop_stray_vertices(SimplexMesh& mesh) {
  std::map<int, int> renumbered;
  for (const Cell& cell : mesh.cells)
    for (int k = 0; k <= mesh.dimension; ++k) renumbered[cell.vertices.at(k)] = 0;
  const std::vector<Vector3> nodes = std::exchange(mesh.vertices, {});
  for (auto& [node, vertex] : renumbered) {
    vertex = static_cast<int>(mesh.vertices.size());
    mesh.vertices.push_back(nodes[node]);
  }
  for (Cell& cell : mesh.cells)
    for (int k = 0; k <= mesh.dimension; ++k) cell.vertices.at(k) = renumbered.at(cell.vertices.at(k));
}

void judge_materials(const Drawing& drawing, const PhysicalGroups& groups, std::vector<std::string>& doubts) {
  std::set<int> numbers;
  for (std::size_t cell = 0; cell < drawing.groups.size(); ++cell)
    if (drawing.groups[cell] != 0 && drawing.mesh.cells[cell].region == 0) numbers.insert(drawing.groups[cell]);
  std::set<std::string> names;
  for (const int number : numbers) names.insert(excerpt(groups.name(number)));
  if (names.size() > 1)
    doubts.push_back(fmt::format(
        "the physical groups {} are all solved as the input's crystal: give each other material a [[region]]",
        listed(names)));
}

void judge_seams(const SimplexMesh& mesh, std::vector<std::string>& doubts) {
  const std::optional<OpenSeam> seam = find_open_seam(mesh);
  if (!seam) return;
  const std::string fault = fmt::format(
      "parts of the mesh touch or overlap near {} but share no nodes, so no heat passes there: join them in "
      "the Gmsh script with Coherence; or BooleanFragments",
      gmsh_place(mesh, seam->position));
  if (seam->separates) fail("{}", fault);
  doubts.push_back(fault);
}

}  // namespace

GmshMesh mesh_from_gmsh(const GmshFile& file, const Wanted& tags, const Wanted& regions) {
  const int dimension = device_dimension(file, tags);
  const PhysicalGroups groups(file, dimension);
  const Drawing drawing = drawing_of(file, dimension, groups, regions);
  if (groups.empty()) check_within_axes(drawing.mesh);  // a missing surface explains a missing boundary
  const std::map<FacetKey, int> named = named_facets(file, dimension, tags);

  GmshMesh result{SimplexMesh(dimension), {}};
  SimplexMesh& mesh = result.mesh;
  mesh.vertices = file.nodes;
  const std::set<int> left_out = judge_loose_pieces(drawing, named, result.doubts);
  for (int cell = 0; cell < std::ssize(drawing.groups); ++cell)
    if (!left_out.contains(cell)) mesh.cells.push_back(drawing.mesh.cells[cell]);
  if (mesh.cells.size() > max_cells)
    fail("the mesh has {} elements, and the limit is {}", mesh.cells.size(), max_cells);
  check_within_axes(mesh);
  check_facets_found(mesh, drawing.mesh, named, tags);
  tag_boundary(mesh, named);
  drop_stray_vertices(mesh);
  judge_materials(drawing, groups, result.doubts);
  judge_seams(mesh, result.doubts);
  return result;
}

}  // namespace viscoheat::fem
