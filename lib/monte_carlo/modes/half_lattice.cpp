#include "monte_carlo/modes/half_lattice.hpp"

#include "algebra/small_product.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {

HalfLattice::HalfLattice(const Matrix3& lattice, const std::vector<Vector3i>& cells) : lattice_(lattice) {
  for (const Vector3i& cell : cells)
    if (as_key(cell) >= as_key(-cell)) indices_[as_key(cell)] = 0;
  for (auto& [key, index] : indices_) {
    index = size();
    reach_ = std::max(reach_, cells_.emplace_back(key[0], key[1], key[2]).cwiseAbs().maxCoeff());
  }
}

int HalfLattice::index_of(const Vector3i& cell) const {
  const auto found = indices_.find(as_key(cell));
  return found == indices_.end() ? -1 : found->second;
}

void HalfLattice::find_phases(std::span<const Vector3> wavevectors, Phases& phases) const {
  using Turn = std::complex<double>;
  phases.cosines.resize(wavevectors.size() * size());
  phases.sines.resize(wavevectors.size() * size());
  std::vector<Turn> table(3 * (2 * reach_ + 1L));
  const auto power = [&](int axis, int exponent) -> Turn& { return table[3L * (reach_ + exponent) + axis]; };
  for (long at = 0; const Vector3& q : wavevectors) {
    for (int axis = 0; axis < 3; ++axis) {
      const Turn step = std::polar(1.0, q.dot(lattice_.col(axis)));
      power(axis, 0) = 1;
      for (int exponent = 1; exponent <= reach_; ++exponent) {
        power(axis, exponent) = times(power(axis, exponent - 1), step);
        power(axis, -exponent) = std::conj(power(axis, exponent));
      }
    }
    for (const Vector3i& cell : cells_) {
      const Turn turn = times(times(power(0, cell[0]), power(1, cell[1])), power(2, cell[2]));
      phases.cosines[at] = turn.real();
      phases.sines[at++] = turn.imag();
    }
  }
}

void sum_over_cells(const Phases& phases, const EvenAndOdd& terms, EvenAndOdd& sums) {
  const auto cells = static_cast<int>(terms.even.size() / terms.length);
  const ProductShape shape{static_cast<int>(phases.cosines.size() / cells), cells, terms.length};
  if (sums.length != terms.length || std::ssize(sums.even) < 1L * shape.rows * terms.length)
    sums = {shape.rows, terms.length};
  small_product(shape, phases.cosines.data(), terms.even.data(), sums.even.data());
  small_product(shape, phases.sines.data(), terms.odd.data(), sums.odd.data());
}

}  // namespace viscoheat
