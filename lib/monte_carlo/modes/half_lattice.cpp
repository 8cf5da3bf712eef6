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
    if (index == 0 || cells_[index] != cells_[index - 1] + Vector3i::UnitZ()) runs_.push_back({cells_[index], 0});
    ++runs_.back().length;
  }
}

int HalfLattice::index_of(const Vector3i& cell) const {
  const auto found = indices_.find(as_key(cell));
  return found == indices_.end() ? -1 : found->second;
}

// A run is written in whole vectors. What goes beyond its end is overwritten by the next.
void HalfLattice::find_phases(std::span<const Vector3> wavevectors, Phases& phases) const {
  const std::size_t count = wavevectors.size() * size();
  phases.cosines.resize(count + max_simd_width);
  phases.sines.resize(count + max_simd_width);
  const long row = 2 * reach_ + max_simd_width;
  std::vector<double> cosines(3 * row), sines(3 * row);  // of the multiples of each axis
  const auto place = [&](int axis, int multiple) { return axis * row + reach_ + multiple; };
  const auto turn = [&](long at) { return std::complex<double>(cosines[at], sines[at]); };
  with_widest_simd([&](auto simd) {
    using S = decltype(simd);
    for (long at = 0; const Vector3& q : wavevectors) {
      for (int axis = 0; axis < 3; ++axis) {
        const std::complex<double> step = std::polar(1.0, q.dot(lattice_.col(axis)));
        std::complex<double> power = 1;
        for (int multiple = 0; multiple <= reach_; ++multiple, power = times(power, step)) {
          cosines[place(axis, multiple)] = cosines[place(axis, -multiple)] = power.real();
          sines[place(axis, -multiple)] = -power.imag();
          sines[place(axis, multiple)] = power.imag();
        }
      }
      for (const auto& [first, length] : runs_) {
        const std::complex<double> across = times(turn(place(0, first[0])), turn(place(1, first[1])));
        for (int n = 0; n < length; n += S::width) {
          const auto cosine = S::load(&cosines[place(2, first[2] + n)]), sine = S::load(&sines[place(2, first[2] + n)]);
          S::store(&phases.cosines[at + n], across.real() * cosine - across.imag() * sine);
          S::store(&phases.sines[at + n], across.real() * sine + across.imag() * cosine);
        }
        at += length;
      }
    }
  });
  phases.cosines.resize(count);
  phases.sines.resize(count);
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
