#include "fitting/force_fit.hpp"

#include <algorithm>
#include <span>

#include "algebra/linear_algebra.hpp"
#include "core/error.hpp"
#include "fitting/noise.hpp"

namespace viscoheat {
namespace {

/// The most multiplications for the third-order forces of all supercells. A fit takes some hundreds of times that.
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

std::vector<ConstantSpace> spaces_for(const SiteTable& table, const FitSettings& settings) {
  if (settings.order == 2 && !settings.residual_forces) return {ConstantSpace(table, 2, {})};
  constexpr double rounding = 1.2345e-4 * angstrom;  // keeps a shell whole, and is on none itself
  std::vector<ConstantSpace> spaces;
  for (const int order : {1, 2}) spaces.emplace_back(table, order, Reach());
  if (settings.order == 2) return spaces;
  spaces.emplace_back(table, 3, Reach{settings.cutoff.value_or(INFINITY) + rounding, settings.pair_cutoff + rounding});
  return spaces;
}

void check_work(const ConstantSpace& cubic, const Displacements& displacements) {
  const double multiplications =
      static_cast<double>(cubic.value_count() * displacements.steps().cols()) * cubic.table().supercell().repeats();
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

std::vector<HarmonicTerm> fitted_harmonic(const ConstantSpace& space, const Eigen::VectorXd& values) {
  const SiteTable& table = space.table();
  std::vector<HarmonicTerm> terms;
  for (int atom = 0; atom < table.atoms(); ++atom)
    for (int site = 0; site < table.size(); ++site) {
      const ConstantSpace::Block& block = space.block(atom);
      HarmonicTerm term{atom, table.atom_of(site), table.supercell().sites[site].cell, {}};
      for (int a = 0; a < 3; ++a)
        term.value.row(a) = Vector3::Map(&values[block.start + a * block.stride + 3L * block.slots[site]]);
      terms.push_back(term);
    }
  return terms;
}

std::vector<CubicTerm> fitted_cubic(const ConstantSpace& space, const Eigen::VectorXd& values) {
  const std::vector<Supercell::Site>& sites = space.table().supercell().sites;
  std::vector<CubicTerm> terms;
  for (int atom = 0; atom < space.table().atoms(); ++atom) {
    const ConstantSpace::Block& block = space.block(atom);
    for (std::size_t j = 0; j < sites.size(); ++j)
      for (std::size_t k = 0; k < sites.size() && block.slots[j] >= 0; ++k) {
        if (block.slots[k] < 0) continue;
        CubicTerm term{{atom, sites[j].atom, sites[k].atom}, sites[j].cell, sites[k].cell, {}};
        for (int n = 0; n < 27; ++n)
          term.value.at(n) = values[block.start + n / 9 * block.stride +
                                    (3 * block.slots[j] + n / 3 % 3) * block.width + 3L * block.slots[k] + n % 3];
        if (!as_vector(term.value).isZero(0)) terms.push_back(term);
      }
  }
  return terms;
}

/// A fit takes up some of the noise, and so misses by less than that. On forces that it has not seen, it misses by more
/// in the same ratio.
double noise_over_misfit(const FitQuality& quality, const Eigen::MatrixXd& forces, long least_equations) {
  if (quality.unseen > 0 && quality.misfit > 0) return std::sqrt(quality.unseen_misfit / quality.misfit);
  const long equations = forces.size() - 3 * forces.cols();  // the net forces are gone
  return std::sqrt(static_cast<double>(equations) / static_cast<double>(std::max(1L, equations - least_equations)));
}

ForceFit constants_of(const LeastSquares& problem, const Eigen::VectorXd& unknowns, int order) {
  ForceFit fit{fitted_harmonic(problem.space(2), problem.values(unknowns, 2)), {}, {}, {}};
  if (order == 3) fit.cubic = fitted_cubic(problem.space(3), problem.values(unknowns, 3));
  return fit;
}

std::vector<std::vector<CubicTerm>> cubic_errors(const LeastSquares& problem, std::span<const Eigen::VectorXd> draws) {
  std::vector<std::vector<CubicTerm>> errors;
  for (const Eigen::VectorXd& draw : draws) errors.push_back(fitted_cubic(problem.space(3), problem.values(draw, 3)));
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
    const LeastSquares kept = problem.with_only(orbits, all);
    const long dropped = problem.size() - kept.size();
    if (static_cast<double>(dropped) >= least_dropped * static_cast<double>(problem.space(3).parameter_count())) {
      ForceFit fit = constants_of(kept, kept.solve(all, forces, Eigen::VectorXd::Zero(kept.size())), 3);
      const LeastSquares doubtful = problem.with_only(with_doubtful_orbits(problem.space(3), orbits), all);
      fit.cubic_errors = cubic_errors(doubtful, drawn_errors(doubtful, all, noise, draws_to_return));
      fit.quality.lost_in_noise = dropped;
      return fit;
    }
  }
  ForceFit fit = constants_of(problem, unknowns, 3);
  fit.cubic_errors = cubic_errors(problem, std::span(draws).first(draws_to_return));
  return fit;
}

}  // namespace

ForceFit fit_forces(const Structure& structure, ForceSet set, const FitSettings& settings, Reporter& reporter) {
  const SiteTable table(structure, std::move(set.supercell), settings.symmetry_tolerance);
  const Displacements all(std::move(set.displacements), std::move(set.weights));
  remove_drift(set.forces);
  std::vector<ConstantSpace> spaces = spaces_for(table, settings);
  if (settings.order == 3) check_work(spaces.back(), all);
  FitQuality quality{.force = root_mean_square(set.forces)};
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
        settings.order == 3 ? ", or keep only near triplets with a --cutoff such as 0.4nm" : "");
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

  if (settings.order == 3)
    quality.cubic_force = root_mean_square(all.forces(problem.space(3), problem.values(unknowns, 3)));
  // Noise of this share of the third order's forces would move silicon's κ by 0.02%.
  constexpr double harmless = 1e-4;
  ForceFit fit = quality.cubic_force > 0 && quality.noise > harmless * quality.cubic_force
                     ? fit_with_noise(problem, all, set.forces, unknowns, noise, !settings.cutoff)
                     : constants_of(problem, unknowns, settings.order);
  quality.lost_in_noise = fit.quality.lost_in_noise;
  fit.quality = quality;
  return fit;
}

}  // namespace viscoheat
