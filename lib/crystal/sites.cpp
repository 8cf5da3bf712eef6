#include "crystal/sites.hpp"

#include <set>

namespace viscoheat {

std::vector<int> Supercell::first_sites() const {
  std::set<int> seen;
  std::vector<int> firsts;
  for (int site = 0; site < size(); ++site)
    if (seen.insert(sites[site].atom).second) firsts.push_back(site);
  return firsts;
}

SiteNumbers::SiteNumbers(const Supercell& supercell) : classes_(supercell.matrix) {
  for (long n = 0; const Site& site : supercell.sites) numbers_.try_emplace({site.atom, classes_(site.cell)}, n++);
}

bool same_supercell(const Matrix3i& first, const Matrix3i& second) {
  const CellClasses classes(first);
  for (int axis = 0; axis < 3; ++axis)
    if (classes(second.col(axis)) != as_key(Vector3i::Zero())) return false;
  return std::abs(Supercell{first, {}}.repeats() - Supercell{second, {}}.repeats()) < 0.5;
}

bool keeps_supercell(const SymmetryOperation& operation, const Matrix3i& supercell) {
  return same_supercell(supercell, operation.rotation * supercell);
}

}  // namespace viscoheat
