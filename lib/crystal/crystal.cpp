#include "crystal/crystal.hpp"

#include "crystal/averaging.hpp"
#include "crystal/lattice.hpp"
#include "crystal/sum_rules.hpp"
#include "netcdf/values.hpp"

namespace viscoheat {
namespace {

using netcdf::as_integers;
using netcdf::gathered;
using netcdf::ValueStream;
using netcdf::Variable;

/// The names of the dimensions that count so many legs.
constexpr std::array tuples = {"", "", "pair", "triple", "quadruple"};

/// The three variables of a list of terms. The first leg's cell is not stored.
template <int Order>
struct TermVariables {
  TermVariables(const std::string& prefix, const std::string& units, const std::string& meaning)
      : dimension(prefix + "_term"),
        atoms{prefix + "_atoms", {dimension, tuples[Order]}, "1", "the atoms, from 0"},
        cells{prefix + "_cells", {dimension, tuples[Order - 1], "vector"}, "1", "cells of the later atoms"},
        value{prefix + "_constant", {dimension, "i", "j", "k", "l"}, units, meaning} {
    if (Order == 2) cells = {prefix + "_cell", {dimension, "vector"}, "1", "cell of the second atom"};
    value.dimensions.resize(1 + Order);
  }

  std::string dimension;
  Variable atoms, cells, value;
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
    permittivity{"permittivity", {"i", "j"}, "1", "electronic dielectric tensor"},
    charge{"born_charge", {"atom", "i", "j"}, "1", "Born charge in elementary charges; i is the direction of the field"},
    ewald_width{"ewald_width", {}, "rad m-1", "width of the Gaussian in the Ewald sum"},
    ewald_axes{"ewald_axes", {"vector"}, "1", "1 where the Ewald sum runs along a reciprocal axis"};
const TermVariables<2>
    harmonic("harmonic", "N m-1", "harmonic force constant"),
    wang("wang", "1", "share of the dipole term in Wang's scheme");
const TermVariables<3> cubic("cubic", "N m-2", "third-order force constant");
const TermVariables<4> quartic("quartic", "N m-3", "fourth-order force constant");
// clang-format on
constexpr const char *sum_rule_error = "sum_rule_error", *group_order = "space_group_order";
}  // namespace in_file

template <int Order>
void write_terms(netcdf::Writer& file, const TermVariables<Order>& names, const ForceTerms<Order>& terms) {
  std::vector<int> atoms, cells;
  for (const ForceTerm<Order>& term : terms)
    for (int leg = 0; leg < Order; ++leg) {
      atoms.push_back(term.legs[leg].atom);
      if (leg > 0) cells.insert(cells.end(), term.legs[leg].cell.begin(), term.legs[leg].cell.end());
    }
  file.dimension(names.dimension, terms.size());
  file.write(names.atoms, atoms);
  file.write(names.cells, cells);
  file.write(names.value, gathered(terms, &ForceTerm<Order>::value));
}

template <int Order>
void write_anharmonic(netcdf::Writer& file, const TermVariables<Order>& names, const ForceTerms<Order>& terms) {
  if (terms.empty()) return;
  write_terms(file, names, terms);
  file.attribute(in_file::sum_rule_error, sum_rule_error(terms), names.value.name);
}

void write_dipoles(netcdf::Writer& file, const Dipoles& dipoles) {
  file.write(in_file::permittivity, gathered(std::array{dipoles.permittivity}));
  file.write(in_file::charge, gathered(dipoles.charges));
  if (dipoles.scheme == Dipoles::Scheme::wang) return write_terms(file, in_file::wang, dipoles.wang_weights);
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

template <int Order>
ForceTerms<Order> read_terms(const netcdf::Reader& file, const TermVariables<Order>& names, int atom_count) {
  check_term_count(file.length(names.dimension));
  const std::vector<int> atoms = read_within(file, names.atoms, 0, atom_count - 1);
  const std::vector<int> cells = read_within(file, names.cells, -max_cell_index, max_cell_index);
  ValueStream values(file, names.value);
  ForceTerms<Order> terms(atoms.size() / Order);
  for (std::size_t n = 0; n < terms.size(); ++n) {
    for (int leg = 0; leg < Order; ++leg) {
      terms[n].legs[leg].atom = atoms[Order * n + leg];
      if (leg > 0) terms[n].legs[leg].cell = Vector3i::Map(&cells[3 * ((Order - 1) * n + leg - 1)]);
    }
    values.fill(terms[n].value);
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
    dipoles.wang_weights = read_terms(file, in_file::wang, structure.size());
  } else {
    dipoles.scheme = Dipoles::Scheme::ewald;
    dipoles.ewald_width = ValueStream(file, in_file::ewald_width).number();
    if (file.has(in_file::ewald_axes))
      dipoles.ewald_axes = Vector3i::Map(read_within(file, in_file::ewald_axes, 0, 1).data());
  }
  with_context(file.name(), [&] { check_dipoles(structure, dipoles); });
  return dipoles;
}

/// Warns if an average has taken much from the constants, whose squared norm was `given`.
template <int Order>
bool warn_if_asymmetric(const netcdf::Reader& file, const Variable& variable, double given,
                        const ForceTerms<Order>& averaged) {
  constexpr double harmless = 0.01;  // as in the import
  const double lost = std::sqrt(1 - squared_norm(averaged) / given);
  if (!(lost > harmless)) return false;
  warn_of_disagreement(file, fmt::format("'{}' breaks the space group or the permutations by {:.1f}%, and is averaged",
                                         variable.name, 100 * lost));
  return true;
}

/// Constants may break the sum rule from the start, so the file records by how much. Terms that were lost later add
/// to that, while a common factor does not.
void check_sum_rule(const netcdf::Reader& file, const Variable& variable, double error) {
  constexpr double rounding = 1e-3, gross = 0.2;
  const std::optional<double> recorded = file.number_attribute(in_file::sum_rule_error, variable.name);
  if (!(error > recorded.value_or(gross) + rounding)) return;
  warn_of_disagreement(
      file, fmt::format("'{}' breaks the acoustic sum rule by {:.1f}%{}", variable.name, 100 * error,
                        recorded ? fmt::format(", and did by {:.1f}% when it was written", 100 * *recorded) : ""));
}

/// Atoms that have moved, or a lattice that was scaled without them, cost the structure some of its symmetry.
void check_group_order(const netcdf::Reader& file, const Structure& structure, std::size_t order) {
  constexpr double float_rounding = 1e-4 * angstrom;
  const double recorded = file.number_attribute(in_file::group_order).value_or(0);
  const auto fewer = [&](std::size_t count) { return static_cast<double>(count) < recorded; };
  if (fewer(order) && fewer(space_group(structure, float_rounding).size()))
    warn_of_disagreement(file, fmt::format("its structure has {} symmetry operations, and had {:g} when it was written",
                                           order, recorded));
}

void read_harmonic(const netcdf::Reader& file, const std::vector<SymmetryOperation>& group, Crystal& crystal) {
  const ForceTerms<2> given = read_terms(file, in_file::harmonic, crystal.structure.size());
  crystal.harmonic = permutation_average(group_average(given, group));
  if (file.has(in_file::charge)) crystal.dipoles = read_dipoles(file, crystal.structure);
  if (!warn_if_asymmetric(file, in_file::harmonic.value, squared_norm(merged(given, {})), crystal.harmonic))
    check_sum_rule(file, in_file::harmonic.value, harmonic_sum_rule_error(crystal));
}

template <int Order>
ForceTerms<Order> read_anharmonic(const netcdf::Reader& file, const TermVariables<Order>& names,
                                  const std::vector<SymmetryOperation>& group, int atoms) {
  if (!file.has(names.value)) return {};
  ForceTerms<Order> terms = read_terms(file, names, atoms);
  if (!looks_averaged(terms, group)) {
    const double given = squared_norm(merged(terms, {}));
    terms = permutation_average(group_average(terms, group));
    if (warn_if_asymmetric(file, names.value, given, terms)) return terms;
  }
  check_sum_rule(file, names.value, sum_rule_error(terms));
  return terms;
}

}  // namespace

void write_crystal(netcdf::Writer& file, const Crystal& crystal) {
  const std::vector<Atom>& atoms = crystal.structure.atoms;
  const int highest = !crystal.quartic.empty() ? 4 : !crystal.cubic.empty() ? 3 : 2;
  define_axes(file, std::max(3, highest));
  file.dimension("vector", 3);
  for (int legs = 2; legs <= highest; ++legs) file.dimension(tuples.at(legs), legs);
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
  file.attribute(in_file::group_order, static_cast<int>(space_group(crystal.structure).size()));
  write_terms(file, in_file::harmonic, crystal.harmonic);
  file.attribute(in_file::sum_rule_error, harmonic_sum_rule_error(crystal), in_file::harmonic.value.name);
  if (crystal.dipoles.scheme != Dipoles::Scheme::none) write_dipoles(file, crystal.dipoles);
  write_anharmonic(file, in_file::cubic, crystal.cubic);
  write_anharmonic(file, in_file::quartic, crystal.quartic);
}

Crystal read_crystal(const netcdf::Reader& file) {
  file.expect_kind("crystal");
  check_axes(file);
  check_length(file, "vector", 3);
  for (int legs = 2; legs <= max_order; ++legs) check_length(file, tuples.at(legs), legs);
  Crystal crystal;
  crystal.structure = read_structure(file);
  crystal.thickness = ValueStream(file, in_file::thickness, ValueStream::optional).number();
  require_that(crystal.thickness >= 0, file, in_file::thickness, "above zero");
  require_that(crystal.volume() <= 1.001 * crystal.structure.volume(), file, in_file::thickness,
               "at most the height of the cell");
  const std::vector<SymmetryOperation> group = space_group(crystal.structure);
  check_group_order(file, crystal.structure, group.size());
  read_harmonic(file, group, crystal);
  crystal.cubic = read_anharmonic(file, in_file::cubic, group, crystal.structure.size());
  crystal.quartic = read_anharmonic(file, in_file::quartic, group, crystal.structure.size());
  return crystal;
}

}  // namespace viscoheat
