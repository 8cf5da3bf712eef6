// Force constants from the forces in displaced supercells, by one least-squares fit under the space group, the
// permutations and the sum rule. The displacements may be systematic or random.
#pragma once

#include <optional>

#include "core/reporter.hpp"
#include "crystal/force_constants.hpp"
#include "fitting/displacements.hpp"

namespace viscoheat {

/// The matrices have three rows for each site, and a column for each displaced supercell.
struct ForceSet {
  Supercell supercell;
  Eigen::MatrixXd displacements;         // m
  Eigen::MatrixXd forces;                // N
  ForceWeights weights = {};             // only for systematic displacements
  Eigen::MatrixXd harmonic_forces = {};  // if these are known, the fit has no harmonic constants
};

struct FitSettings {
  int order = 3;  // the highest, from 2 to `max_order`
  /// No two atoms of a triplet are further apart, in m. Without it, those triplets are kept that stand out of the
  /// noise.
  std::optional<double> cutoff = {};
  double quartic_cutoff = INFINITY;             // no two atoms of a quadruplet are further apart, m
  double pair_cutoff = INFINITY;                // pairs were displaced up to this distance, so a triplet has one, m
  double symmetry_tolerance = 1e-3 * angstrom;  // m
  bool residual_forces = true;                  // whether a harmonic fit allows for forces on undisplaced atoms
};

/// The sizes of forces are root mean squares of their components, in N.
struct FitQuality {
  long parameters = 0;                // before the sum rule
  long lost_in_noise = 0;             // of those, how many were dropped
  double noise = 0;                   // of the forces, with what higher orders add to them
  double force = 0, cubic_force = 0;  // as given, and the third order's part
  double misfit = 0;                  // of all supercells
  long worst = 0;                     // the column that is met worst
  long unseen = 0;                    // how many supercells a trial fit left out, if enough were left to fix it
  double unseen_misfit = 0;           // of those, by that fit
  bool barely_fixed = false;          // random displacements, of which none could be spared
};

/// The constants are periodic in the supercell. The harmonic ones have every pair of it.
struct ForceFit {
  ForceTerms<2> harmonic;
  ForceTerms<3> cubic;
  ForceTerms<4> quartic;
  std::vector<ForceTerms<3>> cubic_errors;  // draws of what the noise of the forces leaves of error in them
  FitQuality quality;
};

/// How many numbers symmetry leaves free in each order from 1 on, before the sum rule.
std::array<long, max_order> constants_to_fit(const Structure& structure, Supercell supercell,
                                             const FitSettings& settings);

/// What harmonic constants that are periodic in the set's supercell make of its displacements.
Eigen::MatrixXd harmonic_forces(const ForceTerms<2>& harmonic, const ForceSet& set);

/// The `misfit` of a fit of all orders and with no weights. It is found far sooner than the whole fit.
double misfit_of_free_fit(const Structure& structure, ForceSet set, const FitSettings& settings, Reporter& reporter);

/// Fails unless the displacements fix the constants. Beside the third order it fits the forces on the undisplaced
/// atoms, which would else pass for third order where a structure is not quite relaxed.
ForceFit fit_forces(const Structure& structure, ForceSet set, const FitSettings& settings, Reporter& reporter);

}  // namespace viscoheat
