#include "meshing/slicing.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "core/error.hpp"
#include "meshing/edge_splitter.hpp"

namespace viscoheat::fem {
namespace {

/// A corner of the part of a cell that lies between two levels.
struct SliceCorner {
  int vertex;
  Barycentric place;
  unsigned sides;  // a bit for each facet of the cell that it is on, then for the lower and the upper level
};

using Polytope = std::vector<SliceCorner>;

/// Joins the first corner to the simplices of each face that it is not on. Neighbours then agree on their common face,
/// since all have their corners in the order of the vertices.
std::vector<Polytope> simplices_of(const Polytope& polytope, int dimension) {
  if (static_cast<int>(polytope.size()) == dimension + 1) return {polytope};
  std::set<unsigned> faces;  // each has a bit for each of its corners
  for (unsigned side = 0; side < 6; ++side) {
    unsigned face = 0;
    for (std::size_t n = 0; n < polytope.size(); ++n) face |= (polytope[n].sides >> side & 1U) << n;
    if (face + 1 != 1U << polytope.size()) faces.insert(face);
  }
  std::vector<Polytope> simplices;
  for (const unsigned face : faces) {
    const auto holds_it = [face](unsigned other) { return other != face && (other & face) == face; };
    if ((face & 1U) != 0 || std::any_of(faces.begin(), faces.end(), holds_it)) continue;
    Polytope base;
    for (std::size_t n = 0; n < polytope.size(); ++n)
      if ((face >> n & 1U) != 0) base.push_back(polytope[n]);
    for (Polytope& simplex : simplices_of(base, dimension - 1)) {
      simplex.push_back(polytope.front());
      simplices.push_back(std::move(simplex));
    }
  }
  return simplices;
}

struct Slicer {
  SimplexMesh& mesh;
  const std::vector<double>& heights;
  std::map<std::pair<Edge, double>, int> crossings = {};

  Polytope between(const Cell& cell, double low, double high) {
    Polytope corners;
    const auto add = [&](int vertex, const Barycentric& place, double height) {
      unsigned sides = (height == low ? 16U : 0U) | (height == high ? 32U : 0U);
      for (int k = 0; k <= mesh.dimension; ++k) sides |= (place[k] == 0 ? 1U : 0U) << k;
      corners.push_back({vertex, place, sides});
    };
    for (int a = 0; a <= mesh.dimension; ++a) {
      const double from = heights[cell.vertices.at(a)];
      if (low <= from && from <= high) add(cell.vertices.at(a), Barycentric::Unit(a), from);
      for (int b = 0; b <= mesh.dimension; ++b)
        for (const double level : {low, high}) {
          const double to = heights[cell.vertices.at(b)], share = (level - from) / (to - from);
          if (!(from < level && level < to)) continue;
          const Barycentric place = (1 - share) * Barycentric::Unit(a) + share * Barycentric::Unit(b);
          const auto [entry, fresh] =
              crossings.try_emplace({{cell.vertices.at(a), cell.vertices.at(b)}, level}, mesh.vertices.size());
          if (fresh) mesh.vertices.push_back(mesh.position(cell, place));
          add(entry->second, place, level);
        }
    }
    std::sort(corners.begin(), corners.end(), [](const auto& a, const auto& b) { return a.vertex < b.vertex; });
    return corners;
  }

  void append_slices(const Cell& cell, const std::vector<double>& levels) {
    const auto [lowest, highest] =
        std::minmax_element(cell.vertices.begin(), cell.vertices.begin() + mesh.dimension + 1,
                            [&](int a, int b) { return heights[a] < heights[b]; });
    std::vector<double> cuts = {-INFINITY};
    for (const double level : levels)
      if (heights[*lowest] < level && level < heights[*highest]) cuts.push_back(level);
    if (cuts.size() == 1) return mesh.cells.push_back(cell);
    cuts.push_back(INFINITY);
    for (std::size_t n = 1; n < cuts.size(); ++n)
      for (const Polytope& simplex : simplices_of(between(cell, cuts[n - 1], cuts[n]), mesh.dimension)) {
        std::array<int, 4> vertices = {};
        Eigen::Matrix4d corners = Eigen::Matrix4d::Zero();
        for (int k = 0; k <= mesh.dimension; ++k) {
          vertices.at(k) = simplex[k].vertex;
          corners.col(k) = simplex[k].place;
        }
        mesh.cells.push_back(sub_cell(mesh, cell, vertices, corners));
      }
  }
};

/// A cut that would only graze a vertex goes through it.
void snap_heights(std::vector<double>& heights, const std::vector<double>& levels) {
  for (std::size_t n = 0; n < levels.size(); ++n) {
    double gap = levels.size() == 1 ? std::abs(levels[n]) : INFINITY;
    for (const std::size_t beside : {n - 1, n + 1})
      if (beside < levels.size()) gap = std::min(gap, std::abs(levels[beside] - levels[n]));
    for (double& height : heights)
      if (std::abs(height - levels[n]) < 0.02 * gap) height = levels[n];
  }
}

}  // namespace

bool slice(SimplexMesh& mesh, std::vector<double> heights, const std::vector<double>& levels, std::size_t cell_limit) {
  snap_heights(heights, levels);
  SimplexMesh sliced = mesh;
  sliced.cells.clear();
  Slicer slicer{sliced, heights};
  for (const Cell& cell : mesh.cells) {
    slicer.append_slices(cell, levels);
    if (sliced.cells.size() > cell_limit) return false;
  }
  try {
    for (const PeriodicPair& pair : std::exchange(sliced.periodic, {})) link_periodic(sliced, pair.from, pair.to);
  } catch (const Error&) {
    return false;
  }
  mesh = std::move(sliced);
  return true;
}

}  // namespace viscoheat::fem
