#include "monte_carlo/processes/quartic_transform.hpp"

#include <algorithm>
#include <map>

#include "algebra/small_product.hpp"
#include "crystal/lattice.hpp"
#include "monte_carlo/modes/half_lattice.hpp"

namespace viscoheat {

QuarticLayout::QuarticLayout(const Crystal& crystal)
    : bands(3 * crystal.structure.size()), values(crystal.quartic.size() * patch_length) {
  const auto atoms_of = [](const ForceTerm<4>* term) {
    return std::array{term->legs[0].atom, term->legs[2].atom, term->legs[3].atom, term->legs[1].atom};
  };
  std::vector<const ForceTerm<4>*> order;
  order.reserve(crystal.quartic.size());
  for (const ForceTerm<4>& term : crystal.quartic) order.push_back(&term);
  std::ranges::stable_sort(order, {}, atoms_of);

  std::map<std::array<int, 3>, int> known_cells;
  for (std::array<int, 4> before = {-1}; const ForceTerm<4>* term : order) {
    const std::array<int, 4> atoms = atoms_of(term);
    if (!std::equal(atoms.begin(), atoms.end() - 1, before.begin()))
      groups.push_back({atoms[0], 3 * (atoms[1] * bands + atoms[2]), 0});
    if (std::exchange(before, atoms) != atoms) patches.push_back({atoms[3], 0});

    double weight = 1;
    for (const int atom : atoms) weight /= std::sqrt(crystal.structure.atoms[atom].mass);
    double* target = &values[term_cells.size() * patch_length];
    for (int n = 0; n < term->components; ++n)
      target[direction_of(1, n, 4) * row_length + 9 * direction_of(0, n, 4) + n % 9] = weight * term->value(n);
    for (int leg = 1; int& index : term_cells.emplace_back()) {
      const Vector3i& cell = term->legs.at(leg++).cell;
      const auto [place, fresh] = known_cells.try_emplace(as_key(cell), cells.size());
      if (fresh) cells.emplace_back(crystal.structure.lattice * cell.cast<double>());
      index = place->second;
    }
    patches.back().end = static_cast<int>(term_cells.size());
    groups.back().end = static_cast<int>(patches.size());
  }
}

QuarticTransform::QuarticTransform(const QuarticLayout& layout)
    : layout_(layout),
      groups_(layout.groups.size() * 2 * QuarticLayout::row_length),
      matrix_(2 * matrix_length() + max_simd_width) {}

void QuarticTransform::set_triples(std::span<const std::array<Vector3, 3>> triples) {
  constexpr long length = QuarticLayout::patch_length;
  triples_ = std::ssize(triples);
  const long cells = std::ssize(layout_.cells);
  std::vector<std::complex<double>> turns;  // [triple][leg][cell]
  turns.reserve(3 * triples_ * cells);
  for (const std::array<Vector3, 3>& triple : triples)
    for (const Vector3& q : triple)
      for (const Vector3& cell : layout_.cells) turns.push_back(std::polar(1.0, q.dot(cell)));

  sums_.resize(std::max(sums_.size(), layout_.patches.size() * 2 * triples_ * length));
  double* sum = sums_.data();
  for (int begin = 0; const QuarticLayout::Patch& patch : layout_.patches) {
    const int terms = patch.end - begin;
    phases_.resize(2 * triples_ * terms);
    for (long triple = 0; triple < triples_; ++triple)
      for (int n = 0; n < terms; ++n) {
        const std::complex<double>* turn = &turns[3 * triple * cells];
        const auto [second, third, fourth] = layout_.term_cells[begin + n];
        const std::complex<double> phase = times(times(turn[second], turn[cells + third]), turn[2 * cells + fourth]);
        phases_[2 * triple * terms + n] = phase.real();
        phases_[(2 * triple + 1) * terms + n] = phase.imag();
      }
    small_product({static_cast<int>(2 * triples_), terms, length}, phases_.data(), &layout_.values[begin * length],
                  sum);
    sum += 2 * triples_ * length;
    begin = patch.end;
  }
}

void QuarticTransform::set_second_leg(long triple, const double* polarisation) {
  constexpr long row = QuarticLayout::row_length, length = QuarticLayout::patch_length;
  const long padded = simd_padded(layout_.bands);
  with_widest_simd([&](auto simd) {
    using S = decltype(simd);
    double* target = groups_.data();
    for (long begin = 0; const QuarticLayout::Group& group : layout_.groups) {
      for (long column = 0; column < row; column += S::width) {
        typename S::Vector real{}, imaginary{};
        for (long patch = begin; patch < group.end; ++patch)
          for (long j = 0; j < 3; ++j) {
            const double* sum = &sums_[2 * (patch * triples_ + triple) * length + j * row + column];
            const double* part = polarisation + 3L * layout_.patches[patch].second_atom + j;
            real += part[0] * S::load(sum) - part[padded] * S::load(sum + length);
            imaginary += part[0] * S::load(sum + length) + part[padded] * S::load(sum);
          }
        S::store(target + column, real);
        S::store(target + row + column, imaginary);
      }
      target += 2 * row;
      begin = group.end;
    }
  });
}

const double* QuarticTransform::matrix(const double* polarisation) {
  constexpr long row = QuarticLayout::row_length;
  using Block = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>;
  const long padded = simd_padded(layout_.bands);
  std::ranges::fill(matrix_, 0);
  for (const double* source = groups_.data(); const QuarticLayout::Group& group : layout_.groups) {
    const auto real = Eigen::Matrix<double, 9, 3>::Map(source),
               imaginary = Eigen::Matrix<double, 9, 3>::Map(source + row);
    const Vector3 a = Vector3::Map(polarisation + 3L * group.first_atom),
                  b = Vector3::Map(polarisation + padded + 3L * group.first_atom);
    const auto add = [&](long offset, const Eigen::Matrix<double, 9, 1>& values) {
      Block::Map(&matrix_[offset + group.corner], Eigen::OuterStride<>(layout_.bands)) += Block::Map(values.data());
    };
    add(0, real * a - imaginary * b);
    add(matrix_length(), real * b + imaginary * a);
    source += 2 * row;
  }
  return matrix_.data();
}

}  // namespace viscoheat
