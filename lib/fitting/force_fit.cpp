#include "fitting/force_fit.hpp"

#include <algorithm>
#include <span>

#include "algebra/linear_algebra.hpp"
#include "core/error.hpp"
#include "fitting/noise.hpp"

namespace viscoheat {
namespace {

/// The most multiplications for one order's forces of all supercells. A fit takes some hundreds of times that.
constexpr double max_multiplications = 2e11;

double root_mean_square(const Eigen::MatrixXd& forces) {
  return forces.norm() / std::sqrt(static_cast<double>(forces.size()));
}

/// The net force on a supercell is an error of the code that computed it, and no constants could give it.
void remove_drift(Eigen::MatrixXd& forces) {
  for (long column = 0; column < forces.cols(); ++column) {
    auto by_site = Eigen::Matrix3Xd::Map(&forces(0, column), 3, forces.rows() / 3);
    const Vector3 drift = by_site.rowwise().mean();
    by_site.colwise() -= drift;
  }
}

std::vector<ConstantSpace> spaces_for(const SiteTable& table, const FitSettings& settings, bool with_harmonic = true) {
  constexpr double rounding = 1.2345e-4 * angstrom;  // keeps a shell whole, and is on none itself
  const std::array<Reach, max_order> reaches = {
      Reach(), with_harmonic ? Reach() : Reach{-1},
      Reach{settings.cutoff.value_or(INFINITY) + rounding, settings.pair_cutoff + rounding},
      Reach{settings.quartic_cutoff + rounding}};
  std::vector<ConstantSpace> spaces;
  for (int order = settings.order > 2 || settings.residual_forces ? 1 : 2; order <= settings.order; ++order)
    spaces.emplace_back(table, order, reaches.at(order - 1));
  return spaces;
}

void check_work(const ConstantSpace& space, const Displacements& displacements) {
  const double multiplications = 2.0 * components_of(space.order()) *
                                 static_cast<double>(space.sorted_clusters().size() * displacements.steps().cols()) *
                                 space.table().supercell().repeats();
  if (!displacements.systematic() && multiplications > max_multiplications)
    fail("each step of the fit would take {:.2g} multiplications, and the limit is {:.2g}: give a shorter --cutoff",
         multiplications, max_multiplications);
}

/// The columns to fit, and a tenth to test that fit on. Opposite displacements tell the same, and so stay together.
std::array<std::vector<long>, 2> split_for_trial(const Eigen::MatrixXd& steps) {
  std::array<std::vector<long>, 2> parts;
  std::vector<long> kinds;  // the first column of each set of like ones
  for (long column = 0; column < steps.cols(); ++column) {
    const double square = steps.col(column).squaredNorm();
    const auto alike = [&](long other) {
      return std::abs(std::abs(steps(0, column)) - std::abs(steps(0, other))) <= 1e-6 * std::sqrt(square) &&
             std::abs(steps.col(column).dot(steps.col(other))) > 0.999 * square;
    };
    const long kind = std::find_if(kinds.begin(), kinds.end(), alike) - kinds.begin();
    if (kind == std::ssize(kinds)) kinds.push_back(column);
    parts.at(kind % 10 == 1 ? 1 : 0).push_back(column);
  }
  return parts;
}

/// The fit to a part of the supercells, with its test on the rest in `quality`. Nothing if that part does not fix it.
std::optional<Eigen::VectorXd> trial_fit(const LeastSquares& problem, const Displacements& all,
                                         const Eigen::MatrixXd& forces, long least_equations, FitQuality& quality) {
  const auto [seen, unseen] = split_for_trial(all.steps());
  if (unseen.empty() || std::ssize(seen) * forces.rows() < least_equations) return std::nullopt;
  const Displacements part(chosen_columns(all.steps(), seen)), rest(chosen_columns(all.steps(), unseen));
  if (!problem.is_fixed_by(part)) return std::nullopt;
  Eigen::VectorXd unknowns = problem.solve(part, chosen_columns(forces, seen), Eigen::VectorXd::Zero(problem.size()));
  quality.unseen = std::ssize(unseen);
  quality.unseen_misfit = root_mean_square(chosen_columns(forces, unseen) - problem.forces(rest, unknowns));
  return unknowns;
}

/// A fit takes up some of the noise, and so misses by less than that. On forces that it has not seen, it misses by more
/// in the same ratio.
double noise_over_misfit(const FitQuality& quality, const Eigen::MatrixXd& forces, long least_equations) {
  if (quality.unseen > 0 && quality.misfit > 0) return std::sqrt(quality.unseen_misfit / quality.misfit);
  const long equations = forces.size() - 3 * forces.cols();  // the net forces are gone
  return std::sqrt(static_cast<double>(equations) / static_cast<double>(std::max(1L, equations - least_equations)));
}

ForceFit constants_of(const LeastSquares& problem, const Eigen::VectorXd& unknowns) {
  return {problem.terms<2>(unknowns), problem.terms<3>(unknowns), problem.terms<4>(unknowns), {}, {}};
}

std::vector<ForceTerms<3>> cubic_errors(const LeastSquares& problem, std::span<const Eigen::VectorXd> draws) {
  std::vector<ForceTerms<3>> errors;
  for (const Eigen::VectorXd& draw : draws) errors.push_back(problem.terms<3>(draw));
  return errors;
}

/// The constants with draws of their error. If `may_drop`, the triplets that `unknowns` cannot tell from noise are
/// dropped, and the others are fitted again.
ForceFit fit_with_noise(const LeastSquares& problem, const Displacements& all, const Eigen::MatrixXd& forces,
                        const Eigen::VectorXd& unknowns, const Eigen::MatrixXd& noise, bool may_drop) {
  constexpr int draws_to_judge = 8, draws_to_return = 4;
  // To drop a smaller share would leave nearly all the noise, while the sum rule would strain the other constants.
  constexpr double least_dropped = 0.1;
  const std::vector<Eigen::VectorXd> draws =
      drawn_errors(problem, all, noise, may_drop ? draws_to_judge : draws_to_return);
  if (may_drop) {
    const std::vector<bool> orbits = orbits_above_noise(problem, 3, unknowns, draws);
    const LeastSquares kept = problem.with_only(3, orbits, all);
    const long dropped = problem.size() - kept.size();
    if (static_cast<double>(dropped) >= least_dropped * static_cast<double>(problem.space(3).parameter_count())) {
      ForceFit fit = constants_of(kept, kept.solve(all, forces, Eigen::VectorXd::Zero(kept.size())));
      const LeastSquares doubtful = problem.with_only(3, with_doubtful_orbits(problem.space(3), orbits), all);
      fit.cubic_errors = cubic_errors(doubtful, drawn_errors(doubtful, all, noise, draws_to_return));
      fit.quality.lost_in_noise = dropped;
      return fit;
    }
  }
  ForceFit fit = constants_of(problem, unknowns);
  fit.cubic_errors = cubic_errors(problem, std::span(draws).first(draws_to_return));
  return fit;
}

}  // namespace

std::array<long, max_order> constants_to_fit(const Structure& structure, Supercell supercell,
                                             const FitSettings& settings) {
  const SiteTable table(structure, std::move(supercell), settings.symmetry_tolerance);
  std::array<long, max_order> counts = {};
  for (const ConstantSpace& space : spaces_for(table, settings)) counts.at(space.order() - 1) = space.parameter_count();
  return counts;
}

Eigen::MatrixXd harmonic_forces(const ForceTerms<2>& harmonic, const ForceSet& set) {
  const SiteNumbers number_of(set.supercell);
  Eigen::MatrixXd stiffness = Eigen::MatrixXd::Zero(set.forces.rows(), set.forces.rows());
  for (long row = 0; const Site& site : set.supercell.sites) {
    for (const auto& [legs, value] : harmonic)
      if (legs[0].atom == site.atom)
        stiffness.block<3, 3>(row, 3 * number_of({legs[1].atom, site.cell + legs[1].cell})) += value;
    row += 3;
  }
  Eigen::MatrixXd forces = -product(stiffness, set.displacements);
  remove_drift(forces);
  return forces;
}

double misfit_of_free_fit(const Structure& structure, ForceSet set, const FitSettings& settings, Reporter& reporter) {
  const SiteTable table(structure, std::move(set.supercell), settings.symmetry_tolerance);
  const Displacements all(std::move(set.displacements));
  remove_drift(set.forces);
  const LeastSquares problem(spaces_for(table, settings), all, reporter);
  return root_mean_square(set.forces -
                          problem.forces(all, problem.solve(all, set.forces, Eigen::VectorXd::Zero(problem.size()))));
}

ForceFit fit_forces(const Structure& structure, ForceSet set, const FitSettings& settings, Reporter& reporter) {
  const SiteTable table(structure, std::move(set.supercell), settings.symmetry_tolerance);
  const Displacements all(std::move(set.displacements), std::move(set.weights));
  remove_drift(set.forces);
  std::vector<ConstantSpace> spaces = spaces_for(table, settings, set.harmonic_forces.size() == 0);
  for (const ConstantSpace& space : spaces) check_work(space, all);
  FitQuality quality{.force = root_mean_square(set.forces)};
  if (set.harmonic_forces.size() > 0) set.forces -= set.harmonic_forces;
  set.forces = all.weighted(std::move(set.forces));
  long least_equations = 0;
  for (const ConstantSpace& space : spaces) {
    quality.parameters += space.parameter_count();
    least_equations += std::max(0L, space.parameter_count() - space.sum_rule_count());
  }
  const auto refuse = [&] {
    fail(
        "its {} displaced supercells do not fix the {} constants that symmetry leaves free. They are too few, or too "
        "much alike: add others{}",
        set.forces.cols(), quality.parameters,
        settings.order > 2 ? ", or keep only near triplets with a --cutoff such as 0.4nm" : "");
  };
  if (set.forces.size() < least_equations) refuse();

  const LeastSquares problem(std::move(spaces), all, reporter);
  // Systematic displacements are chosen so that none can be spared.
  const auto trial = all.systematic() ? std::nullopt : trial_fit(problem, all, set.forces, least_equations, quality);
  if (!trial && !problem.is_fixed_by(all)) refuse();
  quality.barely_fixed = !trial && !all.systematic() && set.forces.size() < 2 * quality.parameters;
  const Eigen::VectorXd unknowns =
      problem.solve(all, set.forces, trial.value_or(Eigen::VectorXd::Zero(problem.size())));
  const Eigen::MatrixXd misfit = set.forces - problem.forces(all, unknowns);
  quality.misfit = root_mean_square(misfit);
  column_norms(misfit).maxCoeff(&quality.worst);

  const Eigen::MatrixXd noise = noise_over_misfit(quality, set.forces, least_equations) * misfit;
  quality.noise = root_mean_square(noise);

  if (settings.order > 2)
    quality.cubic_force = root_mean_square(all.forces(problem.space(3), problem.values(unknowns, 3)));
  // Noise of this share of the third order's forces would move silicon's κ by 0.02%.
  constexpr double harmless = 1e-4;
  ForceFit fit = quality.cubic_force > 0 && quality.noise > harmless * quality.cubic_force
                     ? fit_with_noise(problem, all, set.forces, unknowns, noise, !settings.cutoff)
                     : constants_of(problem, unknowns);
  quality.lost_in_noise = fit.quality.lost_in_noise;
  fit.quality = quality;
  return fit;
}

}  // namespace viscoheat
