#include "phonon/automatic_mesh.hpp"

#include <algorithm>

#include "crystal/lattice.hpp"
#include "phonon/laue_group.hpp"

namespace viscoheat {
namespace {

int odd_from(double least) { return std::max(3, 2 * static_cast<int>(std::ceil((least - 1) / 2)) + 1); }

}  // namespace

int axis_across_layer(const Crystal& crystal) {
  constexpr double least_vacuum = 8 * angstrom;
  const Vacuum vacuum = widest_vacuum(crystal.structure);
  if (crystal.thickness == 0 && vacuum.gap < least_vacuum) return -1;
  const Vector3 reciprocal = lengths_of(crystal.structure.reciprocal());
  for (int axis = 0; axis < 3; ++axis)
    if (std::abs(2 * pi / reciprocal[axis] / vacuum.period - 1) < 1e-6) return axis;
  return -1;
}

// A mesh samples the waves of a supercell, and is as good as that supercell's shortest vector is long. So this finds
// the fewest points that reach a given length, which works for skewed cells too.
Vector3i automatic_mesh(const Crystal& crystal, double refinement) {
  constexpr double points_for_one_atom = 20000;  // 19³ for two
  const int across = axis_across_layer(crystal);
  const double points = points_for_one_atom / std::pow(crystal.structure.size(), 1.5),
               volume = crystal.structure.volume();
  const double length =
      refinement * (across < 0 ? 1.1 * std::cbrt(points * volume)
                               : std::sqrt(points / 2 * volume / widest_vacuum(crystal.structure).period));
  Matrix3 lattice = crystal.structure.lattice;
  if (across >= 0) lattice.col(across) *= 2 * length / widest_vacuum(crystal.structure).period;
  const auto shortest = [&](const Vector3i& mesh) {
    return shortest_period(lattice * Matrix3(mesh.cast<double>().asDiagonal()));
  };
  const std::vector<SymmetryOperation> operations = space_group(crystal.structure);
  const std::size_t order = laue_group(operations, Vector3i::Ones()).size();

  // Equal divisions always keep the symmetry.
  Vector3i best = Vector3i::Constant(odd_from(length / shortest(Vector3i::Ones()))), least, most;
  for (int axis = 0; axis < 3; ++axis) {
    least[axis] = axis == across ? 1 : odd_from(length / lattice.col(axis).norm());
    most[axis] = best[axis] = axis == across ? 1 : best[axis];
  }
  const auto count = [](const Vector3i& mesh) { return mesh.cast<double>().prod(); };
  for (Vector3i mesh = least; mesh[0] <= most[0]; mesh[0] += 2)
    for (mesh[1] = least[1]; mesh[1] <= most[1]; mesh[1] += 2)
      for (mesh[2] = least[2]; mesh[2] <= most[2] && count(mesh) < count(best); mesh[2] += 2)
        if (shortest(mesh) >= length && laue_group(operations, mesh).size() == order) best = mesh;
  return best;
}

}  // namespace viscoheat
