// How translations and the space group move the sites of a supercell, and how far apart those are.
#pragma once

#include "crystal/sites.hpp"

namespace viscoheat {

/// The most atoms in a supercell whose forces are fitted.
inline constexpr int max_fitted_atoms = 5000;

class SiteTable {
 public:
  struct Operation {
    Matrix3 cartesian;
    std::vector<int> image;  // of each site
  };

  /// Atoms may be as far as `tolerance` from their symmetric places.
  SiteTable(const Structure& structure, Supercell supercell, double tolerance);

  const Supercell& supercell() const { return supercell_; }
  int size() const { return supercell_.size(); }
  int atoms() const { return size() / cells_; }
  int atom_of(int site) const { return supercell_.sites[site].atom; }
  int cells() const { return cells_; }
  int site_at(int atom, int cell) const { return sites_[atom * cells_ + cell]; }
  /// The site of an atom in cell 0.
  int home(int atom) const { return site_at(atom, 0); }

  /// Where `site` goes in the translation that takes `origin` home.
  int seen_from(int origin, int site) const {
    return site_at(atom_of(site), differences_[cell_of_[origin] * cells_ + cell_of_[site]]);
  }

  /// Between the nearest images, in m.
  double distance(int first, int second) const {
    return distances_[atom_of(first) * size() + seen_from(first, second)];
  }

  /// Those of the space group that the shape of the supercell has too.
  const std::vector<Operation>& operations() const { return operations_; }

 private:
  Supercell supercell_;
  int cells_;
  std::vector<int> cell_of_, sites_, differences_;
  std::vector<double> distances_;
  std::vector<Operation> operations_;
};

}  // namespace viscoheat
