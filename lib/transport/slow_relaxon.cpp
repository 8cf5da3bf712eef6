#include "transport/slow_relaxon.hpp"

#include "text/quantity.hpp"

namespace viscoheat {
namespace {

struct SlowRelaxon {
  double excess = 0;  // its part of the viscosity over the single-mode value
  double share = 0, lifetime = 0, temperature = 0;
  int component = 0;  // 3i + j, of μⁱʲⁱʲ
};

/// Replaces `worst` by any relaxon that holds most of a component and has a larger excess.
void find_slow_relaxon(const Spectrum& spectrum, const Tensor4& single_mode, SlowRelaxon& worst) {
  const Tensor4 total = asymmetric_viscosity(spectrum);
  for (int component = 0; component < 9; ++component) {
    const double whole = total.pairs(component, component);
    if (!(whole > 1e-6 * total.pairs.maxCoeff())) continue;
    const int i = component / 3, j = component % 3;
    double part = 0, lifetime = 0;
    for (const Relaxon& relaxon : spectrum.relaxons) {
      if (std::abs(relaxon.lifetime - lifetime) > 1e-6 * lifetime) part = 0;
      lifetime = relaxon.lifetime;
      part += spectrum.specific_momentum(i, i) * lifetime * std::pow(relaxon.momentum_velocity(i, j), 2);
      const double excess = part / single_mode.pairs(component, component);
      if (part > whole / 2 && excess > worst.excess)
        worst = {excess, part / whole, lifetime, spectrum.temperature, component};
    }
  }
}

}  // namespace

void warn_of_slow_relaxon(const Relaxons& relaxons, const std::vector<Material>& materials, Reporter& reporter) {
  constexpr double least_excess = 2;
  SlowRelaxon worst;
  for (std::size_t n = 0; n < materials.size(); ++n)
    find_slow_relaxon(relaxons.spectra[n], materials[n].viscosity_sma, worst);
  if (worst.excess < least_excess) return;
  reporter.warn(fmt::format(
      "at {0:g} K one slow relaxon, which lives for {1}, holds {2:.0f}% of the viscosity {3}{4}{3}{4}. Any scattering "
      "that is left out would lower it: scatter-diag adds four phonons with --four-phonons or --rates, and defects or "
      "electrons with --rate-formula",
      worst.temperature, with_prefix(worst.lifetime, "s"), 100 * worst.share, "xyz"[worst.component / 3],
      "xyz"[worst.component % 3]));
}

}  // namespace viscoheat
