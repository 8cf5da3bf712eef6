#include "transport/wall_impacts.hpp"

#include <algorithm>

#include "algebra/products.hpp"
#include "core/constants.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

constexpr int normals_along_face = 5, impact_rows = 10;

double place_on_face(int node) { return 2.0 * node / (normals_along_face - 1) - 1; }

/// Where the normal of a column meets the cube.
Vector3 point_on_cube(int column) {
  const int face = column / (normals_along_face * normals_along_face);
  Vector3 point = Vector3::Unit(face);
  point[(face + 1) % 3] = place_on_face(column / normals_along_face % normals_along_face);
  point[(face + 2) % 3] = place_on_face(column % normals_along_face);
  return point;
}

std::array<double, normals_along_face> lagrange_weights(double place) {
  std::array<double, normals_along_face> weights{};
  weights.fill(1);
  for (int node = 0; node < normals_along_face; ++node)
    for (int other = 0; other < normals_along_face; ++other)
      if (other != node)
        weights.at(node) *= (place - place_on_face(other)) / (place_on_face(node) - place_on_face(other));
  return weights;
}

/// The index of a unit vector, or of its opposite, among those known. A new one is added.
long index_of_axis(const Vector3& axis, std::vector<Vector3>& known) {
  const auto found = std::find_if(known.begin(), known.end(),
                                  [&](const Vector3& other) { return std::abs(other.dot(axis)) > 1 - 1e-12; });
  if (found != known.end()) return found - known.begin();
  known.push_back(axis);
  return std::ssize(known) - 1;
}

/// The sums over the irreducible modes alone, with a column for each of these normals.
Eigen::MatrixXd irreducible_impacts(const Phonons& phonons, double temperature, const std::vector<Vector3>& normals) {
  constexpr long batch = 512;
  Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(impact_rows, std::ssize(normals)), carried(impact_rows, batch),
                  speeds(normals.size(), batch);
  long filled = 0;
  const auto add_batch = [&] { sums += outer_product(carried.leftCols(filled), speeds.leftCols(filled)); };
  for_each_mode(phonons, temperature, [&](const ThermalMode& mode) {
    if (filled == batch) {
      add_batch();
      filled = 0;
    }
    const Vector3 momentum = mode.b * mode.point.wavevector, velocity = mode.point.weight * mode.velocity();
    carried(0, filled) = mode.a * mode.a / 2;
    Matrix3::Map(&carried(1, filled)) = momentum * momentum.transpose();
    for (long n = 0; n < speeds.rows(); ++n) speeds(n, filled) = std::abs(velocity.dot(normals[n]));
    ++filled;
  });
  add_batch();
  return sums;
}

}  // namespace

const std::vector<Vector3>& tabulated_normals() {
  static const std::vector<Vector3> normals = [] {
    std::vector<Vector3> all(3L * normals_along_face * normals_along_face);
    for (int column = 0; column < std::ssize(all); ++column) all[column] = point_on_cube(column).normalized();
    return all;
  }();
  return normals;
}

// An image of a mode meets a wall as the mode itself meets the wall turned back. Most of those walls are the same.
Eigen::MatrixXd wall_impacts_of(const Phonons& phonons, double temperature) {
  std::vector<Vector3> turned_back;
  std::vector<long> indices;
  for (const Vector3& normal : tabulated_normals())
    for (const Matrix3& rotation : phonons.rotations)
      indices.push_back(index_of_axis(rotation.transpose() * normal, turned_back));
  const Eigen::MatrixXd sums = irreducible_impacts(phonons, temperature, turned_back);
  Eigen::MatrixXd table = Eigen::MatrixXd::Zero(impact_rows, std::ssize(tabulated_normals()));
  auto index = indices.begin();
  for (long column = 0; column < table.cols(); ++column)
    for (const Matrix3& rotation : phonons.rotations) {
      table(0, column) += sums(0, *index);
      Matrix3::Map(&table(1, column)) += rotated(Matrix3(Matrix3::Map(&sums(1, *index++))), rotation);
    }
  return table / static_cast<double>(phonons.rotations.size());
}

WallImpacts::WallImpacts(const Material& material, const Matrix3& rotation)
    : rotation_(rotation),
      products_(material.wall_impacts),
      ballistic_conductivity_(given_or_zero(material.conductivity_ballistic)),
      ballistic_viscosity_{given_or_zero(material.viscosity_ballistic.pairs)} {
  for (int column = 0; column < products_.cols(); ++column)
    products_.col(column) *= material.wall_impacts(0, column) * point_on_cube(column).squaredNorm();
  const Vector3 diagonal = ballistic_conductivity_.diagonal();
  planar_ = diagonal.minCoeff() < diagonal.maxCoeff() / 4;
  if (products_.size() == 0 && (diagonal[0] == 0 || ballistic_viscosity_(0, 1, 0, 1) == 0))
    fail(
        "kinetic walls and black contacts need conductivity_ballistic and viscosity_ballistic, which the "
        "coefficients do not give");
}

WallImpact WallImpacts::on(const Vector3& normal) const {
  const Vector3 own = rotation_.transpose() * normal;
  const WallImpact impact = products_.size() > 0 ? interpolated(own) : estimated(own);
  return {impact.conductance, rotated(impact.friction, rotation_)};
}

WallImpact WallImpacts::interpolated(const Vector3& normal) const {
  int face = 0;
  normal.cwiseAbs().maxCoeff(&face);
  const Vector3 point = normal / normal[face];
  const auto slow = lagrange_weights(point[(face + 1) % 3]), fast = lagrange_weights(point[(face + 2) % 3]);
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(impact_rows);
  double least = INFINITY;
  for (int n = 0; n < normals_along_face * normals_along_face; ++n) {
    const long column = face * normals_along_face * normals_along_face + n;
    sum += slow.at(n / normals_along_face) * fast.at(n % normals_along_face) * products_.col(column);
    least = std::min(least, products_(0, column));
  }
  // Across layers that lie askew to the axes, G_b is so small that a polynomial may fall below zero.
  const double conductance = std::sqrt(std::max(sum[0], least / 100) / point.squaredNorm());
  if (conductance == 0) return {0, Matrix3::Zero()};
  return {conductance, Matrix3::Map(&sum[1]) / (conductance * point.squaredNorm())};
}

// The factors are those of modes that fly evenly in a plane, or in all directions. Along a poor axis, the gas is taken
// as such a one that has been squeezed.
WallImpact WallImpacts::estimated(const Vector3& normal) const {
  const double own = normal.dot(ballistic_conductivity_ * normal), best = ballistic_conductivity_.diagonal().maxCoeff();
  if (!(own > 0)) return {0, Matrix3::Zero()};
  return {(planar_ ? 2 / pi : 3. / 4) * std::sqrt(own * best),
          (planar_ ? 16 / (3 * pi) : 15. / 8) * std::sqrt(best / own) * ballistic_viscosity_.along(normal)};
}

}  // namespace viscoheat
