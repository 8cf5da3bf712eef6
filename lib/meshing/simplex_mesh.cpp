#include "meshing/simplex_mesh.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <set>

#include "algebra/products.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat::fem {
namespace {

void check_cell_shape(const SimplexMesh& mesh, const Cell& cell) {
  const Matrix3 middle = mesh.jacobian(cell, mesh.centre());
  if (!(std::abs(middle.determinant()) > 1e-12 * lengths_of(middle).prod()) || mesh.is_folded(cell))
    fail("an element near ({}) is flat or inside out: use a finer mesh there",
         listed(mesh.vertices[cell.vertices[0]], ", ", "{:.4g}"));
}

/// The vertices of each facet with this tag, and its region.
using RegionsOfFacets = std::map<std::array<int, 3>, int>;

RegionsOfFacets facets_tagged(const SimplexMesh& mesh, int tag) {
  RegionsOfFacets facets;
  for (const Facet& facet : mesh.boundary())
    if (const Cell& cell = mesh.cells[facet.cell]; facet.tag == tag)
      facets[mesh.facet_vertices(cell, facet.opposite)] = cell.region;
  return facets;
}

std::set<int> vertices_of(const RegionsOfFacets& facets) {
  std::set<int> vertices;
  for (const auto& facet : facets) vertices.insert(facet.first.begin(), facet.first.end());
  vertices.erase(-1);
  return vertices;
}

}  // namespace

Barycentric SimplexMesh::centre(int opposite) const {
  Barycentric point = Barycentric::Zero();
  for (int k = 0; k <= dimension; ++k) point[k] = k == opposite ? 0 : 1.0 / (dimension + (opposite < 0 ? 1 : 0));
  return point;
}

Vector3 SimplexMesh::position(const Cell& cell, const Barycentric& point) const {
  if (cell.curve.size() > 0) return product(cell.curve, geometry.at(point).col(0));
  Vector3 sum = Vector3::Zero();
  for (int k = 0; k <= dimension; ++k) sum += point[k] * vertices[cell.vertices[k]];
  return sum;
}

Matrix3 SimplexMesh::jacobian(const Cell& cell, const Barycentric& point) const {
  Matrix3 matrix = Matrix3::Identity();
  if (cell.curve.size() > 0)
    matrix.leftCols(dimension) = product(cell.curve, geometry.at(point).middleCols(1, dimension));
  else
    for (int k = 0; k < dimension; ++k) matrix.col(k) = vertices[cell.vertices[k + 1]] - vertices[cell.vertices[0]];
  return matrix;
}

// Nanson's formula, with the gradient of the opposite vertex's weight as the reference normal.
Vector3 SimplexMesh::area_normal(const Facet& facet, const Barycentric& point) const {
  const Matrix3 matrix = jacobian(cells[facet.cell], point);
  Vector3 outward = Vector3::Zero();
  for (int axis = 0; axis < dimension; ++axis)
    outward[axis] = facet.opposite == 0 ? 1 : facet.opposite == axis + 1 ? -1 : 0;
  return std::abs(matrix.determinant()) * inverse_of(matrix).transpose() * outward;
}

bool SimplexMesh::is_folded(const Cell& cell) const {
  const double middle = jacobian(cell, centre()).determinant();
  for (int node = 0; node < cell.curve.cols(); ++node)
    if (!(jacobian(cell, geometry.point(node)).determinant() / middle > 0)) return true;
  return false;
}

double SimplexMesh::height_over(const Facet& facet) const {
  const Cell& cell = cells[facet.cell];
  const Barycentric middle = centre(facet.opposite);
  return std::abs(jacobian(cell, middle).determinant()) / area_normal(facet, middle).norm();
}

std::vector<Facet> SimplexMesh::boundary() const {
  std::vector<Facet> facets;
  for (int cell = 0; cell < static_cast<int>(cells.size()); ++cell)
    for (int k = 0; k <= dimension; ++k)
      if (cells[cell].tags[k] != interior) facets.push_back({cell, k, cells[cell].tags[k]});
  return facets;
}

std::array<int, 3> SimplexMesh::facet_vertices(const Cell& cell, int opposite) const {
  std::array<int, 3> facet = {-1, -1, -1};
  for (int k = 0; k < dimension; ++k) facet.at(k) = cell.vertices.at(k < opposite ? k : k + 1);
  std::sort(facet.begin(), facet.end());
  return facet;
}

bool SimplexMesh::is_periodic(int tag) const {
  return std::any_of(periodic.begin(), periodic.end(),
                     [tag](const PeriodicPair& pair) { return pair.from == tag || pair.to == tag; });
}

Eigen::AlignedBox3d SimplexMesh::box() const {
  Eigen::AlignedBox3d around;
  for (const Cell& cell : cells) around.extend(box(cell));
  return around;
}

Eigen::AlignedBox3d SimplexMesh::box(const Cell& cell, int opposite) const {
  Eigen::AlignedBox3d around;
  for (int k = 0; k <= dimension; ++k)
    if (k != opposite) around.extend(vertices[cell.vertices[k]]);
  return around;
}

void tag_boundary(SimplexMesh& mesh, const std::map<std::array<int, 3>, int>& named) {
  std::map<std::array<int, 3>, std::vector<int>> regions_at;
  for (const Cell& cell : mesh.cells) {
    check_cell_shape(mesh, cell);
    for (int k = 0; k <= mesh.dimension; ++k) {
      std::vector<int>& regions = regions_at[mesh.facet_vertices(cell, k)];
      regions.push_back(cell.region);
      if (regions.size() > 2)
        fail("elements overlap near ({})", listed(mesh.vertices[cell.vertices[0]], ", ", "{:.4g}"));
    }
  }
  for (Cell& cell : mesh.cells)
    for (int k = 0; k <= mesh.dimension; ++k) {
      const std::array<int, 3> facet = mesh.facet_vertices(cell, k);
      const std::vector<int>& regions = regions_at.at(facet);
      const auto name = named.find(facet);
      if (regions.size() == 2 && name != named.end())
        fail("a named boundary runs through the inside of the device, near ({})",
             listed(mesh.vertices[facet.back()], ", ", "{:.4g}"));
      if (regions.size() == 1)
        cell.tags.at(k) = name == named.end() ? unnamed : name->second;
      else
        cell.tags.at(k) = regions[0] == regions[1] ? interior : border_with(regions[0] + regions[1] - cell.region);
    }
}

void link_periodic(SimplexMesh& mesh, int from, int to) {
  const auto first_facets = facets_tagged(mesh, from), second_facets = facets_tagged(mesh, to);
  const std::set<int> first = vertices_of(first_facets), second = vertices_of(second_facets);
  Vector3 shift = Vector3::Zero();
  for (const int vertex : second) shift += mesh.vertices[vertex] / second.size();
  for (const int vertex : first) shift -= mesh.vertices[vertex] / first.size();
  const double tolerance = 1e-7 * mesh.extent();
  PeriodicPair pair{from, to, {}};
  for (const int vertex : first) {
    double nearest = tolerance;
    for (const int twin : second)
      if (const double gap = (mesh.vertices[vertex] + shift - mesh.vertices[twin]).norm(); gap < nearest) {
        nearest = gap;
        pair.twins[vertex] = twin;
      }
  }
  const auto has_twin = [&](const RegionsOfFacets::value_type& entry) {
    std::array<int, 3> facet = entry.first;
    for (int& vertex : facet) vertex = pair.twins.contains(vertex) ? pair.twins.at(vertex) : -1;
    std::sort(facet.begin(), facet.end());
    if (second_facets.contains(facet) && second_facets.at(facet) != entry.second)
      fail("its two sides are in different regions: let the period start inside a layer");
    return second_facets.contains(facet);
  };
  if (first_facets.size() != second_facets.size() || !std::all_of(first_facets.begin(), first_facets.end(), has_twin))
    fail("one side is not the other moved, element for element (in a Gmsh script, declare them Periodic)");
  mesh.periodic.push_back(std::move(pair));
}

SimplexMesh interval_mesh(const std::vector<Stretch>& stretches, double size, int start_tag, int end_tag) {
  SimplexMesh mesh(1);
  mesh.vertices.emplace_back(stretches.front().start, 0, 0);
  for (const auto& [start, end, region] : stretches) {
    const auto count = static_cast<int>(std::max(3.0, std::ceil((end - start) / size)));
    for (int n = 1; n <= count; ++n) {
      const auto last = static_cast<int>(mesh.vertices.size()) - 1;
      mesh.vertices.emplace_back(std::lerp(start, end, static_cast<double>(n) / count), 0, 0);
      mesh.cells.push_back({.vertices = {last, last + 1}, .region = region});
    }
  }
  tag_boundary(mesh, {{{-1, -1, 0}, start_tag}, {{-1, -1, static_cast<int>(mesh.cells.size())}, end_tag}});
  return mesh;
}

double SimplexMesh::extent() const { return box().diagonal().norm(); }

}  // namespace viscoheat::fem
