#include "import/judge/fit_report.hpp"

#include "core/error.hpp"

namespace viscoheat {

void report_fit(const std::string& file, const FitQuality& quality, const FitSettings& settings,
                const std::vector<std::string>& names, Reporter& reporter) {
  // phono3py's examples miss under 2% of their forces, and under a third of the third order's part.
  constexpr double foreign = 0.5, doubtful = 0.15, doubtful_for_cubic = 0.5;
  if (!(quality.misfit < foreign * quality.force))
    fail(
        "the best constants miss {:.0f}% of its forces, so those do not belong to these displacements and this "
        "structure. Check the order of the supercells and of their atoms",
        100 * quality.misfit / quality.force);
  const bool cubic = quality.cubic_force > 0;
  const double misfit = quality.unseen > 0 ? quality.unseen_misfit : quality.misfit;
  std::string missed = fmt::format("{:.2g}% of the forces", 100 * misfit / quality.force);
  if (cubic) missed += fmt::format(", which is {:.0f}% of the third order's part", 100 * misfit / quality.cubic_force);
  const std::string pairs = std::isfinite(settings.pair_cutoff)
                                ? fmt::format(" with pairs nearer than {:.3g} Å", settings.pair_cutoff / angstrom)
                                : "";
  reporter.note(fmt::format("fitted {} {}constants to {} supercell{} of {}{}; {} misses {}", quality.parameters,
                            settings.order == 2 ? "harmonic " : "", names.size(), names.size() == 1 ? "" : "s", file,
                            pairs,
                            quality.unseen > 0 ? fmt::format("on {} that it has not seen, a fit", quality.unseen)
                                               : "none could be spared for a test, and the fit",
                            missed));
  if (quality.lost_in_noise > 0)
    reporter.note(
        fmt::format("dropped {} of the constants, which cannot be told from the forces' noise of {:.2g} meV/Å",
                    quality.lost_in_noise, 1000 * quality.noise * angstrom / electronvolt));
  if (misfit > doubtful * quality.force || (cubic && misfit > doubtful_for_cubic * quality.cubic_force))
    reporter.warn(fmt::format(
        "the fit to {} misses {}, so its constants are in doubt. Supercell {} is met worst. The forces may "
        "be noisy or for another order of atoms, the displacements too few or too large, or a cutoff too short",
        file, missed, names.at(quality.worst)));
  if (quality.barely_fixed)
    reporter.warn(
        fmt::format("the supercells of {} barely fix the constants, which take up the noise of the forces "
                    "unseen: add more{}",
                    file, cubic ? ", or give a --cutoff" : ""));
}

void take_anharmonic(ForceFit fit, const Matrix3i& supercell, const Sources& sources, ForeignCrystal& crystal) {
  if (fit.cubic.empty() && sources.wants_fit)
    fail("{}: symmetry leaves no third order {}", forces_name(sources),
         sources.cutoff ? "within this --cutoff" : "in so small a supercell");
  if (fit.quartic.empty() && sources.wants_fit && sources.quartic_cutoff)
    fail("{}: no two atoms are within this --cutoff4, so there is no fourth order", forces_name(sources));
  crystal.cubic = {std::move(fit.cubic), supercell, false, std::move(fit.cubic_errors)};
  if (!fit.quartic.empty()) crystal.quartic = {std::move(fit.quartic), supercell};
  crystal.fitted = true;
}

}  // namespace viscoheat
