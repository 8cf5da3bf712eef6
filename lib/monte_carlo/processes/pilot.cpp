#include "monte_carlo/processes/pilot.hpp"

#include "core/parallel.hpp"

namespace viscoheat {
namespace {

Importance::Friction friction_of(const Importance& importance, const Leg& mode, const ProcessList& list,
                                 long partners) {
  const AtAnchors own = importance.fluctuations(mode.frequency);
  Importance::Friction sum = Importance::Friction::Zero();
  for (const SampledProcess& process : processes_in(list))
    if (process.kind != ProcessKind::normal)
      sum += importance.friction(process.share(mode) * rates_of(importance, process, mode, own), process.lost());
  return sum / static_cast<double>(partners);
}

}  // namespace

AtAnchors rates_of(const Importance& importance, const SampledProcess& process, const Leg& first,
                   const AtAnchors& own) {
  return process.linewidth(first, own, [&](double frequency) { return importance.fluctuations(frequency); });
}

Tally tally_of(const Importance& importance, const ModeToSample& mode, const ProcessList& list, long partners) {
  const AtAnchors own = importance.fluctuations(mode.frequency);
  Tally tally{mode.added, mode.added};
  for (const SampledProcess& process : processes_in(list)) {
    const AtAnchors rates = rates_of(importance, process, mode, own) / static_cast<double>(partners);
    tally.whole += rates;
    tally.variance += rates.square();
    if (process.kind == ProcessKind::normal) continue;
    tally.resistive += rates;
    tally.resistive_variance += rates.square();
  }
  return tally;
}

Pilot::Pilot(const CrystalTables& tables, const std::vector<PointToSample>& points)
    : partners(Partners::period * std::clamp(500 / tables.dynamics.bands, 8, 64)),
      modes(points.size() * tables.dynamics.bands) {
  const int bands = tables.dynamics.bands;
  constexpr long slices = 8;
  parallel_for(slices, [&](long slice) {
    ProcessFinder finder(tables);
    for (std::size_t n = slice; n < points.size(); n += slices) {
      ProcessesByBand processes(bands);
      finder.set_point(points[n].point);
      finder.find(points[n].key, 0, std::vector<long>(bands, partners), processes);
      for (const ModeToSample& mode : points[n].modes)
        modes[n * bands + mode.band] = {mode, tally_of(tables.importance, mode, processes[mode.band], partners),
                                        friction_of(tables.importance, mode, processes[mode.band], partners)};
    }
  });
}

}  // namespace viscoheat
