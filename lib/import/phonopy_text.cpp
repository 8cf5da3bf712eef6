#include "import/phonopy_text.hpp"

#include <utility>

#include "core/line_reader.hpp"
#include "core/strings.hpp"
#include "crystal/isotopes.hpp"
#include "crystal/symmetry.hpp"

namespace viscoheat {
namespace {

/// The words of the current line up to a comment.
std::vector<std::string_view> words_before_comment(LineReader& reader) {
  std::vector<std::string_view> words;
  while (reader.line_has_more()) {
    const std::string_view word = reader.word();
    if (word.starts_with('!') || word.starts_with('#'))
      reader.skip_rest();
    else
      words.push_back(word);
  }
  return words;
}

/// The species of each atom. The old form of the file has their names in its title, if anywhere.
std::vector<std::string> poscar_species(LineReader& reader, std::string_view title) {
  std::vector<std::string_view> names, counts = words_before_comment(reader.line("the species"));
  if (!counts.empty() && !to_integer(counts.front())) {
    names = std::exchange(counts, words_before_comment(reader.line("the number of atoms of each species")));
  } else if (LineReader heading(title); !title.empty()) {
    names = words_before_comment(heading.line(""));
  }
  if (names.size() < counts.size())
    reader.fail_here("the species are not named: add a line with their symbols above the counts");
  std::vector<std::string> species;
  for (std::size_t kind = 0; kind < counts.size(); ++kind) {
    const long count = to_integer(counts[kind]).value_or(0);
    if (count < 1 || count > max_atoms - static_cast<long>(species.size()))
      reader.fail_here("a cell must have from 1 to {} atoms", max_atoms);
    species.insert(species.end(), count, element_of(names[kind]));
  }
  return species;
}

Matrix3 nine_numbers(LineReader& reader, std::string_view what) {
  Matrix3 matrix;
  reader.line(what);
  for (auto row : matrix.rowwise()) row = reader.vector();
  return matrix;
}

}  // namespace

Structure parse_poscar(std::string_view text) {
  LineReader reader(text);
  const std::string_view title = reader.whole_line();
  const auto factors = words_before_comment(reader.line("the scale factor"));
  Vector3 scale;
  for (int axis = 0; axis < 3; ++axis) {
    const auto factor = factors.empty() ? std::nullopt : fortran_number(factors[factors.size() == 3 ? axis : 0]);
    if (!factor) reader.fail_here("the scale factor is not a number");
    scale[axis] = *factor;
  }
  Structure structure;
  for (auto vector : structure.lattice.colwise()) {
    vector = reader.line("a lattice vector").vector();
    reader.skip_rest();
  }
  if (scale[0] < 0) scale.setConstant(std::cbrt(-scale[0] / structure.volume()));  // a negative factor is the volume
  structure.lattice = angstrom * scale.asDiagonal() * structure.lattice;

  const std::vector<std::string> species = poscar_species(reader, title);
  std::string mode;
  do {
    mode = lower_case(reader.line("Direct or Cartesian").word());
    reader.skip_rest();
  } while (mode.starts_with('s'));  // Selective dynamics
  const Matrix3 basis =
      mode.starts_with('c') || mode.starts_with('k') ? Matrix3((angstrom * scale).asDiagonal()) : structure.lattice;
  for (const std::string& name : species) {
    structure.atoms.push_back({name, basis * reader.line("the position of an atom").vector(), natural_mass(name)});
    reader.skip_rest();
  }
  check_structure(structure);
  return structure;
}

Dipoles parse_born(std::string_view text, const Structure& primitive) {
  LineReader reader(text);
  reader.line("a comment or the factor for units").skip_rest();
  Dipoles dipoles;
  dipoles.permittivity = nine_numbers(reader, "the dielectric tensor");
  std::vector<Matrix3> listed;
  while (!reader.at_end()) listed.push_back(nine_numbers(reader, "the nine numbers of a Born charge"));
  if (listed.size() == primitive.atoms.size()) {
    dipoles.charges = listed;
    return dipoles;
  }
  const std::vector<SymmetryOperation> group = space_group(primitive, position_tolerance / 20);
  std::vector<bool> known(primitive.size());
  dipoles.charges.resize(primitive.size());
  std::size_t inequivalent = 0;
  for (int atom = 0; atom < primitive.size(); ++atom) {
    if (known[atom]) continue;
    const Matrix3 charge = inequivalent < listed.size() ? listed[inequivalent] : Matrix3::Zero();
    ++inequivalent;
    for (const SymmetryOperation& operation : group) {
      known[operation.atom_image[atom]] = true;
      dipoles.charges[operation.atom_image[atom]] = rotated(charge, operation.cartesian);
    }
  }
  if (inequivalent != listed.size())
    fail("it has {} Born charges, but the cell has {} inequivalent atoms", listed.size(), inequivalent);
  return dipoles;
}

}  // namespace viscoheat
