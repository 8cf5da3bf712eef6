#include "monte_carlo/processes/effort.hpp"

#include <algorithm>
#include <numeric>

#include "algebra/quasi_random.hpp"

namespace viscoheat {
namespace {

constexpr long fewest_partners = 16, most_partners = 1 << 16;  // in a half
/// A mode that carries as much as an average point may have a relative variance of this times the accuracy.
constexpr double variance_per_accuracy = 1.5;
/// No mode may have more at the highest temperature, lest it be left with no process at all.
constexpr double largest_variance = 0.1;
/// The variance that a mode's few resistive processes may add to D, as a share of the square of a point's part.
constexpr double loss_variance = 0.1;
/// Below this relative variance, the choice of the points is the larger error anyway.
constexpr double least_loss_variance = 0.05;
/// A mode that is hard to sample is allowed more variance: beyond this many partners over the accuracy, the best use of
/// the work is to let their number grow only as the root of what the bound asks for.
constexpr double many_partners = 40;
/// Scouting ends at this multiple of the variance that is aimed at, or sooner.
constexpr double scouting_slack = 8;
/// A half keeps about this many processes over the relative variance, and at least the second number.
constexpr double kept_per_variance = 1, fewest_kept = 4;

}  // namespace

Effort::Parts Effort::parts_of(const ModeToSample& mode, const Tally& tally) const {
  const Importance& importance = tables_.importance;
  const AtAnchors heat = mode.weight * importance.fluctuations(mode.frequency).square();
  const auto carried = importance.carried(mode.frequency, mode.wavevector, mode.velocity);
  const Vector3 momentum = importance.squares(mode.wavevector);
  Parts parts;
  for (int n = 0; n < Importance::flows; ++n) parts.col(n) = carried[n] * heat / tally.whole;
  for (int n = 0; n < Importance::losses; ++n) parts.col(Importance::flows + n) = momentum[n] * heat * tally.resistive;
  return parts;
}

Effort::Effort(const CrystalTables& tables, double accuracy, const Pilot& pilot)
    : tables_(tables), accuracy_(accuracy) {
  std::vector<Parts> parts;  // of each point
  for (const Pilot::Mode& mode : pilot.modes) {
    if (mode.band == 0) parts.emplace_back(Parts::Zero());
    if (mode.tally.whole.minCoeff() > 0) parts.back() += parts_of(mode, mode.tally);
  }
  // The pilot misses the rare processes of some long waves, which then seem to carry far too much. So the largest parts
  // are cut down to the next.
  for (long entry = 0; entry < totals_.size(); ++entry) {
    std::vector<double> values;
    values.reserve(parts.size());
    for (const Parts& part : parts) values.push_back(part(entry));
    std::sort(values.begin(), values.end(), std::greater<>());
    std::fill_n(values.begin(), values.size() / 10, values[values.size() / 10]);
    totals_(entry) = std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  }
  set_difficulty(pilot);
  set_single_rates(pilot);
}

void Effort::set_single_rates(const Pilot& pilot) {
  std::map<int, AtAnchors> sums;
  for (const Pilot::Mode& mode : pilot.modes) {
    const int octave = std::ilogb(mode.frequency);
    single_rates_.try_emplace(octave, AtAnchors::Zero()).first->second +=
        static_cast<double>(pilot.partners) * mode.tally.variance;
    sums.try_emplace(octave, AtAnchors::Constant(1e-300)).first->second += mode.tally.whole - mode.added;
  }
  for (auto& [octave, rate] : single_rates_) rate /= sums.at(octave);
}

// It is the median, with each mode weighted by what its processes matter.
void Effort::set_difficulty(const Pilot& pilot) {
  for (long anchor = 0; anchor < difficulty_.size(); ++anchor) {
    std::multimap<double, double> weights = {{0, 0}};
    double total = 0;
    for (const Pilot::Mode& mode : pilot.modes) {
      const Tally& tally = mode.tally;
      if (const double own = tally.whole[anchor] - mode.added[anchor]; own > 0 && tally.whole.minCoeff() > 0) {
        const double share = std::min(1.0, shares_of(mode, tally).row(anchor).maxCoeff());
        const double difficulty = static_cast<double>(pilot.partners) * tally.variance[anchor] / (own * own);
        total += weights.emplace(difficulty, share * own / tally.whole[anchor])->second;
      }
    }
    auto median = weights.begin();
    for (double below = median->second; below < total / 2; below += median->second) ++median;
    difficulty_[anchor] = median->first;
  }
}

Effort::Parts Effort::shares_of(const ModeToSample& mode, const Tally& tally) const {
  return (totals_ > 0).select(parts_of(mode, tally) / totals_, 0) + 1e-100;
}

Effort::Bounds Effort::bounds_of(const ModeToSample& mode, const Tally& tally) const {
  const Parts shares = shares_of(mode, tally);
  Bounds bounds{
      variance_per_accuracy * accuracy_ / shares.rowwise().maxCoeff().sqrt(),
      (loss_variance / shares.rightCols<Importance::losses>().rowwise().maxCoeff().square()).max(least_loss_variance)};
  bounds.usual_partners = (difficulty_ * (1 - mode.added / tally.whole) / bounds.whole).maxCoeff();
  // However few processes it has shown, one more must not change its linewidth by more than the bound allows.
  if (const auto single = single_rates_.find(std::ilogb(mode.frequency)); single != single_rates_.end())
    bounds.usual_partners = std::max(bounds.usual_partners,
                                     (single->second / tally.whole / bounds.whole.max(bounds.whole.sqrt())).maxCoeff());
  bounds.needs_processes = (tally.whole > 2 * mode.added).any();
  double& hottest = bounds.whole[bounds.whole.size() - 1];
  hottest = std::min(hottest, largest_variance);
  return bounds;
}

std::vector<long> Effort::scouted(const PointToSample& point, ProcessFinder& finder,
                                  std::vector<Bounds>& bounds) const {
  const int bands = tables_.dynamics.bands;
  std::vector<long> ends(bands), wanted(bands, 0);
  ProcessesByBand processes(bands);
  for (long done = 0, count = 2 * fewest_partners; std::count(wanted.begin(), wanted.end(), 0) > 0;
       done = std::exchange(count, 2 * count)) {
    for (int band = 0; band < bands; ++band) ends[band] = wanted[band] == 0 ? count : 0;
    finder.find(subkey(point.key, 2), done, ends, processes);
    for (int band = 0; band < bands; ++band) {
      if (wanted[band] > 0) continue;
      const Tally tally = tally_of(tables_.importance, point.modes[band], processes[band], count);
      double excess = std::numeric_limits<double>::infinity();  // of the variance over its bound
      if (tally.whole.minCoeff() > 0) {
        bounds[band] = bounds_of(point.modes[band], tally);
        excess = std::max(
            (tally.variance / tally.whole.square() / bounds[band].whole).maxCoeff(),
            (tally.resistive_variance / (tally.resistive.square() + 1e-300) / bounds[band].resistive).maxCoeff());
      }
      // A few partners may miss the main kind of process altogether, and then show little variance.
      const double asked = std::max(excess * static_cast<double>(count), bounds[band].usual_partners) / 2;
      const double half = std::clamp<double>(std::min(asked, std::sqrt(asked * many_partners / accuracy_)),
                                             fewest_partners, most_partners);
      if (2 * half > scouting_slack * static_cast<double>(count)) continue;
      wanted[band] = Partners::period * std::lround(half / Partners::period);
    }
  }
  return wanted;
}

// The chance of a process follows its largest share of the linewidth. Along the sorted list, one is kept wherever the
// chances so far pass a whole number, which keeps each kind and each stretch of frequencies in proportion.
void Effort::keep(const ModeToSample& mode, const ProcessList& list, long partners, const Bounds& bounds, double lot,
                  PointProcesses& kept) const {
  const AtAnchors fluctuation = tables_.importance.fluctuations(mode.frequency);
  std::vector<SampledProcess> processes = processes_in(list);
  std::ranges::stable_sort(processes, {}, [&](const SampledProcess& process) {
    return std::tuple(process.kind, process.partners(), process.partner(0, mode).frequency);
  });
  std::vector<AtAnchors> rates;
  std::array<AtAnchors, 3> by_kind;
  by_kind.fill(AtAnchors::Constant(1e-300));
  for (SampledProcess& process : processes) {
    process.rate /= static_cast<float>(partners);
    by_kind.at(static_cast<int>(process.kind)) +=
        rates.emplace_back(rates_of(tables_.importance, process, mode, fluctuation));
  }
  const AtAnchors resistive = by_kind[1] + by_kind[2] + mode.added, whole = resistive + by_kind[0];
  std::array<AtAnchors, 3> worth;
  for (int kind = 0; kind < 3; ++kind) {
    worth.at(kind) = (kept_per_variance / bounds.whole / whole).max(fewest_kept / by_kind.at(kind));
    if (kind > 0) worth.at(kind) = worth.at(kind).max(kept_per_variance / bounds.resistive / resistive);
  }
  for (std::size_t n = 0; n < processes.size(); ++n) {
    const double chance = std::min(1.0, (rates[n] * worth.at(static_cast<int>(processes[n].kind))).maxCoeff());
    if ((lot += chance) < 1) continue;
    lot -= 1;
    processes[n].rate = static_cast<float>(processes[n].rate / chance);
    processes[n].append_to(kept.all);
  }
  kept.starts.push_back(static_cast<std::uint32_t>(kept.all.size()));
}

PointProcesses Effort::processes_of(const PointToSample& point, ProcessFinder& finder) const {
  const int bands = tables_.dynamics.bands;
  finder.set_point(point.point);
  std::vector<Bounds> bounds(bands, {AtAnchors::Constant(largest_variance), AtAnchors::Ones()});
  std::vector<long> partners = scouted(point, finder, bounds);
  std::array<ProcessesByBand, 2> halves = {ProcessesByBand(bands), ProcessesByBand(bands)};
  for (int half = 0; half < 2; ++half) finder.find(subkey(point.key, half), 0, partners, halves.at(half));
  // Among very many modes one will find no process by bad luck, and would then seem to live for ever. So it looks on.
  for (int band = 0; band < bands; ++band)
    while (bounds[band].needs_processes && halves[0][band].empty() && halves[1][band].empty() &&
           partners[band] < most_partners) {
      std::vector<long> ends(bands, 0);
      const long done = std::exchange(partners[band], ends[band] = 4 * partners[band]);
      for (int half = 0; half < 2; ++half) finder.find(subkey(point.key, half), done, ends, halves.at(half));
    }
  PointProcesses kept;
  for (int band = 0; band < bands; ++band)
    for (int half = 0; half < 2; ++half)
      keep(point.modes[band], halves.at(half)[band], partners[band], bounds[band],
           lot_of(subkey(point.key, 3 + 2 * band + half)), kept);
  kept.all.shrink_to_fit();
  return kept;
}

}  // namespace viscoheat
