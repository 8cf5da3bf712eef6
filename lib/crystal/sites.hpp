// The atoms of a supercell, as images of those of a smaller cell.
#pragma once

#include <map>

#include "crystal/lattice.hpp"
#include "crystal/symmetry.hpp"

namespace viscoheat {

struct Supercell {
  Matrix3i matrix;  // its vectors in primitive cells, as columns
  std::vector<Site> sites;

  int size() const { return static_cast<int>(sites.size()); }
  /// How many primitive cells it holds.
  double repeats() const { return std::abs(matrix.cast<double>().determinant()); }
  /// The first site of each primitive atom.
  std::vector<int> first_sites() const;
};

/// Finds any atom of the crystal among the sites of a supercell, which repeats.
class SiteNumbers {
 public:
  explicit SiteNumbers(const Supercell& supercell);
  long operator()(const Site& site) const { return numbers_.at({site.atom, classes_(site.cell)}); }

 private:
  CellClasses classes_;
  std::map<std::pair<int, std::array<int, 3>>, long> numbers_;
};

/// Whether two matrices give the same lattice.
bool same_supercell(const Matrix3i& first, const Matrix3i& second);

/// Whether the operation takes the lattice of the supercell to itself.
bool keeps_supercell(const SymmetryOperation& operation, const Matrix3i& supercell);

}  // namespace viscoheat
