#include "monte_carlo/modes/short_ewald.hpp"

#include <complex>

#include "algebra/products.hpp"
#include "core/parallel.hpp"
#include "crystal/averaging.hpp"
#include "phonon/mesh.hpp"

namespace viscoheat {
namespace {

/// The sum has this many terms on average.
constexpr double wanted_vectors = 12;
/// The lattice terms fall off as exp(−x²), with x = Λ √(r·ε⁻¹r). They are kept up to this x.
constexpr double ewald_reach = 3.5;

/// The part that `narrow` leaves out, at each point of a mesh: a row for each entry of the matrix, with only lattice
/// vectors in its phases. Opposite points have conjugate values.
Eigen::MatrixXcd left_out(const Crystal& crystal, const Dipoles& narrow, const Mesh& mesh) {
  const Structure& structure = crystal.structure;
  const long size = 3L * structure.size();
  Eigen::MatrixXcd values(size * size, mesh.size());
  parallel_for(mesh.size(), [&](long index) {
    const int point = static_cast<int>(index), opposite = mesh.opposite(point);
    if (opposite < point) return;
    const Vector3 q = structure.reciprocal() * mesh.fractional(point);
    const Eigen::MatrixXcd whole = ewald_matrix(structure, crystal.dipoles, q),
                           kept = ewald_matrix(structure, narrow, q);
    for (long n = 0; n < size * size; ++n) {
      const Vector3 bond = structure.atoms[n / size / 3].position - structure.atoms[n % size / 3].position;
      values(n, point) = (whole(n) - kept(n)) * std::polar(1.0, -q.dot(bond));
      values(n, opposite) = std::conj(values(n, point));
    }
  });
  return values;
}

/// The Fourier transform from the points of a mesh to its cells, one axis at a time. Each is a column, with z fastest.
Eigen::MatrixXcd in_cells(Eigen::MatrixXcd values, const Vector3& divisions) {
  long stride = values.rows();
  for (int axis = 2; axis >= 0; --axis) {
    const auto count = static_cast<int>(divisions[axis]);
    Eigen::MatrixXcd phases(count, count);
    for (int point = 0; point < count; ++point)
      for (int cell = 0; cell < count; ++cell)
        phases(point, cell) = std::polar(1.0 / count, -2 * pi * point * cell / count);
    for (long start = 0; start < values.size(); start += stride * count) {
      Eigen::Map<Eigen::MatrixXcd> lines(&values(start), stride, count);
      lines = complex_product(lines, phases);
    }
    stride *= count;
  }
  return values;
}

}  // namespace

HarmonicForces with_short_ewald_sum(const Crystal& crystal) {
  const Structure& structure = crystal.structure;
  HarmonicForces forces{crystal.harmonic, crystal.dipoles};
  const Matrix3 permittivity = (crystal.dipoles.permittivity + crystal.dipoles.permittivity.transpose()) / 2;
  const double width =
      std::cbrt(wanted_vectors * 6 * pi * pi * std::sqrt(permittivity.determinant()) / structure.volume()) /
      std::sqrt(4 * ewald_cut);
  if (crystal.dipoles.scheme != Dipoles::Scheme::ewald || !crystal.dipoles.ewald_axes.isOnes() ||
      crystal.dipoles.ewald_width <= width)
    return forces;
  forces.dipoles.ewald_width = width;

  const Matrix3 reciprocal = structure.reciprocal(), softness = inverse_of(permittivity);
  Vector3 divisions = (reciprocal.transpose() * permittivity * reciprocal).diagonal();
  for (double& value : divisions) value = std::floor(ewald_reach / width * std::sqrt(value) / pi) + 1;
  const LaueOperation identity{{}, false, Matrix3::Identity(), Matrix3i::Identity()};
  const Mesh mesh(reciprocal, divisions.cast<int>(), {identity});
  const long size = 3L * structure.size();
  const Eigen::MatrixXcd constants = in_cells(left_out(crystal, forces.dipoles, mesh), divisions);

  for (int column = 0; column < mesh.size(); ++column) {
    const Vector3 cell = mesh.address(column).cast<double>();
    for (int first = 0; first < structure.size(); ++first)
      for (int second = 0; second < structure.size(); ++second) {
        const Vector3 apart = reciprocal.transpose() * structure.bond(first, second, cell.cast<int>()) / (2 * pi);
        const Vector3 periods = apart.cwiseQuotient(divisions).array().round();
        ForceTerm<2> term{{Site{first}, Site{second, (cell - periods.cwiseProduct(divisions)).cast<int>()}}};
        for (int n = 0; n < 9; ++n)
          term.value(n % 3, n / 3) = constants(3 * first + n % 3 + (3 * second + n / 3) * size, column).real();
        // A term beyond reach goes to the nearest cell, which keeps the sum rule exact.
        const Vector3 bond = structure.bond(first, second, term.legs[1].cell);
        if (width * std::sqrt(bond.dot(softness * bond)) > ewald_reach)
          term.legs[1].cell = -(apart - cell).array().round().cast<int>();
        forces.terms.push_back(term);
      }
  }
  // Where two cells are equally near, a term and its transpose may have gone different ways. `HalfLattice` reads only
  // one of each pair, and would break the sum rule.
  forces.terms = permutation_average(forces.terms);
  return forces;
}

}  // namespace viscoheat
