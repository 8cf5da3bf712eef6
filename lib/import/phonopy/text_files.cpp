#include "import/phonopy/text_files.hpp"

#include <algorithm>
#include <utility>

#include "core/strings.hpp"
#include "crystal/symmetry.hpp"
#include "import/supercell.hpp"
#include "text/line_reader.hpp"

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

Matrix3 nine_numbers(LineReader& reader, std::string_view what) {
  Matrix3 matrix;
  reader.line(what);
  for (auto row : matrix.rowwise()) row = reader.vector();
  return matrix;
}

struct Poscar {
  std::string_view title;
  std::vector<std::string_view> names;                      // of the species; the form of VASP 4 has none
  Structure structure;                                      // each atom's `kind` is the number of its species
  std::vector<std::vector<std::string_view>> remarks = {};  // the words after each position
};

Poscar read_poscar(std::string_view text, PoscarReader program) {
  LineReader reader(text);
  Poscar poscar{reader.whole_line(), {}, {}};
  const auto factors = words_before_comment(reader.line("the scale factor"));
  Vector3 scale;
  for (int axis = 0; axis < 3; ++axis) {
    const auto factor = factors.empty() ? std::nullopt : fortran_number(factors[factors.size() == 3 ? axis : 0]);
    if (!factor) reader.fail_here("the scale factor is not a number");
    scale[axis] = *factor;
  }
  Structure& structure = poscar.structure;
  for (auto vector : structure.lattice.colwise()) {
    vector = reader.line("a lattice vector").vector();
    reader.skip_rest();
  }
  if (scale[0] < 0) scale.setConstant(std::cbrt(-scale[0] / structure.volume()));  // a negative factor is the volume
  structure.lattice = angstrom * scale.asDiagonal() * structure.lattice;
  check_lattice(structure.lattice);

  std::vector<std::string_view> counts = words_before_comment(reader.line("the species"));
  if (!counts.empty() && !to_integer(counts.front()))
    poscar.names = std::exchange(counts, words_before_comment(reader.line("the number of atoms of each species")));
  for (int kind = 0; kind < std::max<long>(1, std::ssize(counts)); ++kind) {
    const long count = counts.empty() ? 0 : to_integer(counts[kind]).value_or(0);
    if (count < 1 || count > max_supercell_atoms - structure.size())
      reader.fail_here("a cell must have from 1 to {} atoms", max_supercell_atoms);
    structure.atoms.insert(structure.atoms.end(), count, {"", Vector3::Zero(), 0, 0, kind});
  }
  std::string mode;
  do {
    mode = lower_case(reader.line("Direct or Cartesian").word());
    reader.skip_rest();
  } while (mode.starts_with('s'));  // Selective dynamics
  if (program == PoscarReader::tdep) scale.setOnes();
  const Matrix3 basis =
      mode.starts_with('c') || mode.starts_with('k') ? Matrix3((angstrom * scale).asDiagonal()) : structure.lattice;
  for (Atom& atom : structure.atoms) {
    atom.position = basis * reader.line("the position of an atom").vector();
    if (!((inverse_of(structure.lattice) * atom.position).norm() < 100))
      reader.fail_here("the atom lies far outside the cell");
    poscar.remarks.push_back(words_before_comment(reader));
  }
  return poscar;
}

/// phonopy reads the species of a file of VASP 4 from its title. That counts only if the title is nothing else.
std::vector<std::string_view> species_in_title(const Poscar& poscar, std::size_t count, Reporter& reporter) {
  LineReader heading(poscar.title);
  std::vector<std::string_view> words;
  if (!poscar.title.empty()) words = words_before_comment(heading.line(""));
  if (words.size() != count || !std::all_of(words.begin(), words.end(), is_element))
    fail("it does not name its elements: give their symbols with --elements, or add them in a line above the counts");
  reporter.warn(fmt::format(
      "the POSCAR names no elements, so they are taken from its title, {}. If that is wrong, give --elements",
      excerpt(poscar.title)));
  return words;
}

/// The species of an atom, and what tells it from others of that species. TDEP has three labels that name no element:
/// after the position of `CM` and `NCM` come an element and its magnetic moment, and after that of `ALLOY` a count and
/// as many elements with their shares. It knows them by their first letters.
std::pair<std::string, std::string> poscar_species(std::string_view label, const std::vector<std::string_view>& remark,
                                                   PoscarReader program) {
  const auto number = [&](std::size_t index) {
    const auto value = index < remark.size() ? fortran_number(remark[index]) : std::nullopt;
    if (!value)
      fail("the line of an atom of the species {} lacks a number after its position, or has a wrong one", label);
    return *value;
  };
  if (lower_case(label).starts_with("alloy")) {
    std::vector<Constituent> mixture;
    for (std::size_t n = 1; static_cast<double>(n) <= number(0); ++n) {
      const double share = number(2 * n);
      mixture.push_back({std::string(remark[2 * n - 1]), share});
    }
    const std::string species = alloy_species(mixture);
    return {species, species};
  }
  const std::size_t components = label.starts_with("CM") ? 1 : label.starts_with("NCM") ? 3 : 0;
  if (components == 0 || program != PoscarReader::tdep) return {element_of(label), std::string(label)};
  std::string moment;
  for (std::size_t n = 1; n <= components; ++n) moment += fmt::format(" {:.0f}", std::round(100 * number(n)) + 0.0);
  return {element_of(remark.front()), std::string(remark.front()) + moment};
}

/// Gives each atom the `listed` charge of the first that is equivalent to it. Returns how many that takes.
std::size_t spread_charges(const std::vector<Matrix3>& listed, const Structure& cell, double tolerance,
                           std::vector<Matrix3>& charges) {
  const std::vector<SymmetryOperation> group = space_group(cell, tolerance);
  std::vector<bool> known(cell.size());
  charges.resize(cell.size());
  std::size_t inequivalent = 0;
  for (int atom = 0; atom < cell.size(); ++atom) {
    if (known[atom]) continue;
    const Matrix3 charge = inequivalent < listed.size() ? listed[inequivalent] : Matrix3::Zero();
    ++inequivalent;
    for (const SymmetryOperation& operation : group) {
      known[operation.atom_image[atom]] = true;
      charges[operation.atom_image[atom]] = rotated(charge, operation.cartesian);
    }
  }
  return inequivalent;
}

/// BORN starts with a line of its own and goes on with nine numbers to a line.
bool has_three_to_a_line(std::string_view text) {
  LineReader reader(text);
  reader.line("the first line").skip_rest();
  return words_before_comment(reader.line("the dielectric tensor")).size() == 3;
}

}  // namespace

Structure parse_poscar_sites(std::string_view text, PoscarReader program) {
  return read_poscar(text, program).structure;
}

Structure parse_poscar(std::string_view text, const std::vector<std::string>& elements, Reporter& reporter,
                       PoscarReader program) {
  Poscar poscar = read_poscar(text, program);
  const std::size_t count = poscar.structure.atoms.back().kind + 1;
  if (!elements.empty()) poscar.names.assign(elements.begin(), elements.end());
  if (poscar.names.empty()) poscar.names = species_in_title(poscar, count, reporter);
  if (poscar.names.size() < count || elements.size() > count)
    fail("it has {} species, but {} are named", count, poscar.names.size());
  std::vector<std::string> labels;
  for (std::size_t index = 0; Atom & atom : poscar.structure.atoms) {
    const auto [species, distinction] = poscar_species(poscar.names[atom.kind], poscar.remarks[index++], program);
    atom = {species, atom.position, natural_mass(species), 0, kind_among(labels, distinction)};
  }
  return poscar.structure;
}

Dipoles parse_born(std::string_view text, const Structure& primitive, double symmetry_tolerance) {
  LineReader reader(text);
  const bool by_rows = has_three_to_a_line(text);
  const auto tensor = [&](std::string_view what) { return by_rows ? reader.matrix(what) : nine_numbers(reader, what); };
  if (!by_rows) reader.line("a comment or the factor for units").skip_rest();
  Dipoles dipoles;
  dipoles.permittivity = tensor("the dielectric tensor");
  std::vector<Matrix3> listed;
  while (!reader.at_end()) listed.push_back(tensor("the nine numbers of a Born charge"));
  if (listed.size() == primitive.atoms.size()) {
    dipoles.charges = listed;
    return dipoles;
  }
  // For phonopy, atoms of opposite magnetic moment are equivalent.
  Structure unmarked = primitive;
  for (Atom& atom : unmarked.atoms) atom.kind = 0;
  std::size_t inequivalent = spread_charges(listed, primitive, symmetry_tolerance, dipoles.charges);
  if (inequivalent != listed.size())
    inequivalent = spread_charges(listed, unmarked, symmetry_tolerance, dipoles.charges);
  if (inequivalent != listed.size())
    fail("it has {} Born charges, but the cell has {} inequivalent atoms", listed.size(), inequivalent);
  return dipoles;
}

}  // namespace viscoheat
