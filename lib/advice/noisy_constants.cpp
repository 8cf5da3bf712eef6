// One pilot is run with the constants, and one with each error added. They find the same processes, so that the
// difference of their rates has little noise of its own.
#include "advice/noisy_constants.hpp"

#include "core/error.hpp"
#include "monte_carlo/processes/typical_rates.hpp"
#include "phonon/laue_group.hpp"

namespace viscoheat {
namespace {

/// The rates of the pilot's modes over the typical ones, summed with each mode's part in κ along each axis.
Eigen::Array3d weighted_rates(const Importance& importance, const Pilot& pilot, const TypicalRates& typical) {
  Eigen::Array3d sum = Eigen::Array3d::Zero();
  for (const Pilot::Mode& mode : pilot.modes) {
    const double lifetime = 1 / typical(mode.frequency, mode.wavevector, mode.velocity).linewidth[0];
    sum += mode.weight * std::pow(importance.fluctuations(mode.frequency)[0] * lifetime, 2) * mode.tally.whole[0] *
           importance.carried(mode.frequency, mode.wavevector, mode.velocity).head<3>();
  }
  return sum;
}

}  // namespace

double scattering_error(const Crystal& crystal, const std::vector<ForceTerms<3>>& errors) {
  constexpr double temperature = 300;  // K
  constexpr long count = 64;
  CrystalTables tables(crystal, rotations_of(laue_group(space_group(crystal.structure), Vector3i::Ones())), temperature,
                       temperature);
  const std::vector<PointToSample> points = drawn_points(tables, {}, tables.densities.crowded, {1}, 0, count);
  const Pilot pilot(tables, points);
  const TypicalRates typical(tables.importance, pilot);
  const Eigen::Array3d rates = weighted_rates(tables.importance, pilot, typical);
  Eigen::Array3d squares = Eigen::Array3d::Zero();
  for (const ForceTerms<3>& error : errors) {
    Crystal changed = crystal;
    changed.cubic.insert(changed.cubic.end(), error.begin(), error.end());
    tables.layout = CubicLayout(changed);
    squares += (rates / weighted_rates(tables.importance, Pilot(tables, points), typical) - 1).square();
  }
  return std::sqrt(squares.maxCoeff() / static_cast<double>(errors.size()));
}

void report_noisy_constants(const Crystal& crystal, const std::vector<ForceTerms<3>>& errors, Reporter& reporter) {
  constexpr double much = 0.1;
  if (errors.empty()) return;
  try {
    const double change = scattering_error(crystal, errors);
    const std::string message = fmt::format(
        "the noise of the forces leaves the scattering, and so κ, uncertain by about {:.1f}%", 100 * change);
    if (change < much) return reporter.note(message);
    reporter.warn(message +
                  ". No later estimate of error counts this. Converge the forces more tightly, displace the atoms "
                  "further, or add supercells");
  } catch (const Error& error) {
    reporter.warn(fmt::format("what the noise of the forces does to the scattering is not known: {}", error.what()));
  }
}

}  // namespace viscoheat
