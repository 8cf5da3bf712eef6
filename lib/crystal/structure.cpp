#include "crystal/structure.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {

void check_lattice(const Matrix3& lattice) {
  const Vector3 lengths = lengths_of(lattice), spacings = lengths_of(inverse_of(lattice).transpose()).cwiseInverse();
  if (!lengths.allFinite() || !spacings.allFinite() || !(spacings.minCoeff() > 1e-3 * lengths.maxCoeff()))
    fail("the lattice vectors lie in one plane, or nearly so");
  const Vector3 shortest = lengths_of(reduced_basis(lattice)) / angstrom;
  if (shortest.minCoeff() < 1 || shortest.maxCoeff() > 1000)
    fail("the lattice vectors are {} Å long, which no crystal's are: check the unit of length",
         listed(shortest, ", ", "{:.4g}"));
}

void check_structure(const Structure& structure) {
  check_lattice(structure.lattice);
  if (structure.atoms.empty() || structure.size() > max_atoms)
    fail("the cell has {} atoms, and must have from 1 to {}", structure.size(), max_atoms);
  const Matrix3 reduced = reduced_basis(structure.lattice);
  for (int index = 0; index < structure.size(); ++index) {
    const Atom& atom = structure.atoms[index];
    if (!(atom.mass > 0.1 * dalton && atom.mass < 1e4 * dalton))
      fail("atom {} ({}) has a mass of {:g} Da", index + 1, excerpt(atom.species), atom.mass / dalton);
    if (!(atom.mass_variance >= 0 && atom.mass_variance <= 1))
      fail("atom {} has a mass variance of {:g}, which is not from 0 to 1", index + 1, atom.mass_variance);
    if (!((inverse_of(structure.lattice) * atom.position).norm() < 1000))
      fail("atom {} lies far outside the cell", index + 1);
    for (int other = 0; other < index; ++other)
      if (lattice_point(reduced, atom.position - structure.atoms[other].position, 0.2 * angstrom))
        fail("atoms {} and {} are in the same place", other + 1, index + 1);
  }
}

Vacuum widest_vacuum(const Structure& structure) {
  const Matrix3 normals = reduced_basis(inverse_of(structure.lattice).transpose());
  Vacuum widest{0, 0};
  for (int axis = 0; axis < 3; ++axis) {
    const Vector3 normal = normals.col(axis);
    std::vector<double> heights;
    for (const Atom& atom : structure.atoms)
      heights.push_back(normal.dot(atom.position) - std::floor(normal.dot(atom.position)));
    std::sort(heights.begin(), heights.end());
    heights.push_back(heights.front() + 1);
    for (std::size_t n = 1; n < heights.size(); ++n)
      if (const double gap = (heights[n] - heights[n - 1]) / normal.norm(); gap > widest.gap)
        widest = {gap, 1 / normal.norm()};
  }
  return widest;
}

std::string formula_of(const Structure& structure) {
  std::vector<std::string> species, parts;
  for (const Atom& atom : structure.atoms) species.push_back(atom.species);
  for (auto name = species.begin(); name != species.end(); ++name) {
    const auto count = std::count(species.begin(), species.end(), *name);
    if (std::find(species.begin(), name, *name) != name) continue;
    const std::string part = name->find('.') == std::string::npos ? *name : "(" + *name + ")";  // an alloy
    parts.push_back(count == structure.size() ? *name : count == 1 ? part : part + std::to_string(count));
  }
  return listed(parts, "");
}

double Structure::volume() const { return std::abs(lattice.determinant()); }

Matrix3 Structure::reciprocal() const { return 2 * pi * inverse_of(lattice).transpose(); }

Vector3 Structure::bond(int first, int second, const Vector3i& cell) const {
  return lattice * cell.cast<double>() + atoms[second].position - atoms[first].position;
}

}  // namespace viscoheat
