#include "import/displaced_cells.hpp"

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "crystal/bonds.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

/// The most components of force in one fit.
constexpr double max_forces = 1e8;

bool has_forces(const DisplacedCell& cell) {
  return std::any_of(cell.forces.begin(), cell.forces.end(), [](const Vector3& force) { return !force.isZero(0); });
}

bool moves_cancel(const DisplacedCell& cell) {
  const std::vector<DisplacedCell::Move>& moves = cell.moves;
  if (moves.size() == 2 && moves[0].site == moves[1].site)
    return (moves[0].step + moves[1].step).norm() <= 1e-9 * moves[0].step.norm();
  return std::all_of(moves.begin(), moves.end(), [](const DisplacedCell::Move& move) { return move.step.isZero(0); });
}

void check_cell(const DisplacedCell& cell, int atoms, double length_unit) {
  constexpr double longest = 2 * angstrom;
  if (cell.moves.empty()) fail("no file says which atoms are displaced in it");
  if (!cell.forces.empty() && std::ssize(cell.forces) != atoms)
    fail("it has {} forces for {} atoms", cell.forces.size(), atoms);
  if (cell.moves.size() > 2 && std::ssize(cell.moves) != atoms)
    fail("it has {} displacements for {} atoms", cell.moves.size(), atoms);
  for (const auto& [site, step] : cell.moves) {
    if (site >= atoms) fail("it displaces atom {}, but has only {}", site + 1, atoms);
    if (!(length_unit * step.norm() < longest))
      fail("atom {} is displaced by {:.3g} Å, which is too far for force constants", site + 1,
           length_unit * step.norm() / angstrom);
  }
}

/// Fails unless the cells without forces are all the pairs beyond some distance.
double pair_cutoff(const std::vector<DisplacedCell>& cells, const Structure& structure, const Supercell& supercell) {
  const Matrix3 lattice = structure.lattice * supercell.matrix.cast<double>();
  const ShortestImages images(lattice);
  double furthest = 0, nearest_left_out = INFINITY;
  long left_out = 0;
  for (long n = 0; n < std::ssize(cells); ++n) {
    if (moves_cancel(cells[n])) continue;
    double distance = 0;
    if (const std::vector<DisplacedCell::Move>& moves = cells[n].moves; moves.size() == 2) {
      const Site &first = supercell.sites[moves[0].site], &second = supercell.sites[moves[1].site];
      const Vector3 bond = structure.bond(first.atom, second.atom, second.cell - first.cell);
      distance = (bond + lattice * images(bond).front().cast<double>()).norm();
    }
    if (has_forces(cells[n])) {
      furthest = std::max(furthest, distance);
    } else if (distance < nearest_left_out) {
      nearest_left_out = distance;
      left_out = n;
    }
  }
  if (nearest_left_out < furthest + 1e-4 * angstrom)
    fail("supercell {} has no forces, or only zeros, and no cutoff on pairs explains that: is the file cut short?",
         left_out + 1);
  return (furthest + nearest_left_out) / 2;
}

}  // namespace

double bond_stiffness(const std::vector<DisplacedCell>& cells, const ForceUnits& units, const Structure& sites) {
  struct Sums {
    int site;
    double work = 0, squares = 0;
  };
  std::map<std::string, Sums> by_species;
  for (const DisplacedCell& cell : cells) {
    if (cell.moves.size() == 2 || std::ssize(cell.forces) != sites.size()) continue;
    for (const auto& [site, step] : cell.moves) {
      if (site >= sites.size() || step.isZero(0)) continue;
      Sums& sums = by_species.try_emplace(sites.atoms[site].species, Sums{site}).first->second;
      sums.work -= cell.forces[site].dot(step);
      sums.squares += step.squaredNorm();
    }
  }
  double largest = 0;
  for (const auto& [species, sums] : by_species)
    largest = std::max(largest, sums.work / sums.squares * std::pow(nearest_distance(sites, sums.site), 3));
  return largest * units.force / units.length;
}

NumberedForces force_set(const std::vector<DisplacedCell>& cells, const ForceUnits& units, const Structure& structure,
                         Supercell supercell) {
  const int atoms = supercell.size();
  NumberedForces result;
  std::vector<long> used;
  for (long n = 0; n < std::ssize(cells); ++n) {
    with_context(fmt::format("supercell {}", n + 1), [&] { check_cell(cells[n], atoms, units.length); });
    if (has_forces(cells[n]) && !moves_cancel(cells[n])) used.push_back(n);
  }
  const long count = std::ssize(used);
  if (count == 0) fail("it has no displaced supercell with forces");
  if (const double forces = 3.0 * atoms * static_cast<double>(count); forces > max_forces)
    fail("it has {:.2g} components of force, and the limit is {:.2g}", forces, max_forces);
  result.pair_cutoff = pair_cutoff(cells, structure, supercell);
  ForceSet& set = result.set;
  set = {std::move(supercell), Eigen::MatrixXd::Zero(3L * atoms, count), Eigen::MatrixXd(3L * atoms, count)};
  for (long column = 0; column < count; ++column) {
    const DisplacedCell& cell = cells[used[column]];
    result.names.push_back(std::to_string(used[column] + 1));
    for (const auto& [site, step] : cell.moves)
      Vector3::Map(&set.displacements(3L * site, column)) += units.length * step;
    for (long site = 0; site < atoms; ++site)
      Vector3::Map(&set.forces(3 * site, column)) = units.force * cell.forces[site];
  }
  return result;
}

}  // namespace viscoheat
