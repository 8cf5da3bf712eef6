#include "import/phonopy/run_symmetry.hpp"

#include <algorithm>

#include "fitting/nearly_symmetric.hpp"

namespace viscoheat {
namespace {

constexpr double moment_tolerance = 0.02;  // in Bohr magnetons; kinds of atom are told apart to half of that

/// With all atoms of a species alike.
Structure without_distinctions(Structure structure) {
  std::map<std::string, Atom> firsts;
  for (Atom& atom : structure.atoms) {
    const Atom& first = firsts.try_emplace(atom.species, atom).first->second;
    atom = {atom.species, atom.position, first.mass, first.mass_variance};
  }
  return structure;
}

/// The moment of each atom of the primitive cell. None if the run has none, or if they do not repeat with that cell.
std::vector<Vector3> moments_of(const ListedSupercell& listed, const Supercell& supercell) {
  if (listed.file.moments.empty()) return {};
  std::map<int, Vector3> by_atom;
  for (int site = 0; site < supercell.size(); ++site) {
    const auto kind = static_cast<std::size_t>(listed.sites.atoms[site].kind);
    if (kind >= listed.file.moments.size()) return {};
    const Vector3& moment = listed.file.moments[kind];
    if ((by_atom.try_emplace(supercell.sites[site].atom, moment).first->second - moment).norm() > moment_tolerance)
      return {};
  }
  std::vector<Vector3> moments;
  moments.reserve(by_atom.size());
  for (const auto& [atom, moment] : by_atom) moments.push_back(moment);
  return moments;
}

/// Whether it takes all moments to themselves, or all to their opposites. So the sign of an axial vector does not
/// count.
bool is_magnetic_symmetry(const SymmetryOperation& operation, const std::vector<Vector3>& moments, bool collinear) {
  double kept = 0, flipped = 0;
  for (std::size_t atom = 0; atom < moments.size(); ++atom) {
    const Vector3 turned = collinear ? moments[atom] : Vector3(operation.cartesian * moments[atom]);
    kept = std::max(kept, (moments[operation.atom_image[atom]] - turned).norm());
    flipped = std::max(flipped, (moments[operation.atom_image[atom]] + turned).norm());
  }
  return std::min(kept, flipped) < moment_tolerance;
}

/// Whether each atom is an image of one that is displaced. The second atom of a pair does not count.
bool displaces_each_orbit(const std::vector<DisplacedCell>& cells, const Supercell& supercell,
                          const std::vector<SymmetryOperation>& group) {
  std::vector<bool> reached(group.front().atom_image.size());
  for (const DisplacedCell& cell : cells) {
    if (cell.moves.size() > 2) return true;
    for (const SymmetryOperation& operation : group)
      reached[operation.atom_image[supercell.sites[cell.moves.front().site].atom]] = true;
  }
  return std::find(reached.begin(), reached.end(), false) == reached.end();
}

}  // namespace

Structure with_run_symmetry(const Structure& structure, const ListedSupercell& listed, const Supercell& supercell,
                            const std::vector<DisplacedCell>& cells) {
  const double tolerance = listed.file.run.symmetry_tolerance;
  const std::vector<Vector3> moments = moments_of(listed, supercell);
  // A label may stand for a moment that no file gives. So it counts where the displacements allow that.
  if (moments.empty() && displaces_each_orbit(cells, supercell, space_group(structure, tolerance))) return structure;
  const Structure plain = without_distinctions(structure), exact = symmetrised(plain, space_group(plain, tolerance));
  std::vector<SymmetryOperation> group = space_group(exact);
  std::erase_if(group, [&](const SymmetryOperation& operation) {
    return !is_magnetic_symmetry(operation, moments, listed.file.collinear);
  });
  return limited_to(exact, group);
}

ForceWeights weights_for_run(const ListedSupercell& listed, const Eigen::MatrixXd& displacements) {
  const Structure& unit = listed.file.unit;
  const double tolerance = listed.file.run.symmetry_tolerance;
  if (tolerance <= usual_symmetry_tolerance || unit.size() > max_atoms ||
      space_group(unit, tolerance).size() == space_group(unit, usual_symmetry_tolerance).size())
    return {};
  return nearly_symmetric_weights(SiteTable(unit, located_in(unit, listed), exact_symmetry), displacements);
}

}  // namespace viscoheat
