#include "import/supercell.hpp"

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

/// One row for each atom of the primitive cell. Constants that were stored for a larger cell have more.
std::vector<int> needed_rows(const Supercell& supercell, const SupercellRows& rows) {
  std::set<int> atoms;
  std::vector<int> sites;
  for (const auto& row : rows)
    if (atoms.insert(supercell.sites.at(row.first).atom).second) sites.push_back(row.first);
  if (atoms.size() != supercell.first_sites().size())
    fail("it has no row for some atom of the primitive cell: the constants belong to another cell");
  return sites;
}

}  // namespace

int kind_among(std::vector<std::string>& seen, const std::string& distinction) {
  const auto kind = static_cast<int>(std::find(seen.begin(), seen.end(), distinction) - seen.begin());
  if (kind == static_cast<int>(seen.size())) seen.push_back(distinction);
  return kind;
}

bool same_cell(const Structure& a, const Structure& b, double tolerance) {
  bool same = a.size() == b.size() && (a.lattice - b.lattice).norm() < tolerance;
  for (int atom = 1; same && atom < a.size(); ++atom)
    same = (a.bond(0, atom, Vector3i::Zero()) - b.bond(0, atom, Vector3i::Zero())).norm() < tolerance;
  return same;
}

// phonopy fills a box of cells that surrounds the supercell, first axis fastest, and keeps the first of each class.
Structure repeated(const Structure& unit, const Matrix3i& matrix) {
  const Vector3i box = matrix.cwiseAbs().rowwise().sum();
  const double atoms = std::abs(matrix.cast<double>().determinant()) * unit.size();
  if (atoms < 0.5 || atoms > max_supercell_atoms || box.maxCoeff() > max_supercell_side)
    fail("the supercell has {:.0f} atoms, and must have from 1 to {}", atoms, max_supercell_atoms);
  std::set<std::array<int, 3>> seen;
  std::vector<Vector3> offsets;
  for (int index = 0; index < box.prod(); ++index) {
    const Vector3i cell(index % box[0], index / box[0] % box[1], index / box[0] / box[1]);
    if (seen.insert(CellClasses(matrix)(cell)).second) offsets.emplace_back(unit.lattice * cell.cast<double>());
  }
  Structure supercell{unit.lattice * matrix.cast<double>(), {}};
  for (const Atom& atom : unit.atoms)
    for (const Vector3& offset : offsets)
      supercell.atoms.push_back({atom.species, atom.position + offset, atom.mass, 0, atom.kind});
  return supercell;
}

Structure primitive_of(const Structure& unit, const Matrix3& matrix, double tolerance) {
  Structure primitive{unit.lattice * matrix, {}};
  check_lattice(primitive.lattice);
  for (const Atom& atom : unit.atoms) {
    const auto same = [&](const Atom& kept) {
      return kept.is_like(atom) && lattice_point(primitive.lattice, atom.position - kept.position, tolerance);
    };
    if (std::none_of(primitive.atoms.begin(), primitive.atoms.end(), same)) primitive.atoms.push_back(atom);
    if (primitive.size() > max_atoms) fail("the primitive cell has more than {} atoms", max_atoms);
  }
  if (std::abs(std::abs(matrix.determinant()) * unit.size() - primitive.size()) > 0.01)
    fail("the primitive matrix does not give a cell that repeats to this structure, with like atoms in like places");
  check_structure(primitive);
  return primitive;
}

Supercell locate(const Structure& primitive, const Structure& supercell, double tolerance) {
  check_lattice(supercell.lattice);
  Supercell located;
  for (int axis = 0; axis < 3; ++axis) {
    const auto cell = lattice_point(primitive.lattice, supercell.lattice.col(axis), position_tolerance);
    if (!cell) fail("the supercell is not made of whole primitive cells: the files disagree about the cell");
    located.matrix.col(axis) = *cell;
  }
  std::set<std::pair<int, std::array<int, 3>>> seen;
  const double expected = std::abs(located.matrix.cast<double>().determinant()) * primitive.size();
  if (std::abs(expected - supercell.size()) > 0.5)
    fail("the supercell lists {} atoms, but has room for {:.0f}", supercell.size(), expected);
  for (const Atom& atom : supercell.atoms) {
    const int number = located.size() + 1;
    for (int index = 0; index < primitive.size() && located.size() < number; ++index)
      if (const auto cell =
              lattice_point(primitive.lattice, atom.position - primitive.atoms[index].position, tolerance);
          cell && seen.emplace(index, CellClasses(located.matrix)(*cell)).second)
        located.sites.push_back({index, *cell});
    if (located.size() < number) fail("atom {} of the supercell is no image of an atom of the primitive cell", number);
  }
  return located;
}

void check_shape(const Supercell& supercell, const StoredShape& shape) {
  const auto [rows, columns] = shape;
  if (columns != supercell.size())
    fail("it is for a supercell of {} atoms, but the structure's has {}: the files are from different runs", columns,
         supercell.size());
  if (const auto atoms = static_cast<long>(supercell.first_sites().size());
      rows < atoms || rows > columns || rows % atoms != 0)
    fail(
        "it is for a primitive cell of {} atoms, but the structure's has {}: give the matrix of that run with "
        "--primitive",
        rows, atoms);
}

template <int Order>
ForeignTerms<Order> terms_of(const Supercell& supercell, const SupercellRows& rows, double unit) {
  using Value = typename ForceTerm<Order>::Value;
  ForeignTerms<Order> foreign{{}, supercell.matrix};
  for (const int site : needed_rows(supercell, rows)) {
    const std::vector<double>& values = rows.at(site);
    for (std::size_t n = 0; n < values.size() / components_of(Order); ++n) {
      ForceTerm<Order> term{{supercell.sites[site]}, unit * Value::Map(&values[n * components_of(Order)])};
      for (std::size_t leg = Order - 1, rest = n; leg > 0; --leg, rest /= supercell.size())
        term.legs[leg] = supercell.sites[rest % supercell.size()];
      // A dipole term needs every pair of the supercell.
      if (Order == 2 || !term.value.isZero(0)) foreign.terms.push_back(term.at_home());
    }
    check_term_count(foreign.terms.size());
  }
  return foreign;
}

template ForeignTerms<2> terms_of(const Supercell&, const SupercellRows&, double);
template ForeignTerms<3> terms_of(const Supercell&, const SupercellRows&, double);

}  // namespace viscoheat
