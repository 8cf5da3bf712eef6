#include "monte_carlo/processes/pilot.hpp"

#include "core/parallel.hpp"

namespace viscoheat {
namespace {

Importance::Friction friction_of(const Importance& importance, const IrreduciblePoint& modes, int band,
                                 const std::vector<SampledProcess>& processes, long partners) {
  const double frequency = modes.frequency[band], speed = modes.velocity.col(band).norm();
  const AtAnchors fluctuation = importance.fluctuations(frequency);
  Importance::Friction sum = Importance::Friction::Zero();
  for (const SampledProcess& process : processes)
    if (process.kind != ProcessKind::normal)
      sum += importance.friction(
          process.share(frequency, speed) * rates_of(importance, process, frequency, fluctuation), *process.lost);
  return sum / static_cast<double>(partners);
}

}  // namespace

AtAnchors rates_of(const Importance& importance, const SampledProcess& process, double frequency,
                   const AtAnchors& fluctuation) {
  if (process.kind == ProcessKind::isotope) return AtAnchors::Constant(process.rate);
  return process.rate * importance.fluctuations(std::abs(process.frequency2)) / fluctuation *
         importance.fluctuations(std::abs(process.frequency3(frequency)));
}

Tally::Tally(const Importance& importance, const PointToSample& point, int band,
             const std::vector<SampledProcess>& processes, long partners)
    : whole(point.added[band]), resistive(point.added[band]) {
  const double frequency = point.modes.frequency[band];
  const AtAnchors fluctuation = importance.fluctuations(frequency);
  for (const SampledProcess& process : processes) {
    const AtAnchors rates = rates_of(importance, process, frequency, fluctuation) / static_cast<double>(partners);
    whole += rates;
    variance += rates.square();
    if (process.kind == ProcessKind::normal) continue;
    resistive += rates;
    resistive_variance += rates.square();
  }
}

Pilot::Pilot(const CrystalTables& tables, std::vector<PointToSample> given)
    : points(std::move(given)),
      partners(Partners::period * std::clamp(500 / tables.dynamics.bands, 8, 64)),
      tallies(points.size()),
      frictions(points.size()) {
  const int bands = tables.dynamics.bands;
  constexpr long slices = 8;
  parallel_for(slices, [&](long slice) {
    ProcessFinder finder(tables);
    for (std::size_t n = slice; n < points.size(); n += slices) {
      ProcessesByBand processes(bands);
      finder.set_point(points[n].modes);
      finder.find(points[n].key, 0, std::vector<long>(bands, partners), processes);
      for (int band = 0; band < bands; ++band) {
        tallies[n].emplace_back(tables.importance, points[n], band, processes[band], partners);
        frictions[n].push_back(friction_of(tables.importance, points[n].modes, band, processes[band], partners));
      }
    }
  });
}

}  // namespace viscoheat
