#include "import/judge/prepare.hpp"

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "crystal/averaging.hpp"
#include "crystal/bonds.hpp"
#include "crystal/rotational_rules.hpp"
#include "crystal/sum_rules.hpp"
#include "crystal/turning_rule.hpp"
#include "import/judge/long_range.hpp"
#include "import/judge/plausibility.hpp"
#include "import/judge/primitive.hpp"
#include "import/judge/uneven_supercell.hpp"

namespace viscoheat {
namespace {

/// Lattice terms averaged over the group and the permutations. `defects` gets how much that removes.
template <int Order>
ForceTerms<Order> judged_average(ForeignTerms<Order> foreign, const Structure& structure,
                                 const std::vector<SymmetryOperation>& group, std::string_view order,
                                 Defects& defects) {
  if (squared_norm(foreign.terms) == 0) fail("the {} force constants are all zero", order);
  defects.permutations = permutation_error(foreign.unshared().terms, foreign.supercell);
  ForceTerms<Order> terms = foreign.lattice_terms(structure);
  foreign.terms = {};
  defects.reach = reach_of(structure, terms);
  const double given = squared_norm(terms);
  terms = group_average(terms, group);
  const double kept = squared_norm(terms) / given;
  defects.symmetry = std::sqrt(std::max(0.0, 1 - kept));
  if (kept < least_kept_norm)
    fail(
        "the {} force constants do not belong to this structure: the space-group average keeps only {:.0f}% of their "
        "squared norm. Check that all files have the same cell, axes and order of atoms. If they really have so little "
        "symmetry, give --symmetry constants",
        order, 100 * kept);
  if (const double unchanged = 1 - std::pow(defects.permutations, 2); unchanged < least_kept_norm)
    fail(
        "the {} force constants are not symmetric in their legs: the average keeps only {:.0f}% of their squared norm. "
        "The file is incomplete, or belongs to another structure",
        order, 100 * unchanged);
  return permutation_average(terms);
}

void warn_of_defects(const Defects& defects, std::string_view order, std::string_view sum_rule_remedy,
                     Reporter& reporter) {
  constexpr double harmless = 0.01;
  std::vector<std::string> broken;
  const auto note = [&](double defect, std::string_view rule) {
    if (defect > harmless) broken.push_back(fmt::format("{} by {:.2g}%", rule, 100 * defect));
  };
  note(defects.sum_rule, "the acoustic sum rule");
  note(defects.permutations, "the permutations");
  note(defects.symmetry, "the symmetry");
  if (!broken.empty())
    reporter.warn(fmt::format("the {} constants break {}, which can move the result{}", order, listed(broken, " and "),
                              defects.sum_rule > harmless ? sum_rule_remedy : "") +
                  (defects.symmetry > harmless ? ". If their lower symmetry is real, give --symmetry constants" : ""));
}

void set_thickness(Crystal& crystal, const ImportSettings& settings, Reporter& reporter) {
  const double thickness = settings.thickness;
  const Vacuum vacuum = widest_vacuum(crystal.structure);
  if (thickness > 0 && vacuum.gap < 4.5 * angstrom && extended_dimensions(crystal.structure) != 2)
    fail("--thickness is for a layer in a box of vacuum, but the widest gap in this crystal is {:.3g} Å",
         vacuum.gap / angstrom);
  if (thickness > vacuum.period)
    fail("the thickness is more than the height of the box, {:.4g} Å", vacuum.period / angstrom);
  const bool layer = vacuum.gap > 6 * angstrom || extended_dimensions(crystal.structure) == 2;
  if (thickness == 0 && layer && settings.for_transport)
    reporter.warn(
        fmt::format("this is a layer with {:.3g} Å of vacuum, which results will count as volume: give its --thickness",
                    vacuum.gap / angstrom));
  if (layer && crystal.dipoles.scheme != Dipoles::Scheme::none)
    reporter.warn(
        "the dipole term of a three-dimensional crystal is used for this layer; constants made with loto_2d do not "
        "suit it");
  crystal.thickness = thickness;
}

void prepare_harmonic(ForeignCrystal& foreign, const std::vector<SymmetryOperation>& group,
                      const ImportSettings& settings, Imported& imported, Reporter& reporter) {
  Crystal& crystal = imported.crystal;
  const bool sum_rule = settings.sum_rule != ImportSettings::SumRule::none;
  separate_long_range(foreign, group, sum_rule, reporter);
  crystal.dipoles = foreign.dipoles;
  crystal.harmonic =
      judged_average(std::move(foreign.harmonic), crystal.structure, group, "harmonic", imported.harmonic);
  imported.harmonic.sum_rule = harmonic_sum_rule_error(crystal);
  if (sum_rule) enforce_harmonic_sum_rule(crystal);
  if (settings.rotational_rules) {
    const double change = enforce_rotational_rules(crystal);
    const std::string message =
        fmt::format("the rotational sum rules change the harmonic constants by {:.2g}%", 100 * change);
    if (change > 0.01)
      reporter.warn(message + ", which can move the result: they hold only for a structure without stress");
    else
      reporter.note(message);
  }
  warn_of_defects(imported.harmonic, "harmonic", sum_rule ? "; the self-terms are corrected" : ": use --asr simple",
                  reporter);
}

template <int Order>
ForceTerms<Order> prepared_anharmonic(ForeignTerms<Order> foreign, const Structure& structure,
                                      const std::vector<SymmetryOperation>& group, const ImportSettings& settings,
                                      Defects& defects, Reporter& reporter) {
  constexpr std::string_view order = Order == 3 ? "third-order" : "fourth-order";
  const bool sum_rule = settings.sum_rule == ImportSettings::SumRule::full;
  defects.sum_rule = sum_rule_error(foreign.terms);
  ForceTerms<Order> terms = judged_average(std::move(foreign), structure, group, order, defects);
  if (sum_rule) terms = with_sum_rule(std::move(terms));
  warn_of_defects(defects, order, sum_rule ? "; the sum rule is enforced" : ": --asr full enforces the sum rule",
                  reporter);
  return terms;
}

void prepare_cubic(ForeignCrystal& foreign, const std::vector<SymmetryOperation>& group, const ImportSettings& settings,
                   Imported& imported, Reporter& reporter) {
  Crystal& crystal = imported.crystal;
  for (const ForceTerms<3>& error : std::exchange(foreign.cubic.errors, {}))
    imported.cubic_errors.push_back(
        permutation_average(spread(crystal.structure, foreign.cubic.supercell.value(), error)));
  crystal.cubic =
      prepared_anharmonic(std::move(foreign.cubic), crystal.structure, group, settings, imported.cubic, reporter);
}

/// It has no say in the symmetry, lest it change a result that does not use it.
void prepare_quartic(ForeignCrystal& foreign, const std::vector<SymmetryOperation>& group,
                     const ImportSettings& settings, Imported& imported, Reporter& reporter) {
  Crystal& crystal = imported.crystal;
  try {
    crystal.quartic =
        prepared_anharmonic(std::move(foreign.quartic), crystal.structure, group, settings, imported.quartic, reporter);
  } catch (const Error& error) {
    if (settings.needs_quartic) throw;
    reporter.warn(fmt::format("the fourth order is left out: {}", error.what()));
  }
}

/// Judges the rotational rule of one of the higher orders, and may impose it.
template <int Order>
void prepare_turning(const Structure& structure, ForceTerms<Order>& terms, const ForceTerms<Order - 1>& lower,
                     bool imposed, Defects& defects, Reporter& reporter) {
  if (terms.empty()) return;
  defects.turning = turning_error(structure, terms, lower);
  if (!imposed) return;
  terms = with_turning_rule(structure, std::move(terms), lower);
  reporter.note(fmt::format("imposed the rotational rule on the {} order, which now breaks it by {:.1e}",
                            Order == 3 ? "third" : "fourth", turning_error(structure, terms, lower)));
}

void prepare_turning(bool fitted, const ImportSettings& settings, Imported& imported, Reporter& reporter) {
  constexpr double harmless = 0.01;
  Crystal& crystal = imported.crystal;
  const bool layered = is_layered(crystal.structure), imposed = settings.turning_rule.value_or(fitted && layered);
  prepare_turning(crystal.structure, crystal.cubic, harmonic_within_cubic(crystal), imposed, imported.cubic, reporter);
  prepare_turning(crystal.structure, crystal.quartic, crystal.cubic, imposed, imported.quartic, reporter);
  if (const double error = imported.cubic.turning.value_or(0); layered && !imposed && error > harmless)
    reporter.warn(fmt::format(
        "this crystal is layered, and its third order breaks the rotational rule by {:.2g}%. Its flexural "
        "waves then scatter too much, which can lower the viscosity by tens of percent: --asr all imposes the rule",
        100 * error));
}

/// Warns where the atoms in `used` have other isotopes than the other code's input gives them.
void compare_isotopes(const SourceIsotopes& source, Structure theirs, const Structure& used, Reporter& reporter) {
  Reporter silent;
  const auto known = [](const Atom& atom) { return likely_element(atom).has_value(); };
  if (!std::all_of(theirs.atoms.begin(), theirs.atoms.end(), known)) return;
  apply_isotopes(source.choice, theirs, silent);
  for (int index = 0; index < used.size(); ++index) {
    const Atom &there = theirs.atoms[index], &here = used.atoms[index];
    // Tables of abundances differ by a few per cent in g.
    if (std::abs(there.mass_variance - here.mass_variance) > 0.05 * here.mass_variance + 1e-7 ||
        (!source.choice.masses.empty() && std::abs(there.mass / here.mass - 1) > 1e-3))
      return reporter.warn(fmt::format(
          "the isotopes in use are not those of {}: {} has the mass {:.5g} and the mass variance {:.3g} here, but "
          "{:.5g} and {:.3g} there. --isotopes source takes those",
          source.file, here.species, here.mass / dalton, here.mass_variance, there.mass / dalton, there.mass_variance));
  }
}

void set_isotopes(ForeignCrystal& foreign, const ImportSettings& settings, Reporter& reporter) {
  if (settings.source_isotopes && !foreign.isotopes)
    fail(
        "--isotopes source needs the input of a run for transport, and none of these files says what its isotopes "
        "were");
  const Structure given = foreign.structure;
  apply_isotopes(settings.source_isotopes ? foreign.isotopes.value().choice : settings.isotopes, foreign.structure,
                 reporter);
  check_structure(foreign.structure);
  if (foreign.isotopes && settings.for_transport)
    compare_isotopes(*foreign.isotopes, given, foreign.structure, reporter);
}

/// Moves the atoms to their symmetric places, and returns the group of those.
std::vector<SymmetryOperation> symmetrise(ForeignCrystal& foreign) {
  foreign.structure = symmetrised(foreign.structure, space_group(foreign.structure, foreign.symmetry_tolerance));
  return space_group(foreign.structure);
}

void reduce_to_primitive(ForeignCrystal& foreign, const ImportSettings& settings, Reporter& reporter) {
  if (primitive_matrix(foreign.structure, foreign.symmetry_tolerance).isIdentity()) return;
  const std::vector<SymmetryOperation> group = symmetrise(foreign);
  std::vector<SymmetryOperation> kept = kept_symmetry(foreign, group, settings.symmetry);
  const Matrix3 matrix = primitive_matrix(foreign.structure, kept);
  if (matrix.isIdentity()) return;
  const int atoms = foreign.structure.size();
  if (!settings.reduce)
    return reporter.warn(
        fmt::format("this cell is {:.0f} times the primitive one, so A, W, D and the viscosity will be wrong: give "
                    "--primitive auto",
                    1 / std::abs(matrix.determinant())));
  std::erase_if(kept, [](const SymmetryOperation& operation) { return !operation.rotation.isIdentity(); });
  warn_of_asymmetric_dipoles(foreign, kept, reporter);
  foreign = in_smaller_cell(std::move(foreign), matrix);
  std::vector<std::string> vectors;
  for (const auto column : matrix.colwise())
    vectors.push_back(fmt::format("({})", listed(Vector3((1e9 * column).array().round() / 1e9 + 0.0), ", ", "{:.4g}")));
  reporter.note(
      fmt::format("reduced the cell of {} atoms to the primitive one of {}, whose vectors are {} in the old ones",
                  atoms, foreign.structure.size(), listed(vectors)));
}

/// Returns the group that the constants have, and makes it the structure's.
std::vector<SymmetryOperation> settle_symmetry(ForeignCrystal& foreign, const ImportSettings& settings,
                                               Reporter& reporter) {
  const std::vector<SymmetryOperation> of_atoms = symmetrise(foreign);
  if (settings.symmetry == SymmetryChoice::automatic)
    judge_supercells(foreign, of_atoms, settings.for_transport, reporter);
  std::vector<SymmetryOperation> group = kept_symmetry(foreign, of_atoms, settings.symmetry);
  const Structure unlimited = std::exchange(foreign.structure, limited_to(foreign.structure, group));
  if (group.size() < of_atoms.size() && settings.symmetry == SymmetryChoice::automatic)
    reporter.warn(
        fmt::format("the structure has the space group {}, but the constants have only {}, and keep it. If nothing "
                    "such as magnetic order explains that, check the files, or give --symmetry structure",
                    space_group_name(unlimited), space_group_name(foreign.structure)));
  return group;
}

std::string defect_line(std::string_view order, std::size_t terms, const Defects& defects) {
  return fmt::format(
             "{}: {} terms, cutoff {:.3g} Å; breaks the sum rule by {:.1e}, permutations by {:.1e}, symmetry by {:.1e}",
             order, terms, defects.reach / angstrom, defects.sum_rule, defects.permutations, defects.symmetry) +
         (defects.turning ? fmt::format(", rotations by {:.1e}", *defects.turning) : "");
}

}  // namespace

Imported prepare_crystal(ForeignCrystal foreign, const ImportSettings& settings, Reporter& reporter) {
  if (settings.for_transport) refuse_wire(foreign.structure);
  // Isotopes can tell atoms apart, and so come first. But a list of mass variances may be for the primitive cell.
  const std::size_t variances = settings.isotopes.mass_variances.size();
  const bool for_this_cell = variances <= 1 || variances == foreign.structure.atoms.size();
  if (for_this_cell) set_isotopes(foreign, settings, reporter);
  if (settings.reduce || settings.for_transport) reduce_to_primitive(foreign, settings, reporter);
  if (!for_this_cell) set_isotopes(foreign, settings, reporter);
  const std::vector<SymmetryOperation> group = settle_symmetry(foreign, settings, reporter);
  Imported imported{{foreign.structure, {}, {}, {}}, space_group_name(foreign.structure), {}, {}};
  prepare_harmonic(foreign, group, settings, imported, reporter);
  if (!foreign.cubic.terms.empty() || foreign.cubic.supercell)
    prepare_cubic(foreign, group, settings, imported, reporter);
  if (!foreign.quartic.terms.empty() || foreign.quartic.supercell)
    prepare_quartic(foreign, group, settings, imported, reporter);
  prepare_turning(foreign.fitted, settings, imported, reporter);
  set_thickness(imported.crystal, settings, reporter);
  warn_if_unlike_a_solid(imported.crystal, reporter);
  return imported;
}

std::vector<std::string> import_report(const Imported& imported) {
  constexpr std::array schemes = {"", ", polar (Ewald sum)", ", polar (Wang's term)"};
  const Crystal& crystal = imported.crystal;
  std::vector<std::string> lines = {
      fmt::format("{}: {} atoms, space group {}{}", formula_of(crystal.structure), crystal.structure.size(),
                  imported.space_group, schemes.at(static_cast<int>(crystal.dipoles.scheme))),
      defect_line("harmonic", crystal.harmonic.size(), imported.harmonic)};
  if (!crystal.cubic.empty()) lines.push_back(defect_line("third order", crystal.cubic.size(), imported.cubic));
  if (!crystal.quartic.empty()) lines.push_back(defect_line("fourth order", crystal.quartic.size(), imported.quartic));
  return lines;
}

Table atom_table(const Structure& structure) {
  Table table{{"species", "x_m", "y_m", "z_m", "mass_Da", "mass_variance"}, {}};
  for (const Atom& atom : structure.atoms)
    table.rows.push_back(
        {atom.species, atom.position[0], atom.position[1], atom.position[2], atom.mass / dalton, atom.mass_variance});
  return table;
}

}  // namespace viscoheat
