#include "meshing/gmsh_file.hpp"

#include <algorithm>
#include <unordered_map>

#include "text/line_reader.hpp"

namespace viscoheat::fem {
namespace {

constexpr long any_index = 2'000'000'000;

GmshElement read_gmsh_element(LineReader& reader, const std::unordered_map<int, int>& node_indices) {
  static const std::map<int, std::pair<int, int>> dimension_and_nodes = {
      {15, {0, 1}}, {1, {1, 2}}, {8, {1, 3}}, {2, {2, 3}}, {9, {2, 6}}, {4, {3, 4}}, {11, {3, 10}}};
  reader.line("an element").integer(0, any_index);
  const auto type = dimension_and_nodes.find(reader.integer(0, any_index));
  if (type == dimension_and_nodes.end()) fail("only triangles and tetrahedra of first or second order are supported");
  GmshElement element{type->second.first, 0, 0, {}};
  for (int tags = reader.integer(0, 100), n = 0; n < tags; ++n)
    if (const int tag = reader.integer(-any_index, any_index); n < 2)
      (n == 0 ? element.group : element.entity) = std::abs(tag);
  for (int n = 0; n < type->second.second; ++n) {
    const auto node = node_indices.find(reader.integer(0, any_index));
    if (node == node_indices.end()) reader.fail_here("an element has a node that is not listed");
    element.nodes.push_back(node->second);
  }
  return element;
}

}  // namespace

std::array<int, 3> GmshElement::as_facet() const {
  std::array<int, 3> facet = {-1, -1, -1};
  std::copy_n(nodes.begin(), dimension + 1, facet.begin());
  std::sort(facet.begin(), facet.end());
  return facet;
}

int GmshFile::dimension() const {
  int highest = 0;
  for (const GmshElement& element : elements) highest = std::max(highest, element.dimension);
  return highest;
}

GmshFile parse_gmsh_text(std::string_view text) {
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

}  // namespace viscoheat::fem
