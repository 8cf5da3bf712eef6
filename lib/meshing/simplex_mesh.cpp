#include "meshing/simplex_mesh.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <set>

#include "core/error.hpp"

namespace viscoheat::fem {
namespace {

void check_cell_shape(const SimplexMesh& mesh, const Cell& cell) {
  const Matrix3 middle =
      mesh.jacobian(cell, Barycentric::Constant(1.0 / (mesh.dimension + 1))
                              .cwiseProduct(Barycentric(1, 1, mesh.dimension > 1 ? 1 : 0, mesh.dimension > 2 ? 1 : 0)));
  bool sound = std::abs(middle.determinant()) > 1e-12 * middle.colwise().norm().prod();
  for (int node = 0; node < cell.curve.cols(); ++node)
    sound = sound && mesh.jacobian(cell, mesh.geometry.point(node)).determinant() / middle.determinant() > 0;
  if (!sound)
    fail("an element near ({:.4g}) is flat or inside out: use a finer mesh there",
         fmt::join(mesh.vertices[cell.vertices[0]], ", "));
}

std::set<std::array<int, 3>> facets_tagged(const SimplexMesh& mesh, int tag) {
  std::set<std::array<int, 3>> facets;
  for (const Facet& facet : mesh.boundary())
    if (facet.tag == tag) facets.insert(mesh.facet_vertices(mesh.cells[facet.cell], facet.opposite));
  return facets;
}

std::set<int> vertices_of(const std::set<std::array<int, 3>>& facets) {
  std::set<int> vertices;
  for (const auto& facet : facets) vertices.insert(facet.begin(), facet.end());
  vertices.erase(-1);
  return vertices;
}

}  // namespace

Vector3 SimplexMesh::position(const Cell& cell, const Barycentric& point) const {
  if (cell.curve.size() > 0) return cell.curve * geometry.at(point).col(0);
  Vector3 sum = Vector3::Zero();
  for (int k = 0; k <= dimension; ++k) sum += point[k] * vertices[cell.vertices[k]];
  return sum;
}

Matrix3 SimplexMesh::jacobian(const Cell& cell, const Barycentric& point) const {
  Matrix3 matrix = Matrix3::Identity();
  if (cell.curve.size() > 0)
    matrix.leftCols(dimension) = cell.curve * geometry.at(point).middleCols(1, dimension);
  else
    for (int k = 0; k < dimension; ++k) matrix.col(k) = vertices[cell.vertices[k + 1]] - vertices[cell.vertices[0]];
  return matrix;
}

// Nanson's formula, with the gradient of the opposite vertex's weight as the reference normal.
Vector3 SimplexMesh::area_normal(const Facet& facet, const Barycentric& point) const {
  const Matrix3 matrix = jacobian(cells[facet.cell], point);
  Vector3 outward = Vector3::Zero();
  if (facet.opposite == 0)
    outward.head(dimension).setOnes();
  else
    outward[facet.opposite - 1] = -1;
  return std::abs(matrix.determinant()) * matrix.inverse().transpose() * outward;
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
  std::map<std::array<int, 3>, int> counts;
  for (const Cell& cell : mesh.cells) {
    check_cell_shape(mesh, cell);
    for (int k = 0; k <= mesh.dimension; ++k)
      if (++counts[mesh.facet_vertices(cell, k)] > 2)
        fail("elements overlap near ({:.4g})", fmt::join(mesh.vertices[cell.vertices[0]], ", "));
  }
  for (Cell& cell : mesh.cells)
    for (int k = 0; k <= mesh.dimension; ++k) {
      const std::array<int, 3> facet = mesh.facet_vertices(cell, k);
      const auto name = named.find(facet);
      if (counts.at(facet) == 2 && name != named.end())
        fail("a named boundary runs through the inside of the device, near ({:.4g})",
             fmt::join(mesh.vertices[facet.back()], ", "));
      cell.tags.at(k) = counts.at(facet) == 2 ? interior : name == named.end() ? unnamed : name->second;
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
  for (const int vertex : first)
    for (const int twin : second)
      if ((mesh.vertices[vertex] + shift - mesh.vertices[twin]).norm() < tolerance) pair.twins[vertex] = twin;
  const auto has_twin = [&](std::array<int, 3> facet) {
    for (int& vertex : facet) vertex = pair.twins.contains(vertex) ? pair.twins.at(vertex) : -1;
    std::sort(facet.begin(), facet.end());
    return second_facets.contains(facet);
  };
  if (first_facets.size() != second_facets.size() || !std::all_of(first_facets.begin(), first_facets.end(), has_twin))
    fail("one side is not the other moved, element for element (in a Gmsh script, declare them Periodic)");
  mesh.periodic.push_back(std::move(pair));
}

SimplexMesh interval_mesh(double start, double end, int count, int start_tag, int end_tag) {
  SimplexMesh mesh(1);
  for (int n = 0; n <= count; ++n)
    mesh.vertices.emplace_back(std::lerp(start, end, static_cast<double>(n) / count), 0, 0);
  for (int n = 0; n < count; ++n) mesh.cells.push_back({{n, n + 1}});
  tag_boundary(mesh, {{{-1, -1, 0}, start_tag}, {{-1, -1, count}, end_tag}});
  return mesh;
}

double SimplexMesh::extent() const { return box().diagonal().norm(); }

}  // namespace viscoheat::fem
