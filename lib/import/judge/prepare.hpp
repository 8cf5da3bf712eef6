// From another code's constants to a Crystal: judged, averaged, and with the sum rules applied.
#pragma once

#include "crystal/crystal.hpp"
#include "import/judge/kept_symmetry.hpp"
#include "text/table.hpp"

namespace viscoheat {

struct ImportSettings {
  enum class SumRule { none, simple, full };

  SumRule sum_rule = SumRule::simple;
  IsotopeChoice isotopes = {};
  double thickness = 0;  // m; 0 for a bulk crystal
  SymmetryChoice symmetry = SymmetryChoice::automatic;
  bool rotational_rules = false;
  /// Whether the higher orders get their rotational rule. If that is not said, those of a layered crystal's fit do.
  std::optional<bool> turning_rule = {};
  bool source_isotopes = false;  // take the other code's in place of `isotopes`
  bool reduce = true;            // to the primitive cell
  bool needs_quartic = false;    // if not, a fourth order that does not belong is left out, with a warning
  bool for_transport = true;     // if not, only frequencies are wanted, and what cannot move those is not judged
};

/// How far the constants of one order are from each rule, as shares of their norm.
struct Defects {
  double reach = 0;  // m
  double sum_rule = 0, permutations = 0, symmetry = 0;
  std::optional<double> turning = {};  // of a higher order, as `turning_error` has it
};

struct Imported {
  Crystal crystal;
  std::string space_group;
  Defects harmonic, cubic;
  std::vector<ForceTerms<3>> cubic_errors = {};  // of fitted constants: draws of their error
  Defects quartic = {};
};

/// Warns of defects that can move the result, and fails if the constants do not belong to the structure.
Imported prepare_crystal(ForeignCrystal foreign, const ImportSettings& settings, Reporter& reporter);

/// The space group, the cutoffs and the defects, a line each.
std::vector<std::string> import_report(const Imported& imported);

/// A row for each atom.
Table atom_table(const Structure& structure);

}  // namespace viscoheat
