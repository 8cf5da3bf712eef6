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

using Complex = std::complex<double>;

/// Adds the entries of a term that join the atoms a and b ≤ a, times a factor that has derivatives, to a row of sums.
void add_pair(const BlochMatrix& term, const std::array<Complex, 4>& factors, long a, long b,
              std::pair<double*, double*> row) {
  const auto [even, odd] = row;
  const long triangle = triangle_index(term.matrix.rows(), 0);
  for (long i = 3 * a; i < 3 * a + 3; ++i)
    for (long j = 3 * b; j < std::min(3 * b + 3, i + 1); ++j) {
      long at = triangle_index(i, j);
      const Complex value = times(term.matrix(i, j), factors[0]);
      even[at] += value.real();
      odd[at] += value.imag();
      for (int axis = 0; axis < 3; ++axis) {
        const Complex slope =
            times(term.matrix(i, j), factors[axis + 1]) + times(term.gradient[axis](i, j), factors[0]);
        odd[at += triangle] += slope.real();
        even[at] += slope.imag();
      }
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

// The term is multiplied by Wang's share, or by the phase that takes the atoms' positions out of it.
void ModeBatch::add_dipoles(std::span<const Vector3> wavevectors) {
  const std::vector<Atom>& atoms = dynamics_.structure.atoms;
  const long size = dynamics_.bands, triangle = triangle_index(size, 0);
  const std::optional<BlochSeries>& wang = dynamics_.wang_weights;
  if (wang) {
    wang->cells.find_phases(wavevectors, phases_);
    sum_over_cells(phases_, wang->coefficients, shares_);
  }
  std::vector<Complex> turns(atoms.size());
  for (long point = 0; point < std::ssize(wavevectors); ++point) {
    const Vector3& q = wavevectors[point];
    const BlochMatrix term = (wang ? dipole_limit : dipole_matrix)(dynamics_.structure, dynamics_.dipoles, q);
    for (std::size_t atom = 0; atom < atoms.size(); ++atom) turns[atom] = std::polar(1.0, q.dot(atoms[atom].position));
    const long start = point * matrices_.length;
    for (long a = 0; a < std::ssize(atoms); ++a)
      for (long b = 0; b <= a; ++b) {
        // The factor and its three derivatives, which are the same for all components of a pair of atoms.
        std::array<Complex, 4> factors;
        for (int part = 0; part < 4; ++part) {
          const long at = start + part * triangle + triangle_index(3 * a, 3 * b);
          if (wang)
            factors[part] =
                part == 0 ? Complex(shares_.even[at], shares_.odd[at]) : Complex(shares_.odd[at], shares_.even[at]);
          else
            factors[part] = turns[a] * std::conj(turns[b]) *
                            (part == 0 ? Complex(1) : Complex(0, (atoms[a].position - atoms[b].position)[part - 1]));
          factors[part] /= std::sqrt(atoms[a].mass * atoms[b].mass);
        }
        add_pair(term, factors, a, b, {&matrices_.even[start], &matrices_.odd[start]});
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
