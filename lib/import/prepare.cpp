#include "import/prepare.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "crystal/averaging.hpp"
#include "crystal/sum_rules.hpp"
#include "import/long_range.hpp"

namespace viscoheat {
namespace {

/// Lattice terms averaged over the group and the permutations. `defects` gets how much that removes.
template <typename Term>
std::vector<Term> judged_average(ForeignTerms<Term> foreign, const Structure& structure,
                                 const std::vector<SymmetryOperation>& group, std::string_view order,
                                 Defects& defects) {
  constexpr double least_kept = 0.75;  // of the squared norm; coarse real runs keep 90%, mismatched ones half or less
  if (squared_norm(foreign.terms) == 0) fail("the {} force constants are all zero", order);
  defects.permutations = permutation_error(foreign.terms, foreign.supercell);
  std::vector<Term> terms =
      foreign.supercell ? spread(structure, *foreign.supercell, foreign.terms) : std::move(foreign.terms);
  defects.reach = reach_of(structure, terms);
  const double given = squared_norm(terms);
  terms = group_average(terms, group);
  const double kept = squared_norm(terms) / given;
  defects.symmetry = std::sqrt(std::max(0.0, 1 - kept));
  if (kept < least_kept)
    fail(
        "the {} force constants do not belong to this structure: the space-group average keeps only {:.0f}% of their "
        "squared norm. Check that all files have the same cell, axes and order of atoms",
        order, 100 * kept);
  if (const double unchanged = 1 - std::pow(defects.permutations, 2); unchanged < least_kept)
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
    reporter.warn(fmt::format("the {} constants break {}, which can move the result{}", order,
                              fmt::join(broken, " and "), defects.sum_rule > harmless ? sum_rule_remedy : ""));
}

void set_thickness(Crystal& crystal, double thickness, Reporter& reporter) {
  const Vacuum vacuum = widest_vacuum(crystal.structure);
  if (thickness > 0 && vacuum.gap < 4.5 * angstrom)
    fail("--thickness is for a layer in a box of vacuum, but the widest gap in this crystal is {:.3g} Å",
         vacuum.gap / angstrom);
  if (thickness > vacuum.period)
    fail("the thickness is more than the height of the box, {:.4g} Å", vacuum.period / angstrom);
  if (thickness == 0 && vacuum.gap > 6 * angstrom)
    reporter.warn(
        fmt::format("the cell has {:.3g} Å of vacuum, which results will count as volume: give the layer's --thickness",
                    vacuum.gap / angstrom));
  if (vacuum.gap > 6 * angstrom && crystal.dipoles.scheme != Dipoles::Scheme::none)
    reporter.warn(
        "the dipole term of a three-dimensional crystal is used for this layer; constants made with loto_2d do not "
        "suit it");
  crystal.thickness = thickness;
}

void prepare_harmonic(ForeignCrystal& foreign, const std::vector<SymmetryOperation>& group,
                      const ImportSettings& settings, Imported& imported, Reporter& reporter) {
  Crystal& crystal = imported.crystal;
  const bool sum_rule = settings.sum_rule != ImportSettings::SumRule::none;
  separate_long_range(foreign, group, sum_rule);
  crystal.dipoles = foreign.dipoles;
  crystal.harmonic =
      judged_average(std::move(foreign.harmonic), crystal.structure, group, "harmonic", imported.harmonic);
  imported.harmonic.sum_rule = harmonic_sum_rule_error(crystal);
  if (sum_rule) enforce_harmonic_sum_rule(crystal);
  warn_of_defects(imported.harmonic, "harmonic", sum_rule ? "; the self-terms are corrected" : ": use --asr simple",
                  reporter);
}

void prepare_cubic(ForeignCrystal& foreign, const std::vector<SymmetryOperation>& group, const ImportSettings& settings,
                   Imported& imported, Reporter& reporter) {
  Crystal& crystal = imported.crystal;
  const bool sum_rule = settings.sum_rule == ImportSettings::SumRule::full;
  imported.cubic.sum_rule = cubic_sum_rule_error(foreign.cubic.terms);
  crystal.cubic = judged_average(std::move(foreign.cubic), crystal.structure, group, "third-order", imported.cubic);
  if (sum_rule) crystal.cubic = with_cubic_sum_rule(std::move(crystal.cubic));
  warn_of_defects(imported.cubic, "third-order",
                  sum_rule ? "; the sum rule is enforced" : ": --asr full enforces the sum rule", reporter);
}

std::string defect_line(std::string_view order, std::size_t terms, const Defects& defects) {
  return fmt::format(
      "{}: {} terms, cutoff {:.3g} Å; breaks the sum rule by {:.1e}, permutations by {:.1e}, symmetry by {:.1e}", order,
      terms, defects.reach / angstrom, defects.sum_rule, defects.permutations, defects.symmetry);
}

}  // namespace

Imported prepare_crystal(ForeignCrystal foreign, const ImportSettings& settings, Reporter& reporter) {
  // Forces do not know of isotopes, so the group is found before those are set.
  foreign.structure = symmetrised(foreign.structure, space_group(foreign.structure, settings.symmetry_tolerance));
  const std::vector<SymmetryOperation> group = space_group(foreign.structure);
  Imported imported{{foreign.structure, {}, {}, {}}, space_group_name(foreign.structure), {}, {}};
  apply_isotopes(settings.isotopes, imported.crystal.structure, reporter);
  check_structure(imported.crystal.structure);
  prepare_harmonic(foreign, group, settings, imported, reporter);
  if (!foreign.cubic.terms.empty() || foreign.cubic.supercell)
    prepare_cubic(foreign, group, settings, imported, reporter);
  set_thickness(imported.crystal, settings.thickness, reporter);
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
