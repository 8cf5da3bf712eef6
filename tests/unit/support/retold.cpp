#include "support/retold.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <numeric>

#include "core/constants.hpp"

namespace viscoheat::test {
namespace {

Tensor3 turned_tensor(const Tensor3& value, const Matrix3& r) {
  Tensor3 result{};
  for (int n = 0; n < 27; ++n)
    for (int m = 0; m < 27; ++m)
      result.at(n) += r(n / 9, m / 9) * r(n / 3 % 3, m / 3 % 3) * r(n % 3, m % 3) * value.at(m);
  return result;
}

}  // namespace

Crystal retold(const Crystal& crystal, const Matrix3& rotation, std::mt19937& random) {
  const auto small = [&] { return static_cast<int>(random() % 5) - 2; };
  const Matrix3i upper{{1, small(), small()}, {0, 1, small()}, {0, 0, random() % 2 == 0 ? 1 : -1}},
      lower{{1, 0, 0}, {small(), 1, 0}, {0, 0, 1}};
  const Matrix3 basis = (upper * lower).cast<double>();
  const Vector3 origin = 0.37 * angstrom * Vector3{Vector3i{small(), small(), small()}.cast<double>()};
  std::vector<int> place(crystal.structure.size());
  std::iota(place.begin(), place.end(), 0);
  std::shuffle(place.begin(), place.end(), random);
  std::vector<Vector3i> moves;
  Crystal result = crystal;
  result.structure.lattice = rotation * crystal.structure.lattice * basis;
  for (const Atom& atom : crystal.structure.atoms) {
    moves.push_back(Vector3i{small(), small(), small()});
    Atom& moved = result.structure.atoms[place[moves.size() - 1]] = atom;
    moved.position = rotation * (atom.position + crystal.structure.lattice * moves.back().cast<double>()) + origin;
  }
  const auto cell_of = [&](int first, int atom, const Vector3i& cell) -> Vector3i {
    return (basis.inverse() * (cell - moves[atom] + moves[first]).cast<double>()).array().round().cast<int>();
  };
  for (HarmonicTerm& term : result.harmonic)
    term = {place[term.first], place[term.second], cell_of(term.first, term.second, term.cell),
            rotated(term.value, rotation)};
  for (CubicTerm& term : result.cubic) {
    const auto [i, j, k] = term.atoms;
    term = {{place[i], place[j], place[k]},
            cell_of(i, j, term.cell2),
            cell_of(i, k, term.cell3),
            turned_tensor(term.value, rotation)};
  }
  return result;
}

}  // namespace viscoheat::test
