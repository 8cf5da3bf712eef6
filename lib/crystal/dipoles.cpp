#include "crystal/dipoles.hpp"

#include <complex>

#include "core/error.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

/// The Ewald sum leaves out terms whose exponent is larger. Lower cuts would show as steps in the frequencies.
constexpr double ewald_cut = 25;

BlochMatrix zero_matrix(const Structure& structure) {
  const Eigen::MatrixXcd zero = Eigen::MatrixXcd::Zero(3L * structure.size(), 3L * structure.size());
  return {zero, {zero, zero, zero}};
}

/// Σ_G (e²/ε₀V) (K·Z_i)(K·Z_j) exp(−damping K·εK) exp(iG·(τ_i − τ_j)) / (K·εK), for K = q + G.
/// Each term is an outer product, so the sum is one matrix product.
BlochMatrix plane_wave_sum(const Structure& structure, const Dipoles& dipoles, const Vector3& q,
                           std::vector<Vector3> gs, double damping) {
  const Matrix3 permittivity = (dipoles.permittivity + dipoles.permittivity.transpose()) / 2;
  const double at_gamma = 1e-12 / std::cbrt(structure.volume());
  std::erase_if(gs, [&](const Vector3& g) {
    return (q + g).dot(permittivity * (q + g)) * damping > ewald_cut || (q + g).norm() < at_gamma;
  });
  const long size = 3L * structure.size();
  Eigen::MatrixXcd factors(4 * size, gs.size());  // a term's vector, then its three derivatives
  for (long n = 0; n < factors.cols(); ++n) {
    const Vector3 k = q + gs[n];
    const double screened = k.dot(permittivity * k);
    const double root = elementary_charge * std::sqrt(std::exp(-screened * damping) /
                                                      (screened * vacuum_permittivity * structure.volume()));
    const Vector3 decline = (damping + 1 / screened) * permittivity * k;
    for (int atom = 0; atom < structure.size(); ++atom) {
      const std::complex<double> weight = std::polar(root, gs[n].dot(structure.atoms[atom].position));
      const Matrix3 charge = dipoles.charges[atom].transpose();
      factors.block<3, 1>(3L * atom, n) = weight * (charge * k);
      for (int axis = 0; axis < 3; ++axis)
        factors.block<3, 1>((axis + 1) * size + 3L * atom, n) =
            weight * (charge.col(axis) - decline[axis] * charge * k);
    }
  }
  const Eigen::MatrixXcd products = factors * factors.topRows(size).adjoint();
  const auto derivative = [&](int axis) -> Eigen::MatrixXcd {
    return products.middleRows((axis + 1) * size, size) + products.middleRows((axis + 1) * size, size).adjoint();
  };
  return {products.topRows(size), {derivative(0), derivative(1), derivative(2)}};
}

/// How many reciprocal vectors along each axis the sum can reach.
Eigen::Array3d ewald_extent(const Structure& structure, const Dipoles& dipoles) {
  const Matrix3 metric = structure.lattice.transpose() * dipoles.permittivity.inverse() * structure.lattice;
  return metric.diagonal().array().sqrt() * std::sqrt(4 * ewald_cut) * dipoles.ewald_width / (2 * pi);
}

BlochMatrix ewald_sum(const Structure& structure, const Dipoles& dipoles, const Vector3& q) {
  const Matrix3 reciprocal = structure.reciprocal();
  const Eigen::Array3d centre = -reciprocal.inverse() * q, extent = ewald_extent(structure, dipoles);
  const Eigen::Array3i low = (centre - extent).ceil().cast<int>() * dipoles.ewald_axes.array();
  const Eigen::Array3i high = (centre + extent).floor().cast<int>() * dipoles.ewald_axes.array();
  std::vector<Vector3> gs;
  for (int x = low[0]; x <= high[0]; ++x)
    for (int y = low[1]; y <= high[1]; ++y)
      for (int z = low[2]; z <= high[2]; ++z) gs.emplace_back(reciprocal * Vector3(x, y, z));
  return plane_wave_sum(structure, dipoles, q, std::move(gs), 1 / (4 * dipoles.ewald_width * dipoles.ewald_width));
}

BlochMatrix wang_term(const Structure& structure, const Dipoles& dipoles, const Vector3& q) {
  BlochMatrix limit = plane_wave_sum(structure, dipoles, q, {Vector3::Zero()}, 0);
  const BlochMatrix share = bloch_sum(structure, dipoles.wang_weights, q);
  for (int axis = 0; axis < 3; ++axis)
    limit.gradient.at(axis) =
        limit.gradient.at(axis).cwiseProduct(share.matrix) + limit.matrix.cwiseProduct(share.gradient.at(axis));
  limit.matrix = limit.matrix.cwiseProduct(share.matrix);
  return limit;
}

}  // namespace

BlochMatrix bloch_sum(const Structure& structure, const std::vector<HarmonicTerm>& terms, const Vector3& q) {
  BlochMatrix sum = zero_matrix(structure);
  for (const HarmonicTerm& term : terms) {
    const Vector3 bond = structure.bond(term.first, term.second, term.cell);
    const std::complex<double> phase = std::polar(1.0, q.dot(bond)), turned(-phase.imag(), phase.real());
    sum.matrix.block<3, 3>(3L * term.first, 3L * term.second) += phase * term.value;
    for (int axis = 0; axis < 3; ++axis)
      sum.gradient[axis].block<3, 3>(3L * term.first, 3L * term.second) += turned * bond[axis] * term.value;
  }
  return sum;
}

BlochMatrix dipole_matrix(const Structure& structure, const Dipoles& dipoles, const Vector3& q) {
  if (dipoles.scheme == Dipoles::Scheme::none) return zero_matrix(structure);
  return dipoles.scheme == Dipoles::Scheme::ewald ? ewald_sum(structure, dipoles, q) : wang_term(structure, dipoles, q);
}

std::vector<Matrix3> dipole_sums(const Structure& structure, const Dipoles& dipoles) {
  const Eigen::MatrixXd at_gamma = dipole_matrix(structure, dipoles, Vector3::Zero()).matrix.real();
  std::vector<Matrix3> sums(structure.size(), Matrix3::Zero());
  for (int atom = 0; atom < structure.size(); ++atom)
    for (int other = 0; other < structure.size(); ++other) sums[atom] += at_gamma.block<3, 3>(3L * atom, 3L * other);
  return sums;
}

void check_dipoles(const Structure& structure, const Dipoles& dipoles) {
  if (dipoles.scheme == Dipoles::Scheme::none) return;
  const Matrix3 excess = (dipoles.permittivity + dipoles.permittivity.transpose()) / 2 - 0.9 * Matrix3::Identity();
  if (!(excess(0, 0) > 0 && excess.topLeftCorner<2, 2>().determinant() > 0 && excess.determinant() > 0 &&
        excess.norm() < 1e6))
    fail("the dielectric tensor, with the diagonal {:.4g}, is not that of an insulator",
         fmt::join(dipoles.permittivity.diagonal(), ", "));
  if (dipoles.charges.size() != structure.atoms.size())
    fail("there are {} Born charges for {} atoms", dipoles.charges.size(), structure.size());
  for (const Matrix3& charge : dipoles.charges)
    if (!(charge.norm() < 1000)) fail("a Born charge of {:.4g} is not credible", charge.cwiseAbs().maxCoeff());
  if (dipoles.scheme == Dipoles::Scheme::ewald &&
      !(dipoles.ewald_width > 0 && (2 * ewald_extent(structure, dipoles) + 1).prod() * structure.size() < 1e7))
    fail("the Ewald parameter is out of range");
}

}  // namespace viscoheat
