#include "fem/space.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <unordered_map>

#include "algebra/products.hpp"

namespace viscoheat::fem {
namespace {

/// Collects the entries of a Sampler.
class SamplerBuilder {
 public:
  explicit SamplerBuilder(const Space& space) : space_(space) {}

  void add(int row, int cell, const Shapes& shapes) {
    for (int kind = 0; kind <= space_.dimension(); ++kind)
      for (int node = 0; node < shapes.rows(); ++node)
        if (shapes(node, kind) != 0) entries_.at(kind).emplace_back(row, space_.nodes(cell)[node], shapes(node, kind));
  }

  Sampler finished(long rows) const {
    Sampler sampler;
    for (int kind = 0; kind < 4; ++kind)
      sparse::from_entries(entries_.at(kind), rows, space_.size()).swap(sampler.at(kind));
    return sampler;
  }

 private:
  const Space& space_;
  std::array<std::vector<Eigen::Triplet<double>>, 4> entries_;
};

}  // namespace

Shapes in_cartesian(Shapes shapes, const Matrix3& jacobian) {
  shapes.rightCols<3>() = product(shapes.rightCols<3>(), inverse_of(jacobian));
  return shapes;
}

Space::Space(SimplexMesh mesh, int order)
    : mesh_(std::move(mesh)),
      element_(mesh_.dimension, order),
      nodes_(element_.size(), cell_count()),
      boundary_(mesh_.boundary()) {
  using Key = std::pair<NodeKey, int>;
  std::unordered_map<Key, int, boost::hash<Key>> numbers(nodes_.size());
  for (int cell = 0; cell < cell_count(); ++cell)
    for (int local = 0; local < element_.size(); ++local) {
      const int region = mesh_.cells[cell].region;
      const auto [entry, fresh] = numbers.try_emplace({key_of(cell, local), region}, static_cast<int>(size()));
      nodes_(local, cell) = entry->second;
      if (!fresh) continue;
      positions_.push_back(mesh_.position(mesh_.cells[cell], element_.point(local)));
      regions_.push_back(region);
    }
  for (const Facet& facet : boundary_)
    for (const int local : is_border(facet.tag) ? local_nodes(facet) : std::vector<int>())
      beyond_[{nodes_(local, facet.cell), region_beyond(facet.tag)}] =
          numbers.at({key_of(facet.cell, local), region_beyond(facet.tag)});
}

Space::NodeKey Space::key_of(int cell, int local) const {
  NodeKey key{};
  for (int k = 0; k <= dimension(); ++k)
    if (const int weight = element_.lattice(local)[k]; weight > 0)
      key.at(k) = {mesh_.cells[cell].vertices.at(k), weight};
  std::sort(key.begin(), key.end());
  return key;
}

std::vector<int> Space::local_nodes(const Facet& facet) const {
  std::vector<int> locals;
  for (int local = 0; local < element_.size(); ++local)
    if (element_.lattice(local)[facet.opposite] == 0) locals.push_back(local);
  return locals;
}

std::map<int, int> Space::twin_nodes(const PeriodicPair& pair) const {
  std::map<std::pair<NodeKey, int>, int> first, second;
  for (const Facet& facet : boundary_)
    for (const int local : facet.tag == pair.from || facet.tag == pair.to ? local_nodes(facet) : std::vector<int>())
      (facet.tag == pair.from ? first : second)[{key_of(facet.cell, local), mesh_.cells[facet.cell].region}] =
          nodes(facet.cell)[local];
  std::map<int, int> twins;
  for (const auto& [key, node] : first) {
    NodeKey moved = key.first;
    for (auto& [vertex, weight] : moved) vertex = weight > 0 ? pair.twins.at(vertex) : 0;
    std::sort(moved.begin(), moved.end());
    twins[node] = second.at({moved, key.second});
  }
  return twins;
}

Shapes Space::shapes(const CellPoint& at) const {
  return in_cartesian(element_.at(at.point), mesh_.jacobian(mesh_.cells[at.cell], at.point));
}

Sampler sampler_at(const Space& space, const std::vector<std::optional<CellPoint>>& points) {
  SamplerBuilder builder(space);
  for (int row = 0; row < static_cast<int>(points.size()); ++row)
    if (const std::optional<CellPoint>& point = points[row]) builder.add(row, point->cell, space.shapes(*point));
  return builder.finished(static_cast<long>(points.size()));
}

Sampler sampler_at(const Space& space, const std::vector<Vector3>& positions) {
  using Places = std::vector<std::optional<CellPoint>>;
  return sampler_at(space, positions.empty() ? Places() : CellFinder(space.mesh()).locate(positions));
}

Sampler node_sampler(const Space& space) {
  const Lagrange& element = space.element();
  std::vector<int> cells_at(space.size());
  for (int cell = 0; cell < space.cell_count(); ++cell)
    for (const int node : space.nodes(cell)) ++cells_at[node];
  SamplerBuilder builder(space);
  for (int local = 0; local < element.size(); ++local) {
    Shapes reference = element.at(element.point(local));
    reference.col(0) = Eigen::VectorXd::Unit(element.size(), local);
    for (int cell = 0; cell < space.cell_count(); ++cell) {
      const int node = space.nodes(cell)[local];
      builder.add(node, cell,
                  in_cartesian(reference, space.mesh().jacobian(space.mesh().cells[cell], element.point(local))) /
                      cells_at[node]);
    }
  }
  return builder.finished(space.size());
}

Eigen::MatrixXi linear_cells(const Space& space) {
  const std::vector<Eigen::Vector4i> parts = space.element().subdivision();
  const int dimension = space.dimension();
  Eigen::MatrixXi cells(dimension + 1, space.cell_count() * parts.size());
  long column = 0;
  for (int cell = 0; cell < space.cell_count(); ++cell)
    for (const Eigen::Vector4i& part : parts) {
      auto corners = cells.col(column++);
      Matrix3 sides = Matrix3::Identity();
      for (int k = 0; k <= dimension; ++k) corners[k] = space.nodes(cell)[part[k]];
      for (int k = 0; k < dimension; ++k)
        sides.col(k) = space.positions()[corners[k + 1]] - space.positions()[corners[0]];
      if (sides.determinant() < 0) std::swap(corners[0], corners[1]);
    }
  return cells;
}

}  // namespace viscoheat::fem
