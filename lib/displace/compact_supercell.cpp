#include "displace/compact_supercell.hpp"

#include <Eigen/Geometry>
#include <optional>

#include "core/error.hpp"
#include "crystal/lattice.hpp"
#include "crystal/symmetry.hpp"

namespace viscoheat {
namespace {

/// Whether a cell is a sum of the columns of an upper triangular matrix.
bool in_sublattice(const Matrix3i& triangle, Vector3i cell) {
  for (int axis = 2; axis >= 0; --axis) cell -= cell[axis] / triangle(axis, axis) * triangle.col(axis);
  return cell.isZero();
}

/// Goes through the sublattices with so many cells, in Hermite's normal form.
class SublatticeSearch {
 public:
  SublatticeSearch(const Structure& primitive, double period, double symmetry_tolerance)
      : lattice_(primitive.lattice), period_(period) {
    for (const SymmetryOperation& operation : space_group(primitive, symmetry_tolerance))
      rotations_.push_back(operation.rotation);
  }

  /// The one with the longest period, if any will do.
  std::optional<Matrix3i> best_of(int cells) {
    best_.reset();
    for (int a = 1; a <= cells; ++a)
      for (int b = 1; a * b <= cells && cells % a == 0 && a * lattice_.col(0).norm() > period_; ++b)
        for (int ab = 0; ab < a && cells % (a * b) == 0; ++ab)
          try_third_vectors(Matrix3i{{a, ab, 0}, {0, b, 0}, {0, 0, cells / (a * b)}});
    return best_;
  }

 private:
  void try_third_vectors(Matrix3i triangle) {
    Matrix3 plane = lattice_ * triangle.cast<double>();
    plane.col(2) = 2 * period_ * plane.col(0).cross(plane.col(1)).normalized();
    if (shortest_period(plane) <= period_) return;
    for (triangle(0, 2) = 0; triangle(0, 2) < triangle(0, 0); ++triangle(0, 2))
      for (triangle(1, 2) = 0; triangle(1, 2) < triangle(1, 1); ++triangle(1, 2)) {
        if (!keeps_rotations(triangle)) continue;
        const double period = shortest_period(lattice_ * triangle.cast<double>());
        if (period <= period_ * (best_ ? 1 + 1e-9 : 1)) continue;
        period_ = period;
        best_ = triangle;
      }
  }

  bool keeps_rotations(const Matrix3i& triangle) const {
    for (const Matrix3i& rotation : rotations_)
      for (int axis = 0; axis < 3; ++axis)
        if (!in_sublattice(triangle, rotation * triangle.col(axis))) return false;
    return true;
  }

  Matrix3 lattice_;
  double period_;  // to be beaten
  std::vector<Matrix3i> rotations_;
  std::optional<Matrix3i> best_;
};

}  // namespace

Matrix3i compact_supercell(const Structure& primitive, double period, double symmetry_tolerance, int most_atoms) {
  SublatticeSearch search(primitive, period, symmetry_tolerance);
  // No lattice packs balls more densely than the face-centred one.
  for (double cells = std::ceil(std::pow(period, 3) / std::sqrt(2) / primitive.volume());
       cells * primitive.size() <= most_atoms; ++cells)
    if (const std::optional<Matrix3i> triangle = search.best_of(static_cast<int>(cells))) {
      Matrix3 basis = reduced_basis(primitive.lattice * triangle->cast<double>());
      if (basis.determinant() < 0) basis = -basis;
      return (inverse_of(primitive.lattice) * basis).array().round().cast<int>();
    }
  fail("a supercell that is {:.3g} Å across would have over {} atoms: give a shorter --cutoff, or a --supercell",
       period / angstrom, most_atoms);
}

}  // namespace viscoheat
