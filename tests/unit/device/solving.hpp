// Solving a device from its text, and what several tests of devices need.
#pragma once

#include <gmock/gmock.h>

#include "device/device_file.hpp"
#include "support/materials.hpp"
#include "support/warnings.hpp"
#include "vhe/solve_device.hpp"

namespace viscoheat::test {

inline const Material graphite = material_at(published("graphite"), 70);

/// Graphite at 70 K in the plane, with invented values along z.
inline Material hexagonal_material() {
  const auto uniaxial = [](double plane, double axis) { return Matrix3(Vector3(plane, plane, axis).asDiagonal()); };
  Material material{70, 1.8e5, uniaxial(0.3, 0.1), uniaxial(3200, 900), uniaxial(5300, 120)};
  material.momentum_dissipation = uniaxial(5e8, 2e9);
  const Matrix3 along = uniaxial(2e-2, 1e-2), across = uniaxial(3e-2, 0.4e-2), bulk = uniaxial(1e-2, 0.3e-2);
  for (int n = 0; n < 81; ++n) {
    const int i = n / 27, j = n / 9 % 3, k = n / 3 % 3, l = n % 3;
    material.viscosity(i, j, k, l) = along(i, k) * across(j, l) + bulk(i, j) * bulk(k, l) + bulk(i, l) * bulk(k, j);
  }
  return material;
}

/// A simplex of 5 µm, cut into `cuts` parts along each edge.
inline fem::SimplexMesh cut_simplex(int dimension, int cuts) {
  const fem::Lagrange lattice(dimension, cuts);
  fem::SimplexMesh mesh(dimension);
  for (const fem::Barycentric& point : lattice.points()) mesh.vertices.emplace_back(5e-6 * point.tail<3>());
  for (const Eigen::Vector4i& cell : lattice.subdivision())
    mesh.cells.push_back({{cell[0], cell[1], cell[2], cell[3]}});
  tag_boundary(mesh, {});
  return mesh;
}

inline Solution solved(const std::string& text, double tolerance, const Substance& crystal = graphite) {
  Reporter silent;
  return solve_device(parse_device(text, nullptr), crystal, {tolerance}, silent);
}

inline std::string warnings_of(const std::string& text, const Substance& crystal = graphite) {
  Warnings warnings;
  solve_device(parse_device(text, nullptr), crystal, {1e-2}, warnings);
  return warnings.text;
}

inline double value(const Solution& solution, const char* name, long row = 0, long step = 0) {
  return solution[name].values(row, step);
}

inline std::complex<double> phasor(const Solution& solution, const std::string& name, long row = 0, long step = 0) {
  return std::polar(solution[name + "_amplitude"].values(row, step), solution[name + "_phase"].values(row, step));
}

}  // namespace viscoheat::test
