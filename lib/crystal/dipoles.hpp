// The long-range forces between the dipoles of a polar crystal.
//
// Matrices here are not weighted by mass, and have the atoms' positions in their Bloch phases.
#pragma once

#include <array>
#include <vector>

#include "crystal/force_constants.hpp"

namespace viscoheat {

/// The Ewald sum leaves out terms whose exponent is larger. Lower cuts would show as steps in the frequencies.
inline constexpr double ewald_cut = 25;

struct Dipoles {
  enum class Scheme {
    none,
    ewald,  // Gonze and Lee: a sum over reciprocal vectors, added to short-range constants
    wang,   // Wang et al.: the limit at Γ, spread over a supercell and added to its full constants
  };

  Scheme scheme = Scheme::none;
  Matrix3 permittivity = Matrix3::Identity();  // ε∞
  std::vector<Matrix3> charges;                // Born's, in e; rows are the directions of the field
  double ewald_width = 0;                      // Λ in exp(−K·εK / 4Λ²), rad/m
  Vector3i ewald_axes = Vector3i::Ones();      // 0 for a reciprocal axis that the sum does not run along
  ForceTerms<2> wang_weights;                  // each lattice term's share, in all nine places
};

/// A matrix in N/m at one wavevector, and its derivatives by q.
struct BlochMatrix {
  Eigen::MatrixXcd matrix;
  std::array<Eigen::MatrixXcd, 3> gradient;
};

/// Reciprocal lattice vectors, among them all that the Ewald sum has at any wavevector within `radius` of `q`.
std::vector<Vector3> ewald_vectors(const Structure& structure, const Dipoles& dipoles, const Vector3& q, double radius);

/// Σ Φ exp(iq·bond) over lattice terms.
BlochMatrix bloch_sum(const Structure& structure, const ForceTerms<2>& terms, const Vector3& q);

/// The dipoles' part at `q` in rad/m. At Γ it has no term that depends on direction.
BlochMatrix dipole_matrix(const Structure& structure, const Dipoles& dipoles, const Vector3& q);

/// The same for an Ewald sum, without the derivatives, which take most of the time.
Eigen::MatrixXcd ewald_matrix(const Structure& structure, const Dipoles& dipoles, const Vector3& q);

/// What an Ewald sum adds to the constant between two sites, in N/m. Zero for another scheme, and for a site with
/// itself.
Matrix3 ewald_constant(const Structure& structure, const Dipoles& dipoles, const Site& first, const Site& second);

struct ComplexMatrix3 {
  Matrix3 real, imaginary;
};
/// The sum of the 3 × 3 blocks in the rows of one atom.
ComplexMatrix3 sum_over_atoms(const Eigen::MatrixXcd& matrix, int atom);

/// The force constant of each atom against a rigid translation, from the dipoles alone.
std::vector<Matrix3> dipole_sums(const Structure& structure, const Dipoles& dipoles);

/// Fails unless the permittivity and charges are those of an insulator, and the Ewald sum is of a sane size.
void check_dipoles(const Structure& structure, const Dipoles& dipoles);

}  // namespace viscoheat
