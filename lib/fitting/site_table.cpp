#include "fitting/site_table.hpp"

#include <map>

#include "core/error.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {

SiteTable::SiteTable(const Structure& structure, Supercell supercell, double tolerance)
    : supercell_(std::move(supercell)), cells_(size() / structure.size()), sites_(size()) {
  if (size() > max_fitted_atoms)
    fail("the supercell has {} atoms, and the limit for a fit of forces is {}", size(), max_fitted_atoms);
  const CellClasses classes(supercell_.matrix);
  std::vector<Vector3i> cells = {Vector3i::Zero()};
  std::map<std::array<int, 3>, int> numbers = {{classes(cells.front()), 0}};
  for (int site = 0; site < size(); ++site) {
    const Vector3i& cell = supercell_.sites[site].cell;
    const auto [place, fresh] = numbers.try_emplace(classes(cell), cells.size());
    if (fresh) cells.push_back(cell);
    cell_of_.push_back(place->second);
    sites_[atom_of(site) * cells_ + place->second] = site;
  }
  const auto number_of = [&](const Vector3i& cell) { return numbers.at(classes(cell)); };
  for (const Vector3i& origin : cells)
    for (const Vector3i& cell : cells) differences_.push_back(number_of(cell - origin));

  const Structure exact = symmetrised(structure, space_group(structure, tolerance));
  const ShortestImages images(exact.lattice * supercell_.matrix.cast<double>());
  for (int atom = 0; atom < atoms(); ++atom)
    for (const auto& [other, cell] : supercell_.sites) {
      const Vector3i shift = images(exact.bond(atom, other, cell)).front();
      distances_.push_back(exact.bond(atom, other, cell + supercell_.matrix * shift).norm());
    }
  for (const SymmetryOperation& operation : space_group(exact)) {
    if (!keeps_supercell(operation, supercell_.matrix)) continue;
    std::vector<int>& image = operations_.emplace_back(Operation{operation.cartesian, {}}).image;
    for (const auto& [atom, cell] : supercell_.sites)
      image.push_back(
          site_at(operation.atom_image[atom], number_of(operation.rotation * cell + operation.cell_shift[atom])));
  }
}

}  // namespace viscoheat
