#include "crystal/lattice.hpp"

#include <algorithm>
#include <set>

namespace viscoheat {

Matrix3 reduced_basis(const Matrix3& basis) {
  Matrix3 reduced = basis;
  for (bool shortened = true; shortened;) {
    shortened = false;
    for (int axis = 0; axis < 3; ++axis) {
      const Vector3 v = reduced.col(axis), a = reduced.col((axis + 1) % 3), b = reduced.col((axis + 2) % 3);
      const std::array<Vector3, 6> candidates = {v - std::round(v.dot(a) / a.dot(a)) * a,
                                                 v - std::round(v.dot(b) / b.dot(b)) * b,
                                                 v + a + b,
                                                 v + a - b,
                                                 v - a + b,
                                                 v - a - b};
      for (const Vector3& candidate : candidates)
        if (candidate.squaredNorm() < (1 - 1e-9) * reduced.col(axis).squaredNorm()) {
          reduced.col(axis) = candidate;
          shortened = true;
        }
    }
  }
  return reduced;
}

double shortest_period(const Matrix3& lattice) { return lengths_of(reduced_basis(lattice)).minCoeff(); }

std::optional<Vector3i> lattice_point(const Matrix3& basis, const Vector3& vector, double tolerance) {
  const Vector3 nearest = (inverse_of(basis) * vector).array().round();
  if (!((basis * nearest - vector).norm() <= tolerance) || nearest.cwiseAbs().maxCoeff() > max_cell_index)
    return std::nullopt;
  return nearest.cast<int>();
}

std::vector<Vector3> commensurate_points(const Matrix3i& supercell) {
  const Matrix3 matrix = supercell.cast<double>();
  const int count = static_cast<int>(std::lround(std::abs(matrix.determinant())));
  const Matrix3i steps = (count * inverse_of(matrix).transpose()).array().round().cast<int>();
  std::vector<Vector3i> points = {Vector3i::Zero()};
  std::set<std::array<int, 3>> seen = {{0, 0, 0}};
  for (std::size_t n = 0; n < points.size(); ++n)
    for (const auto step : steps.colwise()) {
      const Vector3i next = (points[n] + step).unaryExpr([count](int x) { return (x % count + count) % count; });
      if (seen.insert(as_key(next)).second) points.push_back(next);
    }
  std::vector<Vector3> fractional;
  fractional.reserve(points.size());
  for (const Vector3i& point : points) fractional.emplace_back(point.cast<double>() / count);
  return fractional;
}

ShortestImages::ShortestImages(const Matrix3& basis)
    : reduced_(reduced_basis(basis)),
      inverse_(inverse_of(reduced_)),
      to_basis_((inverse_of(basis) * reduced_).array().round().cast<int>()) {}

std::vector<Vector3i> ShortestImages::operator()(const Vector3& vector) const {
  const Vector3i centre = -(inverse_ * vector).array().round().cast<int>();
  const auto shift = [&](int n) -> Vector3i { return centre + Vector3i(n / 25 - 2, n / 5 % 5 - 2, n % 5 - 2); };
  std::array<double, 125> squares{};
  for (int n = 0; n < 125; ++n) squares.at(n) = (vector + reduced_ * shift(n).cast<double>()).squaredNorm();
  const double tie =
      *std::min_element(squares.begin(), squares.end()) + 1e-6 * std::pow(lengths_of(reduced_).minCoeff(), 2);
  std::vector<Vector3i> shortest;
  for (int n = 0; n < 125; ++n)
    if (squares.at(n) <= tie) shortest.emplace_back(to_basis_ * shift(n));
  return shortest;
}

CellClasses::CellClasses(const Matrix3i& supercell)
    : cells_(std::abs(std::round(supercell.cast<double>().determinant()))),
      adjugate_((cells_ * inverse_of(supercell.cast<double>())).array().round()) {}

std::array<int, 3> CellClasses::operator()(const Vector3i& cell) const {
  const Vector3 scaled = adjugate_ * cell.cast<double>();
  const auto folded = [&](int axis) {
    return static_cast<int>(scaled[axis] - cells_ * std::floor(scaled[axis] / cells_));
  };
  return {folded(0), folded(1), folded(2)};
}

}  // namespace viscoheat
