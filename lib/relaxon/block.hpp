// The part of mode space that belongs to one representation.
//
// A vector of the block is a field f(ν) with as many components as the representation D has dimensions, and
// f(gν) = D(g) f(ν). Its coordinates are its free components at the irreducible modes.
#pragma once

#include <functional>
#include <vector>

#include "phonon/phonons.hpp"
#include "relaxon/representations.hpp"
#include "scattering/collisions.hpp"

namespace viscoheat {

/// What drives heat and momentum flow in a mode: a vⁱ, then b q̄ⁱvʲ at 3 + 3i + j.
inline constexpr int drive_components = 12;
using DriveVector = Eigen::Matrix<double, drive_components, 1>;

class Block {
 public:
  Block(const Stars& points, const Phonons& phonons, Representation representation);

  const Representation& representation() const { return representation_; }
  long size() const { return size_; }
  /// Whether the conserved vector θ⁰ lies in this block.
  bool holds_energy() const;

  /// The coordinates of a mode are `width(star)` numbers from `first_coordinate(star, band)` on.
  int width(int star) const { return widths_[star]; }
  long first_coordinate(int star, int band) const { return offsets_[star] + static_cast<long>(band) * widths_[star]; }
  /// Takes a mode's coordinates to the field at `point`. Padded with zeros.
  const Matrix3& basis(int point) const { return bases_[point]; }

  /// A number for each band and star, repeated for each coordinate of that mode.
  Eigen::VectorXd diagonal(const Eigen::MatrixXd& per_mode) const;
  /// Writes the field with these coordinates at `point` into the lanes from `lane` on.
  void unfold(const double* coordinates, int point, int lane, Collisions::Fields& fields) const;
  /// The transpose of `unfold`; it adds to the coordinates.
  void fold(const Collisions::Fields& fields, int point, int lane, double* coordinates) const;

  /// One component of a unit field, as a unit vector over all modes of the mesh.
  Eigen::VectorXd partner(const Eigen::VectorXd& coordinates, int component) const;

  /// The independent ways to make a field of this representation from the drive: matrices X with
  /// D(g) X = X D_drive(g), orthonormal under the trace. None for a block that carries neither κ nor μ.
  const std::vector<Eigen::MatrixXd>& couplings() const { return couplings_; }
  /// The field X · drive for each coupling, as columns.
  Eigen::MatrixXd sources(double temperature) const;
  /// The same for the momentum b q̄ in place of a v; zero for an even block.
  Eigen::MatrixXd momenta(double temperature) const;
  /// θ⁰, for the block that holds it.
  Eigen::VectorXd energy_vector(double temperature) const;

 private:
  Eigen::MatrixXd coupled_fields(double temperature, DriveVector (*drive_in)(const ThermalMode&)) const;

  const Stars& points_;
  const Phonons& phonons_;
  Representation representation_;
  long size_ = 0;
  std::vector<int> widths_;
  std::vector<long> offsets_;
  std::vector<Matrix3> bases_;
  std::vector<Eigen::MatrixXd> couplings_;
};

/// One for each representation of the group.
std::vector<Block> blocks_of(const Stars& points, const Phonons& phonons);

/// Replaces the columns for each block by their products with Ω.
using Multiply = std::function<void(std::vector<Eigen::MatrixXd>&)>;

/// Eigenvalues of a block, or Ritz values, with what the coefficients need of their eigenvectors.
struct BlockSpectrum {
  Eigen::VectorXd lifetimes;       // s
  Eigen::MatrixXd overlaps;        // a row for each eigenvector, a column for each of the block's sources
  Eigen::MatrixXd solutions = {};  // (ΠΩΠ)⁺ times each source
};

/// Fails: some combination of modes in this block does not relax.
[[noreturn]] void fail_singular(const Block& block);

}  // namespace viscoheat
