#include "monte_carlo/processes/effort.hpp"

#include <algorithm>
#include <numeric>

#include "algebra/quasi_random.hpp"

namespace viscoheat {
namespace {

// These were tuned on graphite from first principles and on AlN, from 5 to 1000 K. Each mode's true variance was found
// from far more partners, and the numbers were then adjusted on whole runs of these and of silicon. The bias that they
// leave is part of the uncertainty.

constexpr long fewest_partners = 16, most_partners = 1 << 16;  // in a half
/// The bias is about three times the square of the relative variance. So this, times the root of the accuracy, is the
/// variance that leaves a quarter of the accuracy, in a mode that carries as much as an average point.
constexpr double variance_per_root = 0.3;
/// No mode may have more at the highest temperature, lest it be left with no process at all.
constexpr double largest_variance = 0.1;
/// A mode that is more difficult than this is allowed more variance.
constexpr double usual_difficulty = 50;
/// The variance of many modes together is that of the worst among them, so a mode is given only this share of it. And
/// it is not taken to be more difficult than graphite's worst, unless it shows that itself.
constexpr double trust_in_pool = 0.5, largest_guess = 1000;
/// D is a plain sum, which noise does not bias. An average point's part in it may have the first relative variance,
/// about what the choice of the points gives anyway, and no mode's part need have less than the second.
constexpr double loss_variance = 0.3, least_loss_variance = 0.1;
/// Scouting ends when it has this share of the partners that it asks for.
constexpr double scouted_share = 1.0 / 8;
/// A half keeps about this many processes over the relative variance, and at least the second number of each kind.
constexpr double kept_per_variance = 1, fewest_kept = 4;

}  // namespace

Effort::Effort(const CrystalTables& tables, const Accuracy& accuracy, const Pilot& pilot, const TypicalRates& typical)
    : tables_(tables), typical_(typical), average_(average_point(pilot.latest())) {
  for (int n = 0; n < goal_components; ++n) bounds_.col(n).setConstant(variance_per_root * std::sqrt(accuracy.aim(n)));
}

Effort::ByComponent Effort::parts_of(const ModeToSample& mode, const Tally& tally) const {
  const Importance& importance = tables_.importance;
  const AtAnchors heat = mode.weight * importance.fluctuations(mode.frequency).square();
  const auto carried = importance.carried(mode.frequency, mode.wavevector, mode.velocity);
  const Vector3 momentum = importance.squares(mode.wavevector);
  ByComponent parts;
  for (int n = 0; n < Importance::flows; ++n) parts.col(n) = carried[n] * heat / tally.whole;
  for (int n = 0; n < Importance::losses; ++n) parts.col(Importance::flows + n) = momentum[n] * heat * tally.resistive;
  return parts;
}

Effort::ByComponent Effort::shares_of(const ModeToSample& mode, const Tally& tally) const {
  return (average_ > 0).select(parts_of(mode, tally) / average_, 0) + 1e-100;
}

// The pilot misses the rare processes of some long waves, which then seem to carry far too much. So the largest tenth
// of the parts are cut down to the next.
Effort::ByComponent Effort::average_point(std::span<const Pilot::Mode> modes) const {
  std::vector<ByComponent> parts;  // of each point
  for (const Pilot::Mode& mode : modes) {
    if (mode.band == 0) parts.emplace_back(ByComponent::Zero());
    if (mode.tally.whole.minCoeff() > 0) parts.back() += parts_of(mode, mode.tally);
  }
  ByComponent average;
  for (long entry = 0; entry < average.size(); ++entry) {
    std::vector<double> values;
    values.reserve(parts.size());
    for (const ByComponent& part : parts) values.push_back(part(entry));
    std::sort(values.begin(), values.end(), std::greater<>());
    std::fill_n(values.begin(), values.size() / 10, values[values.size() / 10]);
    average(entry) = std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  }
  return average;
}

// The bias goes as the share times the square of the variance, and the work as the difficulty over the variance. For a
// given bias the work is least if the variance goes as the cube root of the difficulty over the share.
Effort::Need Effort::need_of(const ModeToSample& mode, const Tally& tally) const {
  if (!(tally.whole.minCoeff() > 0)) return {AtAnchors::Constant(largest_variance), AtAnchors::Ones(), most_partners};
  // A linewidth that rests on one process may well be far smaller.
  Tally cautious = tally;
  cautious.whole = (tally.whole - tally.variance.sqrt()).max(tally.whole / 30).max(mode.added);
  const ByComponent shares = shares_of(mode, cautious);
  // A few partners may miss the main kind of process altogether, and then show little variance. So a mode is taken to
  // be as difficult as those like it, and the more so the less it has shown of their linewidth.
  const auto count = static_cast<double>(tally.partners);
  const TypicalRates::Pooled like = typical_.pooled(mode);
  const AtAnchors likely = tally.whole.max(like.linewidth + mode.added);
  const AtAnchors difficulty = (count * tally.variance / tally.whole.square())
                                   .max(((trust_in_pool * like.variance + tally.spacing * like.of_triples) /
                                         likely.square() * (likely / tally.whole).sqrt().sqrt())
                                            .min(largest_guess));

  const AtAnchors largest_share = (shares / bounds_.cube()).rowwise().maxCoeff();
  Need need{largest_share.pow(-1.0 / 3),
            (loss_variance / shares.rightCols<Importance::losses>().rowwise().maxCoeff()).max(least_loss_variance), 0};
  need.whole.tail<1>() = need.whole.tail<1>().min(largest_variance);
  need.whole *= (difficulty / usual_difficulty).max(1).pow(1.0 / 3);
  const double partners =
      (difficulty / need.whole)
          .max(count * tally.resistive_variance / (tally.resistive.square() + 1e-300) / need.resistive)
          .maxCoeff();
  need.partners = Partners::period *
                  std::lround(std::clamp<double>(partners / 2, fewest_partners, most_partners) / Partners::period);
  return need;
}

// Let the pairs alone need n, and the triples alone m. With a triple for every k pairs it takes n + k m pairs, each at
// the cost 1 + c/k. That is least for k² = c n/m.
double Effort::spacing_of(const PointToSample& point) const {
  constexpr double cost_of_triple = 10, widest_spacing = 256;
  double pairs = 2 * fewest_partners, triples = 1e-300;
  for (const ModeToSample& mode : point.modes) {
    const TypicalRates::Pooled like = typical_.pooled(mode);
    Tally likely(mode, 0);
    likely.whole += like.linewidth;
    const AtAnchors allowed = need_of(mode, likely).whole * likely.whole.square() + 1e-300;
    pairs = std::max(pairs, (trust_in_pool * like.variance / allowed).maxCoeff());
    triples = std::max(triples, (like.of_triples / allowed).maxCoeff());
  }
  return std::clamp(std::sqrt(cost_of_triple * pairs / triples), 1.0, widest_spacing);
}

std::vector<Tally> Effort::scouted(const PointToSample& point, ProcessFinder& finder) const {
  const int bands = tables_.dynamics.bands;
  if (tables_.quartic) finder.set_spacing(spacing_of(point));
  std::vector<Tally> tallies;
  tallies.reserve(bands);
  for (const ModeToSample& mode : point.modes) tallies.emplace_back(mode, finder.spacing());
  std::vector<long> ends(bands, 2 * fewest_partners);  // 0 for a band that is done
  for (long done = 0, count = ends[0]; count > 0; done = std::exchange(count, std::ranges::max(ends))) {
    ProcessesByBand processes(bands);
    finder.find(subkey(point.key, 2), done, ends, processes);
    for (const ModeToSample& mode : point.modes) {
      if (ends[mode.band] == 0) continue;
      Tally& tally = tallies[mode.band];
      tally.add(tables_.importance, mode, processes[mode.band], count);
      ends[mode.band] =
          2 * scouted_share * static_cast<double>(need_of(mode, tally).partners) > static_cast<double>(count)
              ? 2 * count
              : 0;
    }
  }
  return tallies;
}

// The chance of a process follows its largest share of the linewidth. Along the sorted list, one is kept wherever the
// chances so far pass a whole number, which keeps each kind and each stretch of frequencies in proportion.
void Effort::keep(const ModeToSample& mode, const ProcessList& list, const Need& need, double lot,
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
    process.rate /= static_cast<float>(need.partners);
    by_kind.at(static_cast<int>(process.kind)) +=
        rates.emplace_back(rates_of(tables_.importance, process, mode, fluctuation));
  }
  const AtAnchors resistive = by_kind[1] + by_kind[2] + mode.added, whole = resistive + by_kind[0];
  std::array<AtAnchors, 3> worth;
  for (int kind = 0; kind < 3; ++kind) {
    worth.at(kind) = (kept_per_variance / need.whole / whole).max(fewest_kept / by_kind.at(kind));
    if (kind > 0) worth.at(kind) = worth.at(kind).max(kept_per_variance / need.resistive / resistive);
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
  const std::vector<Tally> tallies = scouted(point, finder);
  std::vector<Need> needs;
  std::vector<long> ends;
  for (const ModeToSample& mode : point.modes)
    ends.push_back(needs.emplace_back(need_of(mode, tallies[mode.band])).partners);
  std::array<ProcessesByBand, 2> halves = {ProcessesByBand(bands), ProcessesByBand(bands)};
  const auto draw = [&](long first) {
    for (int half = 0; half < 2; ++half) finder.find(subkey(point.key, half), first, ends, halves.at(half));
  };
  draw(0);
  PointProcesses kept;
  for (const ModeToSample& mode : point.modes) {
    const int band = mode.band;
    Need& need = needs[band];
    // Among very many modes one will find no process by bad luck, and would then seem to live for ever. So it looks on.
    while ((tallies[band].whole > 2 * mode.added).any() && halves[0][band].empty() && halves[1][band].empty() &&
           need.partners < most_partners) {
      std::ranges::fill(ends, 0);
      ends[band] = 4 * need.partners;
      draw(std::exchange(need.partners, ends[band]));
    }
    for (int half = 0; half < 2; ++half)
      keep(mode, halves.at(half)[band], need, lot_of(subkey(point.key, 3 + 2 * band + half)), kept);
  }
  kept.all.shrink_to_fit();
  return kept;
}

}  // namespace viscoheat
