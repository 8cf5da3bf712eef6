#include "monte_carlo/modes/mode_batch.hpp"

namespace viscoheat {
namespace {

std::vector<Vector3i> cells_of(const ForceTerms<2>& terms) {
  std::vector<Vector3i> cells = {Vector3i::Zero()};
  for (const ForceTerm<2>& term : terms) cells.push_back(term.legs[1].cell);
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

/// Adds the products of the entries of two series of matrices, with their derivatives, to a third.
void add_products(EvenAndOdd& left, EvenAndOdd& right, long count, long size, EvenAndOdd& sums) {
  const auto entry = [&](EvenAndOdd& series, int part, long at) {
    const PackedHermitians matrices = part_of(series, size, part);
    return std::complex<double>(matrices.real[at], matrices.imaginary[at]);
  };
  for (int part = 0; part < 4; ++part)
    for (long point = 0; point < count; ++point)
      for (long at = point * sums.length, end = at + triangle_index(size, 0); at < end; ++at) {
        std::complex<double> product = times(entry(left, part, at), entry(right, 0, at));
        if (part > 0) product += times(entry(left, 0, at), entry(right, part, at));
        part_of(sums, size, part).real[at] += product.real();
        part_of(sums, size, part).imaginary[at] += product.imag();
      }
}

}  // namespace

BlochSeries::BlochSeries(const Structure& structure, const ForceTerms<2>& terms, const Eigen::VectorXd& masses)
    : cells(structure.lattice, cells_of(terms)), coefficients(cells.size(), 4 * triangle_index(masses.size(), 0)) {
  const long triangle = triangle_index(masses.size(), 0);
  for (const ForceTerm<2>& term : terms) {
    const int cell = cells.index_of(term.legs[1].cell);
    if (cell < 0) continue;
    const Vector3 offset = structure.lattice * term.legs[1].cell.cast<double>();
    for (int n = 0; n < 9; ++n) {
      const int i = 3 * term.legs[0].atom + n % 3, j = 3 * term.legs[1].atom + n / 3;
      const double value = cells.share(cell) * term.value(n % 3, n / 3) / std::sqrt(masses[i] * masses[j]);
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

Dynamics::Dynamics(const Crystal& crystal, const HarmonicForces& forces)
    : bands(3 * crystal.structure.size()),
      short_range(crystal.structure, forces.terms, masses_by_row(crystal.structure)) {
  if (forces.dipoles.scheme != Dipoles::Scheme::none) dipoles.emplace(crystal.structure, forces.dipoles);
  if (forces.dipoles.scheme == Dipoles::Scheme::wang)
    wang_weights.emplace(crystal.structure, forces.dipoles.wang_weights, Eigen::VectorXd::Ones(bands));
}

ModeBatch::ModeBatch(const Dynamics& dynamics) : dynamics_(dynamics), solver_(dynamics.bands) {}

void ModeBatch::add_dipoles(const DipoleLanes& dipoles, std::span<const Vector3> wavevectors) {
  const std::optional<BlochSeries>& wang = dynamics_.wang_weights;
  if (!wang) return dipoles.add(wavevectors, matrices_);
  EvenAndOdd limits(std::ssize(wavevectors), matrices_.length);
  dipoles.add(wavevectors, limits);
  wang->cells.find_phases(wavevectors, phases_);
  sum_over_cells(phases_, wang->coefficients, shares_);
  add_products(limits, shares_, std::ssize(wavevectors), dynamics_.bands, matrices_);
}

void ModeBatch::find(std::span<const Vector3> wavevectors) {
  dynamics_.short_range.cells.find_phases(wavevectors, phases_);
  sum_over_cells(phases_, dynamics_.short_range.coefficients, matrices_);
  if (dynamics_.dipoles) add_dipoles(*dynamics_.dipoles, wavevectors);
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
