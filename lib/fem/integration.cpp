#include "fem/integration.hpp"

#include "fem/jumps.hpp"

namespace viscoheat::fem {

void Integration::for_each_point(const Space& space, const std::function<void(const WeightedPoint&)>& visit) const {
  constexpr std::array plain_halvings = {0, 0, 6, 0}, fine_halvings = {0, 0, 10, 3};
  const SimplexMesh& mesh = space.mesh();
  const int dimension = space.dimension() - (tag ? 1 : 0);
  const int halvings = (fine ? fine_halvings : plain_halvings).at(dimension);
  const Quadrature whole = gauss_rule(dimension, space.element().order() + (fine ? 6 : 1));

  // A whole cell is taken as the facet opposite a vertex that it does not have.
  const auto integrate = [&](const Facet& part) {
    const Cell& cell = mesh.cells[part.cell];
    if (region && cell.region != *region) return;
    const auto in_cell = [&](const Barycentric& in_part) {
      Barycentric point = Barycentric::Zero();
      for (int k = 0; k <= dimension; ++k) point[k < part.opposite ? k : k + 1] = in_part[k];
      return point;
    };
    const auto value = [&](const Barycentric& in_part) { return integrand(mesh.position(cell, in_cell(in_part))); };
    const Quadrature rule = integrand ? split_at_jumps(whole, dimension, halvings, value) : whole;
    for (std::size_t n = 0; n < rule.points.size(); ++n) {
      const Barycentric point = in_cell(rule.points[n]);
      const Vector3 normal = tag ? mesh.area_normal(part, point) : Vector3::Zero();
      const double measure = tag ? normal.norm() : std::abs(mesh.jacobian(cell, point).determinant());
      const Vector3 position = mesh.position(cell, point);
      visit({{part.cell, point}, position, rule.weights[n] * measure * mesh.sweep(position), normal.normalized()});
    }
  };
  for (int cell = 0; cell < space.cell_count() && !tag; ++cell) integrate({cell, dimension + 1, interior});
  for (const Facet& facet : space.boundary())
    if (facet.tag == tag) integrate(facet);
}

std::vector<WeightedPoint> Integration::points(const Space& space) const {
  std::vector<WeightedPoint> all;
  for_each_point(space, [&](const WeightedPoint& point) { all.push_back(point); });
  return all;
}

}  // namespace viscoheat::fem
