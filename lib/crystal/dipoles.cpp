#include "crystal/dipoles.hpp"

#include <complex>

#include "algebra/products.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

BlochMatrix zero_matrix(const Structure& structure) {
  const Eigen::MatrixXcd zero = Eigen::MatrixXcd::Zero(3L * structure.size(), 3L * structure.size());
  return {zero, {zero, zero, zero}};
}

/// Σ_G (e²/ε₀V) (K·Z_i)(K·Z_j) exp(−damping K·εK) exp(iG·(τ_i − τ_j)) / (K·εK), for K = q + G.
/// Each term is the outer product of a vector with itself. These are the vectors, above their three derivatives.
Eigen::MatrixXcd plane_wave_factors(const Structure& structure, const Dipoles& dipoles, const Vector3& q,
                                    std::vector<Vector3> gs, double damping) {
  const Matrix3 permittivity = (dipoles.permittivity + dipoles.permittivity.transpose()) / 2;
  const double at_gamma = 1e-12 / std::cbrt(structure.volume());
  std::erase_if(gs, [&](const Vector3& g) {
    return (q + g).dot(permittivity * (q + g)) * damping > ewald_cut || (q + g).norm() < at_gamma;
  });
  const long size = 3L * structure.size();
  Eigen::MatrixXcd factors(4 * size, gs.size());
  for (long n = 0; n < factors.cols(); ++n) {
    const Vector3 k = q + gs[n];
    const double screened = k.dot(permittivity * k);
    const double root = elementary_charge * std::sqrt(std::exp(-screened * damping) /
                                                      (screened * vacuum_permittivity * structure.volume()));
    const Vector3 decline = (damping + 1 / screened) * permittivity * k;
    for (int atom = 0; atom < structure.size(); ++atom) {
      const std::complex<double> weight = std::polar(root, gs[n].dot(structure.atoms[atom].position));
      const Matrix3& charge = dipoles.charges[atom];
      const Vector3 force = charge.transpose() * k;
      for (int i = 0; i < 3; ++i) {
        factors(3 * atom + i, n) = weight * force[i];
        for (int axis = 0; axis < 3; ++axis)
          factors((axis + 1) * size + 3L * atom + i, n) = weight * (charge(axis, i) - decline[axis] * force[i]);
      }
    }
  }
  return factors;
}

BlochMatrix plane_wave_sum(const Structure& structure, const Eigen::MatrixXcd& factors) {
  const long size = 3L * structure.size();
  const Eigen::MatrixXcd products = complex_product(factors, factors.topRows(size).adjoint());
  BlochMatrix sum = zero_matrix(structure);
  for (long j = 0; j < size; ++j)
    for (long i = 0; i < size; ++i) {
      sum.matrix(i, j) = products(i, j);
      for (int axis = 0; axis < 3; ++axis)
        sum.gradient[axis](i, j) = products((axis + 1) * size + i, j) + std::conj(products((axis + 1) * size + j, i));
    }
  return sum;
}

/// How many reciprocal vectors along each axis the sum can reach.
Vector3 ewald_extent(const Structure& structure, const Dipoles& dipoles) {
  Vector3 extent = (structure.lattice.transpose() * inverse_of(dipoles.permittivity) * structure.lattice).diagonal();
  for (double& value : extent) value = std::sqrt(4 * ewald_cut * value) * dipoles.ewald_width / (2 * pi);
  return extent;
}

Eigen::MatrixXcd ewald_factors(const Structure& structure, const Dipoles& dipoles, const Vector3& q) {
  return plane_wave_factors(structure, dipoles, q, ewald_vectors(structure, dipoles, q, 0),
                            1 / (4 * dipoles.ewald_width * dipoles.ewald_width));
}

BlochMatrix wang_term(const Structure& structure, const Dipoles& dipoles, const Vector3& q) {
  BlochMatrix limit = plane_wave_sum(structure, plane_wave_factors(structure, dipoles, q, {Vector3::Zero()}, 0));
  const BlochMatrix share = bloch_sum(structure, dipoles.wang_weights, q);
  for (long n = 0; n < limit.matrix.size(); ++n) {
    for (int axis = 0; axis < 3; ++axis)
      limit.gradient[axis](n) = limit.gradient[axis](n) * share.matrix(n) + limit.matrix(n) * share.gradient[axis](n);
    limit.matrix(n) *= share.matrix(n);
  }
  return limit;
}

}  // namespace

std::vector<Vector3> ewald_vectors(const Structure& structure, const Dipoles& dipoles, const Vector3& q,
                                   double radius) {
  const Matrix3 reciprocal = structure.reciprocal();
  const Vector3 centre = -inverse_of(reciprocal) * q;
  const Vector3 extent = ewald_extent(structure, dipoles) + radius / (2 * pi) * lengths_of(structure.lattice);
  Vector3i low, high;
  for (int axis = 0; axis < 3; ++axis) {
    low[axis] = static_cast<int>(std::ceil(centre[axis] - extent[axis])) * dipoles.ewald_axes[axis];
    high[axis] = static_cast<int>(std::floor(centre[axis] + extent[axis])) * dipoles.ewald_axes[axis];
  }
  std::vector<Vector3> gs;
  for (int x = low[0]; x <= high[0]; ++x)
    for (int y = low[1]; y <= high[1]; ++y)
      for (int z = low[2]; z <= high[2]; ++z) gs.emplace_back(reciprocal * Vector3(x, y, z));
  return gs;
}

BlochMatrix bloch_sum(const Structure& structure, const ForceTerms<2>& terms, const Vector3& q) {
  BlochMatrix sum = zero_matrix(structure);
  for (const ForceTerm<2>& term : terms) {
    const Vector3 bond = structure.bond(term.legs[0], term.legs[1]);
    const std::complex<double> phase = std::polar(1.0, q.dot(bond)), turned(-phase.imag(), phase.real());
    for (int b = 0; b < 3; ++b)
      for (int a = 0; a < 3; ++a) {
        const long at = 3L * term.legs[0].atom + a + (3L * term.legs[1].atom + b) * sum.matrix.rows();
        sum.matrix(at) += phase * term.value(a, b);
        for (int axis = 0; axis < 3; ++axis) sum.gradient[axis](at) += turned * (bond[axis] * term.value(a, b));
      }
  }
  return sum;
}

BlochMatrix dipole_matrix(const Structure& structure, const Dipoles& dipoles, const Vector3& q) {
  if (dipoles.scheme == Dipoles::Scheme::none) return zero_matrix(structure);
  if (dipoles.scheme == Dipoles::Scheme::wang) return wang_term(structure, dipoles, q);
  return plane_wave_sum(structure, ewald_factors(structure, dipoles, q));
}

Eigen::MatrixXcd ewald_matrix(const Structure& structure, const Dipoles& dipoles, const Vector3& q) {
  const Eigen::MatrixXcd vectors = ewald_factors(structure, dipoles, q).topRows(3L * structure.size());
  return complex_product(vectors, vectors.adjoint());
}

// The sum is the Fourier transform of the curvature of the potential erf(ΛD) / (D √det ε), where D² = r · ε⁻¹ r.
Matrix3 ewald_constant(const Structure& structure, const Dipoles& dipoles, const Site& first, const Site& second) {
  const Vector3 bond = structure.bond(first, second);
  if (dipoles.scheme != Dipoles::Scheme::ewald || bond.isZero(0)) return Matrix3::Zero();
  const Matrix3 inverse = inverse_of(dipoles.permittivity);
  const Vector3 along = inverse * bond;
  const double square = bond.dot(along), x = dipoles.ewald_width * std::sqrt(square),
               tail = 2 / std::sqrt(pi) * x * std::exp(-x * x), inside = std::erf(x) - tail;
  const Matrix3 field = inside * inverse - (3 * inside - 2 * x * x * tail) / square * along * along.transpose();
  return elementary_charge * elementary_charge /
         (4 * pi * vacuum_permittivity * std::sqrt(dipoles.permittivity.determinant()) * std::pow(square, 1.5)) *
         Matrix3(dipoles.charges[first.atom].transpose() * field) * dipoles.charges[second.atom];
}

ComplexMatrix3 sum_over_atoms(const Eigen::MatrixXcd& matrix, int atom) {
  ComplexMatrix3 sum{Matrix3::Zero(), Matrix3::Zero()};
  for (int row = 0; row < 3; ++row)
    for (long column = 0; column < matrix.cols(); ++column) {
      sum.real(row, column % 3) += matrix(3 * atom + row, column).real();
      sum.imaginary(row, column % 3) += matrix(3 * atom + row, column).imag();
    }
  return sum;
}

std::vector<Matrix3> dipole_sums(const Structure& structure, const Dipoles& dipoles) {
  const Eigen::MatrixXcd at_gamma = dipole_matrix(structure, dipoles, Vector3::Zero()).matrix;
  std::vector<Matrix3> sums(structure.size());
  for (int atom = 0; atom < structure.size(); ++atom) sums[atom] = sum_over_atoms(at_gamma, atom).real;
  return sums;
}

void check_dipoles(const Structure& structure, const Dipoles& dipoles) {
  if (dipoles.scheme == Dipoles::Scheme::none) return;
  const Matrix3 excess = (dipoles.permittivity + dipoles.permittivity.transpose()) / 2 - 0.9 * Matrix3::Identity();
  if (!(excess(0, 0) > 0 && excess(0, 0) * excess(1, 1) > excess(0, 1) * excess(1, 0) && excess.determinant() > 0 &&
        excess.norm() < 1e6))
    fail("the dielectric tensor, with the diagonal {}, is not that of an insulator",
         listed(dipoles.permittivity.diagonal(), ", ", "{:.4g}"));
  if (dipoles.charges.size() != structure.atoms.size())
    fail("there are {} Born charges for {} atoms", dipoles.charges.size(), structure.size());
  for (const Matrix3& charge : dipoles.charges)
    if (!(charge.norm() < 1000)) fail("a Born charge of {:.4g} is not credible", charge.cwiseAbs().maxCoeff());
  if (dipoles.scheme == Dipoles::Scheme::ewald &&
      !(dipoles.ewald_width > 0 &&
        (2 * ewald_extent(structure, dipoles) + Vector3(1, 1, 1)).prod() * structure.size() < 1e7))
    fail("the Ewald parameter is out of range");
}

}  // namespace viscoheat
