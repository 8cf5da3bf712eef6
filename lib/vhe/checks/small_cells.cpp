#include "vhe/checks/small_cells.hpp"

#include <algorithm>
#include <utility>

namespace viscoheat {

Vector3 SmallCell::gradient_of(const Eigen::VectorXd& field) const {
  Vector3 gradient = Vector3::Zero();
  for (int k = 1; k < 4; ++k) gradient += (field[nodes[k]] - field[nodes[0]]) * slopes.col(k);
  return gradient;
}

SmallCells::SmallCells(const fem::Space& space) : space_(space) {
  const std::vector<Eigen::Vector4i> parts = space.element().subdivision();
  cells_.reserve(parts.size() * space.cell_count());
  for (int parent = 0; parent < space.cell_count(); ++parent)
    for (const Eigen::Vector4i& part : parts) add_cell(parent, part);
  link_neighbours();
}

void SmallCells::add_cell(int parent, const Eigen::Vector4i& locals) {
  const fem::Cell& whole = space_.mesh().cells[parent];
  const int dimension = space_.dimension();
  SmallCell cell{{}, decltype(SmallCell::slopes)::Zero(), 0, whole.region};
  for (int k = 0; k < 4; ++k) cell.nodes[k] = space_.nodes(parent)[locals[k <= dimension ? k : 0]];
  Matrix3 sides = Matrix3::Identity();
  for (int k = 0; k < dimension; ++k)
    sides.col(k) = space_.positions()[cell.nodes[k + 1]] - space_.positions()[cell.nodes[0]];
  const Matrix3 inverse = inverse_of(sides);
  for (int k = 0; k < dimension; ++k) {
    cell.slopes.col(k + 1) = inverse.row(k);
    cell.slopes.col(0) -= cell.slopes.col(k + 1);
  }
  constexpr std::array simplices_in_cube = {1, 1, 2, 6};
  cell.volume = std::abs(sides.determinant()) / simplices_in_cube.at(dimension) *
                space_.mesh().sweep(position_at(cell, space_.mesh().centre()));
  for (int side = 0; side <= dimension; ++side) {
    if (whole.tags.at(side) == fem::interior) continue;
    int off_side = 0, opposite = 0;
    for (int k = 0; k <= dimension; ++k)
      if (space_.element().lattice(locals[k])[side] > 0) std::tie(off_side, opposite) = std::pair(off_side + 1, k);
    if (off_side == 1) cell.tags.at(opposite) = whole.tags.at(side);
  }
  cells_.push_back(cell);
}

// A facet on the first side of a periodic pair goes by the nodes of its twin.
void SmallCells::link_neighbours() {
  std::map<int, std::map<int, int>> twins;  // by tag
  for (const fem::PeriodicPair& pair : space_.mesh().periodic) {
    const auto [from, to] = *(twins[pair.from] = space_.twin_nodes(pair)).begin();
    shifts_[pair.from] = space_.positions()[to] - space_.positions()[from];
    shifts_[pair.to] = -shifts_[pair.from];
  }
  struct Waiting {
    std::array<int, 3> nodes;
    int cell, facet, earlier;
  };
  std::vector<Waiting> waiting;
  std::vector<int> last_at(space_.size(), -1);  // of the facets whose highest node this is
  for (int index = 0; index < std::ssize(cells_); ++index)
    for (int facet = 0; facet < corners(); ++facet) {
      SmallCell& cell = cells_[index];
      const int tag = cell.tags.at(facet);
      if (tag != fem::interior && !shifts_.contains(tag)) continue;
      std::array nodes = {-1, -1, -1};
      for (int k = 1; k < corners(); ++k) {
        const int node = cell.nodes[(facet + k) % corners()];
        nodes.at(k - 1) = tag >= 0 && twins.contains(tag) ? twins[tag].at(node) : node;
      }
      std::sort(nodes.begin(), nodes.end());
      int other = last_at[nodes[2]];
      while (other >= 0 && waiting[other].nodes != nodes) other = waiting[other].earlier;
      if (other < 0) {
        waiting.push_back({nodes, index, facet, std::exchange(last_at[nodes[2]], static_cast<int>(waiting.size()))});
        continue;
      }
      cell.beyond.at(facet) = waiting[other].cell;
      cells_[waiting[other].cell].beyond.at(waiting[other].facet) = index;
    }
}

fem::Barycentric SmallCells::weights_at(const SmallCell& cell, const Vector3& position) const {
  const Vector3 offset = position - space_.positions()[cell.nodes[0]];
  fem::Barycentric weights = fem::Barycentric::Unit(0);
  for (int k = 0; k < 4; ++k) weights[k] += cell.slopes.col(k).dot(offset);
  return weights;
}

Vector3 SmallCells::position_at(const SmallCell& cell, const fem::Barycentric& weights) const {
  Vector3 position = Vector3::Zero();
  for (int k = 0; k < corners(); ++k) position += weights[k] * space_.positions()[cell.nodes[k]];
  return position;
}

double SmallCells::area_of(const SmallCell& cell, int facet) const {
  const fem::SimplexMesh& mesh = space_.mesh();
  return mesh.dimension * cell.volume * cell.slopes.col(facet).norm() *
         mesh.sweep(position_at(cell, mesh.centre(facet))) / mesh.sweep(position_at(cell, mesh.centre()));
}

}  // namespace viscoheat
