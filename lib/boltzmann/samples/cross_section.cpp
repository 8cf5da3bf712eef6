#include "boltzmann/samples/cross_section.hpp"

#include "core/constants.hpp"

namespace viscoheat {
namespace {

/// Distances from the middle, up to the wall at `reach`. The steps are even in the logarithm of layer + depth.
std::vector<double> graded_distances(double reach, double layer, int fineness) {
  const double folds = std::log1p(reach / layer);
  const int steps = fineness * static_cast<int>(std::ceil(folds / 4));
  std::vector<double> distances = {0};
  for (int n = steps - 1; n >= 0; --n) distances.push_back(reach - layer * std::expm1(folds * n / steps));
  return distances;
}

/// Its corners run anticlockwise.
void add_quadrangle(const std::array<int, 4>& corners, bool other_diagonal, fem::SimplexMesh& mesh) {
  const auto corner = [&](int n) { return corners.at((n + (other_diagonal ? 1 : 0)) % 4); };
  mesh.cells.push_back({{corner(0), corner(1), corner(2)}});
  mesh.cells.push_back({{corner(2), corner(3), corner(0)}});
}

fem::SimplexMesh disc_mesh(double radius, double layer, int fineness) {
  const int sectors = 6 * fineness;
  const double angle = 2 * pi / sectors, to_same_area = std::sqrt(angle / std::sin(angle));
  const std::vector<double> radii = graded_distances(radius, layer, fineness);
  const auto vertex = [&](int ring, int sector) { return 1 + (ring - 1) * sectors + sector % sectors; };
  fem::SimplexMesh mesh(2);
  mesh.vertices.emplace_back(Vector3::Zero());
  for (int ring = 1; ring < std::ssize(radii); ++ring)
    for (int n = 0; n < sectors; ++n) {
      // No edge lies along an axis or a diagonal, where the modes of a crystal crowd.
      const double turn = (n + 0.31) * angle;
      mesh.vertices.emplace_back(to_same_area * radii[ring] * Vector3(std::cos(turn), std::sin(turn), 0));
      if (ring == 1)
        mesh.cells.push_back({{0, vertex(1, n), vertex(1, n + 1)}});
      else
        add_quadrangle({vertex(ring - 1, n), vertex(ring, n), vertex(ring, n + 1), vertex(ring - 1, n + 1)}, n % 2 == 0,
                       mesh);
    }
  tag_boundary(mesh, {});
  return mesh;
}

fem::SimplexMesh rectangle_mesh(const Eigen::Vector2d& sides, const Eigen::Vector2d& layers,
                                const std::array<int, 2>& fineness) {
  std::array<std::vector<double>, 2> lines;
  for (int axis = 0; axis < 2; ++axis) {
    const std::vector<double> half = graded_distances(sides[axis] / 2, layers[axis], fineness.at(axis));
    for (std::size_t n = half.size() - 1; n > 0; --n) lines.at(axis).push_back(-half[n]);
    lines.at(axis).insert(lines.at(axis).end(), half.begin(), half.end());
  }
  const int columns = static_cast<int>(lines[0].size()), rows = static_cast<int>(lines[1].size());
  fem::SimplexMesh mesh(2);
  for (int j = 0; j < rows; ++j)
    for (int i = 0; i < columns; ++i) {
      mesh.vertices.emplace_back(lines[0][i], lines[1][j], 0);
      const int last = j * columns + i;
      if (i > 0 && j > 0)
        add_quadrangle({last - columns - 1, last - columns, last, last - 1}, (lines[0][i] > 0) != (lines[1][j] > 0),
                       mesh);
    }
  std::map<std::array<int, 3>, int> walls;
  for (int j = 1; j < rows; ++j)
    for (const int side : {0, 1})
      walls[{-1, (j - 1) * columns + side * (columns - 1), j * columns + side * (columns - 1)}] = side;
  for (int i = 1; i < columns; ++i)
    for (const int side : {0, 1})
      walls[{-1, side * (rows - 1) * columns + i - 1, side * (rows - 1) * columns + i}] = 2 + side;
  tag_boundary(mesh, walls);
  return mesh;
}

}  // namespace

fem::SimplexMesh CrossSection::mesh(const Eigen::Vector2d& layers, int fineness) const {
  if (!thickness) return disc_mesh(width / 2, layers.minCoeff(), fineness);
  // Between walls that mostly reflect, the flow hardly changes.
  const auto along = [&](int axis) {
    return std::max(1, static_cast<int>(std::ceil(fineness * std::cbrt(roughness(axis)))));
  };
  return rectangle_mesh({width, *thickness}, layers, {along(0), along(1)});
}

}  // namespace viscoheat
