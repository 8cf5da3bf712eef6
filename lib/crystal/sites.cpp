#include "crystal/sites.hpp"

#include <set>

#include "crystal/lattice.hpp"

namespace viscoheat {

std::vector<int> Supercell::first_sites() const {
  std::set<int> seen;
  std::vector<int> firsts;
  for (int site = 0; site < size(); ++site)
    if (seen.insert(sites[site].atom).second) firsts.push_back(site);
  return firsts;
}

bool keeps_supercell(const SymmetryOperation& operation, const Matrix3i& supercell) {
  const CellClasses classes(supercell);
  for (int axis = 0; axis < 3; ++axis)
    if (classes(operation.rotation * supercell.col(axis)) != as_key(Vector3i::Zero())) return false;
  return true;
}

}  // namespace viscoheat
