#include "support/retold.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <numeric>

#include "core/constants.hpp"

namespace viscoheat::test {
namespace {

template <int Order>
void turn_value(ForceTerm<Order>& term, const Matrix3& rotation) {
  const auto before = term.value;
  term.value.setZero();
  for (int n = 0; n < term.components; ++n)
    for (int m = 0; m < term.components; ++m) {
      double part = before(m);
      for (int leg = 0; leg < Order; ++leg) part *= rotation(direction_of(leg, n, Order), direction_of(leg, m, Order));
      term.value(n) += part;
    }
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
  const auto retell = [&](auto& terms) {
    for (auto& term : terms) {
      const int first = term.legs[0].atom;
      for (Site& leg : term.legs) leg = {place[leg.atom], cell_of(first, leg.atom, leg.cell)};
      turn_value(term, rotation);
    }
  };
  retell(result.harmonic);
  retell(result.cubic);
  retell(result.quartic);
  return result;
}

}  // namespace viscoheat::test
