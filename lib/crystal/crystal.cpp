#include "crystal/crystal.hpp"

#include "crystal/averaging.hpp"
#include "crystal/lattice.hpp"
#include "netcdf/values.hpp"

namespace viscoheat {
namespace {

using netcdf::as_integers;
using netcdf::gathered;
using netcdf::ValueStream;
using netcdf::Variable;

/// The three variables of a list of pair terms.
struct PairVariables {
  PairVariables(const std::string& prefix, const std::string& units, const std::string& meaning)
      : dimension(prefix + "_term"),
        atoms{prefix + "_atoms", {dimension, "pair"}, "1", "the two atoms, from 0"},
        cell{prefix + "_cell", {dimension, "vector"}, "1", "cell of the second atom"},
        value{prefix + "_constant", {dimension, "i", "j"}, units, meaning} {}

  std::string dimension;
  Variable atoms, cell, value;
};

namespace in_file {
// clang-format off
const Variable
    lattice{"lattice", {"vector", "i"}, "m", "lattice vectors"},
    species{"species", {"atom"}, "1", "chemical species"},
    position{"position", {"atom", "i"}, "m", "Cartesian position"},
    mass{"mass", {"atom"}, "kg", "mean mass"},
    variance{"mass_variance", {"atom"}, "1", "relative variance of the isotopes' masses"},
    thickness{"thickness", {}, "m", "thickness of a layer in a box of vacuum"},
    operations{"symmetry_operation", {"operation", "operation_entry"}, "1",
               "the only symmetries of the constants: a rotation of fractional coordinates by columns, then the image of atom 0"},
    cubic_atoms{"cubic_atoms", {"cubic_term", "triple"}, "1", "the three atoms, from 0"},
    cubic_cells{"cubic_cells", {"cubic_term", "pair", "vector"}, "1", "cells of the second and third atom"},
    cubic{"cubic_constant", {"cubic_term", "i", "j", "k"}, "N m-2", "third-order force constant"},
    permittivity{"permittivity", {"i", "j"}, "1", "electronic dielectric tensor"},
    charge{"born_charge", {"atom", "i", "j"}, "1", "Born charge in elementary charges; i is the direction of the field"},
    ewald_width{"ewald_width", {}, "rad m-1", "width of the Gaussian in the Ewald sum"},
    ewald_axes{"ewald_axes", {"vector"}, "1", "1 where the Ewald sum runs along a reciprocal axis"};
const PairVariables
    harmonic("harmonic", "N m-1", "harmonic force constant"),
    wang("wang", "1", "share of the dipole term in Wang's scheme");
// clang-format on
}  // namespace in_file

void write_pairs(netcdf::Writer& file, const PairVariables& names, const std::vector<HarmonicTerm>& terms) {
  file.dimension(names.dimension, terms.size());
  file.write(names.atoms, as_integers(gathered(terms, [](const HarmonicTerm& term) {
               return std::array{term.first, term.second};
             })));
  file.write(names.cell, as_integers(gathered(terms, &HarmonicTerm::cell)));
  file.write(names.value, gathered(terms, &HarmonicTerm::value));
}

void write_dipoles(netcdf::Writer& file, const Dipoles& dipoles) {
  file.write(in_file::permittivity, gathered(std::array{dipoles.permittivity}));
  file.write(in_file::charge, gathered(dipoles.charges));
  if (dipoles.scheme == Dipoles::Scheme::wang) return write_pairs(file, in_file::wang, dipoles.wang_weights);
  file.write(in_file::ewald_width, dipoles.ewald_width);
  file.write(in_file::ewald_axes, as_integers(gathered(dipoles.ewald_axes)));
}

std::vector<int> read_within(const netcdf::Reader& file, const Variable& variable, int low, int high) {
  std::vector<int> values = file.read_integers(variable);
  const bool within =
      std::all_of(values.begin(), values.end(), [&](int value) { return value >= low && value <= high; });
  require_that(within, file, variable, fmt::format("from {} to {}", low, high));
  return values;
}

std::vector<HarmonicTerm> read_pairs(const netcdf::Reader& file, const PairVariables& names, int atom_count) {
  check_term_count(file.length(names.dimension));
  const std::vector<int> atoms = read_within(file, names.atoms, 0, atom_count - 1);
  const std::vector<int> cells = read_within(file, names.cell, -max_cell_index, max_cell_index);
  ValueStream values(file, names.value);
  std::vector<HarmonicTerm> terms;
  for (std::size_t n = 0; n < atoms.size() / 2; ++n) {
    terms.push_back({atoms[2 * n], atoms[2 * n + 1], Vector3i::Map(&cells[3 * n]), Matrix3::Zero()});
    values.fill(terms.back().value);
  }
  return terms;
}

std::vector<CubicTerm> read_triples(const netcdf::Reader& file, int atom_count) {
  check_term_count(file.length("cubic_term"));
  const std::vector<int> atoms = read_within(file, in_file::cubic_atoms, 0, atom_count - 1);
  const std::vector<int> cells = read_within(file, in_file::cubic_cells, -max_cell_index, max_cell_index);
  ValueStream values(file, in_file::cubic);
  std::vector<CubicTerm> terms(atoms.size() / 3);
  for (std::size_t n = 0; n < terms.size(); ++n) {
    terms[n] = {{atoms[3 * n], atoms[3 * n + 1], atoms[3 * n + 2]},
                Vector3i::Map(&cells[6 * n]),
                Vector3i::Map(&cells[6 * n + 3]),
                {}};
    values.fill(as_vector(terms[n].value));
  }
  return terms;
}

Structure read_structure(const netcdf::Reader& file) {
  Structure structure;
  ValueStream(file, in_file::lattice).fill(structure.lattice.transpose());
  ValueStream position(file, in_file::position), mass(file, in_file::mass),
      variance(file, in_file::variance, ValueStream::optional);
  std::vector<std::string> species =
      file.has(in_file::species) ? file.read_strings(in_file::species) : std::vector<std::string>();
  species.resize(file.length("atom"), "X");
  for (const std::string& name : species) {
    structure.atoms.push_back({name, Vector3::Zero(), mass.number(), variance.number()});
    position.fill(structure.atoms.back().position);
  }
  with_context(file.name(), [&] { check_structure(structure); });
  if (!file.has(in_file::operations)) return structure;
  constexpr std::size_t entries = std::tuple_size_v<OperationKey>;
  check_length(file, "operation_entry", entries);
  const std::vector<int> keys = read_within(file, in_file::operations, -max_cell_index, max_cell_index);
  for (std::size_t at = 0; at < keys.size(); at += entries)
    std::copy_n(&keys[at], entries, structure.only_operations.emplace_back().begin());
  std::sort(structure.only_operations.begin(), structure.only_operations.end());
  require_that(is_group(space_group(structure)), file, in_file::operations, "a group");
  return structure;
}

Dipoles read_dipoles(const netcdf::Reader& file, const Structure& structure) {
  Dipoles dipoles;
  ValueStream(file, in_file::permittivity).fill(dipoles.permittivity);
  ValueStream charges(file, in_file::charge);
  for (int atom = 0; atom < structure.size(); ++atom) charges.fill(dipoles.charges.emplace_back());
  if (file.has(in_file::wang.value)) {
    dipoles.scheme = Dipoles::Scheme::wang;
    dipoles.wang_weights = read_pairs(file, in_file::wang, structure.size());
  } else {
    dipoles.scheme = Dipoles::Scheme::ewald;
    dipoles.ewald_width = ValueStream(file, in_file::ewald_width).number();
    if (file.has(in_file::ewald_axes))
      dipoles.ewald_axes = Vector3i::Map(read_within(file, in_file::ewald_axes, 0, 1).data());
  }
  with_context(file.name(), [&] { check_dipoles(structure, dipoles); });
  return dipoles;
}

}  // namespace

void write_crystal(netcdf::Writer& file, const Crystal& crystal) {
  const std::vector<Atom>& atoms = crystal.structure.atoms;
  define_axes(file, 3);
  file.dimension("vector", 3);
  file.dimension("pair", 2);
  file.dimension("atom", atoms.size());
  std::vector<std::string> species;
  species.reserve(atoms.size());
  for (const Atom& atom : atoms) species.push_back(atom.species);
  file.write(in_file::lattice, gathered(crystal.structure.lattice.colwise()));
  file.write(in_file::species, species);
  file.write(in_file::position, gathered(atoms, &Atom::position));
  file.write(in_file::mass, gathered(atoms, &Atom::mass));
  file.write(in_file::variance, gathered(atoms, &Atom::mass_variance));
  if (crystal.thickness > 0) file.write(in_file::thickness, crystal.thickness);
  if (const std::vector<OperationKey>& only = crystal.structure.only_operations; !only.empty()) {
    file.dimension("operation", only.size());
    file.dimension("operation_entry", only.front().size());
    file.write(in_file::operations, as_integers(gathered(only)));
  }
  write_pairs(file, in_file::harmonic, crystal.harmonic);
  if (crystal.dipoles.scheme != Dipoles::Scheme::none) write_dipoles(file, crystal.dipoles);
  if (crystal.cubic.empty()) return;
  file.dimension("triple", 3);
  file.dimension("cubic_term", crystal.cubic.size());
  file.write(in_file::cubic_atoms, as_integers(gathered(crystal.cubic, &CubicTerm::atoms)));
  file.write(in_file::cubic_cells, as_integers(gathered(crystal.cubic, [](const CubicTerm& term) {
               return std::array{term.cell2, term.cell3};
             })));
  file.write(in_file::cubic, gathered(crystal.cubic, &CubicTerm::value));
}

Crystal read_crystal(const netcdf::Reader& file) {
  file.expect_kind("crystal");
  check_axes(file);
  check_length(file, "vector", 3);
  check_length(file, "pair", 2);
  check_length(file, "triple", 3);
  Crystal crystal;
  crystal.structure = read_structure(file);
  crystal.thickness = ValueStream(file, in_file::thickness, ValueStream::optional).number();
  require_that(crystal.thickness >= 0, file, in_file::thickness, "above zero");
  const std::vector<SymmetryOperation> group = space_group(crystal.structure);
  crystal.harmonic =
      permutation_average(group_average(read_pairs(file, in_file::harmonic, crystal.structure.size()), group));
  if (file.has(in_file::charge)) crystal.dipoles = read_dipoles(file, crystal.structure);
  if (file.has(in_file::cubic)) crystal.cubic = read_triples(file, crystal.structure.size());
  if (!looks_averaged(crystal.cubic, group)) crystal.cubic = permutation_average(group_average(crystal.cubic, group));
  return crystal;
}

}  // namespace viscoheat
