#include "monte_carlo/processes/pilot.hpp"

#include "core/parallel.hpp"

namespace viscoheat {

AtAnchors rates_of(const Importance& importance, const SampledProcess& process, const Leg& first,
                   const AtAnchors& own) {
  return process.linewidth(first, own, [&](double frequency) { return importance.fluctuations(frequency); });
}

void Tally::add(const Importance& importance, const ModeToSample& mode, const ProcessList& list, long now) {
  const double each = 1 / static_cast<double>(now), kept = each * static_cast<double>(std::exchange(partners, now));
  whole = kept * whole + (1 - kept) * mode.added;
  resistive = kept * resistive + (1 - kept) * mode.added;
  variance *= kept * kept;
  resistive_variance *= kept * kept;
  four_phonon_variance *= kept * kept;
  friction *= kept;
  const AtAnchors own = importance.fluctuations(mode.frequency);
  for (const SampledProcess& process : processes_in(list)) {
    const AtAnchors rates = each * rates_of(importance, process, mode, own);
    whole += rates;
    variance += rates.square();
    if (process.partners() == 3) four_phonon_variance += rates.square();
    if (process.kind == ProcessKind::normal) continue;
    resistive += rates;
    resistive_variance += rates.square();
    friction += importance.friction(process.share(mode) * rates, process.lost());
  }
}

Pilot::Pilot(const CrystalTables& tables, const std::vector<PointToSample>& points) {
  // A partner has more processes, and costs more, in a larger cell.
  const int bands = tables.dynamics.bands, partners = Partners::period * std::clamp(250 / bands, 4, 32);
  add(tables, points, [&](const PointToSample& point, ProcessFinder& finder) {
    ProcessesByBand processes(bands);
    finder.find(point.key, 0, std::vector<long>(bands, partners), processes);
    std::vector<Tally> tallies;
    for (const ModeToSample& mode : point.modes)
      tallies.emplace_back(mode, finder.spacing()).add(tables.importance, mode, processes[mode.band], partners);
    return tallies;
  });
}

void Pilot::add(const CrystalTables& tables, const std::vector<PointToSample>& points, const Look& look) {
  std::vector<std::vector<Tally>> tallies(points.size());
  Finders finders(tables);
  parallel_for(std::ssize(points), [&](long n) { tallies[n] = look(points[n], finders.at(points[n].point)); });
  first_latest = modes.size();
  for (std::size_t n = 0; n < points.size(); ++n)
    for (const ModeToSample& mode : points[n].modes) modes.push_back({mode, tallies[n][mode.band]});
}

}  // namespace viscoheat
