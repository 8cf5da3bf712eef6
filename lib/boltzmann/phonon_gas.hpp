// The modes of a crystal and their collisions, reduced by the symmetry that a problem keeps.
//
// Modes come in pairs ±ν of opposite velocity. A distribution is held as its even part e and its odd part o, with
// f(±ν) = (e ± o)/√w, where w counts the modes that symmetry makes equal to ±ν. Sums over modes are then plain
// dot products, and collisions act on e and on o apart.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "boltzmann/error_budget.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// The collisions of one parity are diag(rates) − basis · kernel · basisᵀ.
struct InScattering {
  Eigen::MatrixXd basis, kernel;
  /// For each column, the share of the file's rank that comes before it.
  std::vector<double> places;

  /// The kernel of the coarser model that has only this share of the rank.
  Eigen::MatrixXd leading_kernel(double share) const;
};

/// For each mirror of a crystal, its normal and the pair into which it takes each pair.
using Mirrors = std::vector<std::pair<Vector3, std::vector<int>>>;
/// Null if the plane with this unit normal is none of the mirrors.
const std::vector<int>* images_in(const Mirrors& mirrors, const Vector3& normal);

/// For `walls` that are to reflect, and are none.
[[noreturn]] void fail_without_mirror(std::string_view walls);

/// A row for each pair of modes. Vectors are in the axes of the problem.
struct PhononGas {
  double temperature;              // K
  Eigen::VectorXd heat;            // a: the even part of local equilibrium, one kelvin warmer
  Eigen::VectorXd rates;           // Γ, with the grains' part, 1/s
  Eigen::VectorXd frequencies;     // ω, rad/s
  Eigen::MatrixXd velocity;        // m/s; a column for each of the axes that the problem keeps
  Eigen::MatrixXd drift;           // its product with the odd part is the drift velocity; the same columns
  Eigen::VectorXd ballistic_flux;  // a²|v| of one mode of the pair, in W/(m² K)
  InScattering even, odd;
  Mirrors mirrors;
  Eigen::VectorXd face_speeds = {};  // |v| along the third axis, m/s; it has a meaning if two or more axes are kept
  /// Its product with the even part is C δT, and heating enters along it. Empty where that is `heat`.
  Eigen::VectorXd warmth = {};
  /// The rate of change of the even and the odd part counts 1 + basis · kernel · basisᵀ times. Only condensed modes
  /// need this.
  std::array<InScattering, 2> inertias = {};
  bool on_mesh = true;      // and so with modes on the mirror planes
  bool free_layer = false;  // its mesh is one plane of wavevectors

  long size() const { return heat.size(); }
  double specific_heat() const { return heat.squaredNorm(); }
};

/// The pairs of one temperature of a file. The rows of `axes` are the problem's, in those of the crystal.
/// Only distributions with the symmetry that leaves the first `kept_axes` of them in place can be described.
PhononGas phonon_gas(const Relaxons& relaxons, std::size_t row, const Matrix3& axes, int kept_axes,
                     std::optional<double> grain_size);

/// Fails, with the remedy, if a problem needs more bytes for its modes than are free.
void check_memory_for_modes(long modes, double bytes);

/// For a solver whose result is not finite.
[[noreturn]] void fail_unsound_matrix();

/// Adds rates r of scattering, such as that of grains, as diag(r) − (r a)(r a)ᵀ / (a · r a), which keeps energy.
void add_rates(const Eigen::VectorXd& rates, PhononGas& gas);

}  // namespace viscoheat
