#include "meshless/modes/mode_batch.hpp"

#include <complex>

namespace viscoheat {
namespace {

std::vector<Vector3i> cells_of(const std::vector<HarmonicTerm>& terms) {
  std::vector<Vector3i> cells = {Vector3i::Zero()};
  for (const HarmonicTerm& term : terms) cells.push_back(term.cell);
  return cells;
}

Eigen::VectorXd masses_by_row(const Structure& structure) {
  Eigen::VectorXd masses(3L * structure.size());
  for (long row = 0; row < masses.size(); ++row) masses[row] = structure.atoms[row / 3].mass;
  return masses;
}

/// The matrices of a summed `BlochSeries` for `part` 0, and their derivatives for 1 to 3. A derivative turns a cosine
/// into a sine, so its real part is the odd one.
PackedHermitians part_of(EvenAndOdd& sums, long size, int part) {
  double *even = &sums.even[part * triangle_index(size, 0)], *odd = &sums.odd[part * triangle_index(size, 0)];
  return {part == 0 ? even : odd, part == 0 ? odd : even, sums.length};
}

}  // namespace

BlochSeries::BlochSeries(const Structure& structure, const std::vector<HarmonicTerm>& terms,
                         const Eigen::VectorXd& masses)
    : cells(structure.lattice, cells_of(terms)), coefficients(cells.size(), 4 * triangle_index(masses.size(), 0)) {
  const long triangle = triangle_index(masses.size(), 0);
  for (const HarmonicTerm& term : terms) {
    const int cell = cells.index_of(term.cell);
    if (cell < 0) continue;
    const Vector3 offset = structure.lattice * term.cell.cast<double>();
    for (int n = 0; n < 9; ++n) {
      const int i = 3 * term.first + n % 3, j = 3 * term.second + n / 3;
      const double value = cells.share(cell) * term.value(n) / std::sqrt(masses[i] * masses[j]);
      const double symmetric = i == j ? 2 * value : value, skew = i == j ? 0 : i > j ? value : -value;
      const long at = 1L * cell * coefficients.length + triangle_index(std::max(i, j), std::min(i, j));
      coefficients.even[at] += symmetric;
      coefficients.odd[at] += skew;
      for (int axis = 0; axis < 3; ++axis) {
        coefficients.even[at + (axis + 1) * triangle] += offset[axis] * skew;
        coefficients.odd[at + (axis + 1) * triangle] -= offset[axis] * symmetric;
      }
    }
  }
}

Dynamics::Dynamics(const Crystal& crystal, HarmonicForces forces)
    : structure(crystal.structure),
      bands(3 * structure.size()),
      masses(masses_by_row(structure)),
      short_range(structure, forces.terms, masses),
      dipoles(std::move(forces.dipoles)) {
  if (dipoles.scheme == Dipoles::Scheme::wang)
    wang_weights.emplace(structure, dipoles.wang_weights, Eigen::VectorXd::Ones(bands));
}

ModeBatch::ModeBatch(const Dynamics& dynamics) : dynamics_(dynamics), solver_(dynamics.bands) {}

void ModeBatch::add_dipoles(std::span<const Vector3> wavevectors) {
  using Complex = std::complex<double>;
  const Structure& structure = dynamics_.structure;
  const long size = dynamics_.bands;
  const std::optional<BlochSeries>& wang = dynamics_.wang_weights;
  if (wang) {
    wang->cells.find_phases(wavevectors, phases_);
    sum_over_cells(phases_, wang->coefficients, shares_);
  }
  std::vector<Complex> turns(structure.size());
  for (long point = 0; point < std::ssize(wavevectors); ++point) {
    const Vector3& q = wavevectors[point];
    const BlochMatrix term = (wang ? dipole_limit : dipole_matrix)(structure, dynamics_.dipoles, q);
    for (int atom = 0; atom < structure.size(); ++atom)
      turns[atom] = std::polar(1.0, q.dot(structure.atoms[atom].position));
    for (long i = 0; i < size; ++i)
      for (long j = 0; j <= i; ++j) {
        const long at = point * matrices_.length + triangle_index(i, j);
        // The term is multiplied by Wang's share, or by the phase that takes the atoms' positions out of it.
        const auto factor = [&](int part) -> Complex {
          if (wang) return {part_of(shares_, size, part).real[at], part_of(shares_, size, part).imaginary[at]};
          const Complex turn = turns[i / 3] * std::conj(turns[j / 3]);
          if (part == 0) return turn;
          const double apart = structure.atoms[i / 3].position[part - 1] - structure.atoms[j / 3].position[part - 1];
          return {-apart * turn.imag(), apart * turn.real()};
        };
        const double weight = 1 / std::sqrt(dynamics_.masses[i] * dynamics_.masses[j]);
        const Complex plain = factor(0);
        for (int part = 0; part < 4; ++part) {
          Complex value = term.matrix(i, j) * factor(part);
          if (part > 0) value += term.gradient[part - 1](i, j) * plain;
          part_of(matrices_, size, part).real[at] += weight * value.real();
          part_of(matrices_, size, part).imaginary[at] += weight * value.imag();
        }
      }
  }
}

void ModeBatch::find(std::span<const Vector3> wavevectors) {
  dynamics_.short_range.cells.find_phases(wavevectors, phases_);
  sum_over_cells(phases_, dynamics_.short_range.coefficients, matrices_);
  if (dynamics_.dipoles.scheme != Dipoles::Scheme::none) add_dipoles(wavevectors);
  const auto part = [&](int n) { return part_of(matrices_, dynamics_.bands, n); };
  solver_.solve(std::ssize(wavevectors), part(0), {part(1), part(2), part(3)});
  double *values = solver_.values(0), *slopes = solver_.slopes(0);
  for (long mode = 0; mode < std::ssize(wavevectors) * dynamics_.bands; ++mode) {
    const double frequency = std::sqrt(std::abs(values[mode]));
    values[mode] = std::copysign(frequency, values[mode]);
    Vector3::Map(slopes + 3 * mode) *= frequency > 0 ? 0.5 / frequency : 0;
  }
}

}  // namespace viscoheat
