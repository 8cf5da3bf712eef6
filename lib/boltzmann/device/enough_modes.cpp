#include "boltzmann/device/enough_modes.hpp"

#include <deque>

namespace viscoheat {
namespace {

using Staying = Condenser::Staying;

/// The condensed pairs that a device starts with. Their error may take this share of the tolerance.
constexpr long first_device_pairs = 400;
constexpr double share_for_modes = 0.4;
/// A solid or a flow that changes needs many more, so they get more of it. Such a job may also leave out a part of the rank.
constexpr double share_for_costly_modes = 0.5, share_for_rank = 0.1;
/// A choice: the error of the modes on the last mesh may be this many times that on the first.
constexpr double margin_for_mesh = 1.25;

bool is_costly(const Device& device) { return !device.steady() || device.dimension() == 3; }

/// Solves again with the coarser ranks. In a costly job, the least of those that is good enough is used from here on,
/// and its run takes the place of the whole one.
ChosenModes judge_rank(DeviceJob& job, EnoughModes modes) {
  std::array<DeviceRun, 2> runs;
  std::array<double, 2> moved = {};
  for (std::size_t n = 0; n < runs.size(); ++n) {
    runs.at(n) = job.run({modes.gas, coarser_ranks.at(n), job.tolerance, job.enclosure}, job.space, false);
    moved.at(n) = change_between(modes.run, runs.at(n));
  }
  ChosenModes chosen{std::move(modes), rank_error(moved[0], moved[1]), 0};
  for (std::size_t n = 0; n < runs.size() && is_costly(job.device) && moved.at(n) < share_for_rank * job.tolerance; ++n) {
    job.rank_share = coarser_ranks.at(n);
    chosen.error_of_its_share = moved.at(n);
    chosen.run = std::move(runs.at(n));
  }
  return chosen;
}

class ModeSearch {
 public:
  ModeSearch(DeviceJob& job, const PhononGas& gas, long most_pairs)
      : job_(job), gas_(gas), condenser_(job.condenser_of(gas)), most_pairs_(most_pairs) {}

  EnoughModes first() {
    PhononGas condensed = condenser_.with_pairs(pairs_);
    const SweptModes swept = job_.modes_of(condensed);
    job_.check(swept);
    return {std::move(condensed), Staying::even, job_.run(swept, job_.space, true)};
  }

  /// More clusters hardly shrink their rough parts, so only the whole gas can show an error that lies there.
  EnoughModes enough_from(EnoughModes first) {
    if (condenser_.is_whole_with(pairs_)) return first;
    const double of_rough_parts =
        change_between(first.run, job_.run(job_.modes_of(condenser_.with_pairs(pairs_, Staying::odd)), job_.space, false));
    if (of_rough_parts > goal_ / 2 && most_pairs_ >= 2 * pairs_)
      if (const SweptModes whole = job_.modes_of(gas_); job_.bytes_for(whole, job_.simplices) <= job_.memory)
        return near_to(job_.run(whole, job_.space, false), std::move(first));
    return settled_from(std::move(first), of_rough_parts);
  }

 private:
  /// With the present number of pairs. None if those are too many.
  std::optional<EnoughModes> tried(Staying staying, const DeviceRun* of_whole = nullptr) {
    if (pairs_ > most_pairs_) return std::nullopt;
    PhononGas condensed = condenser_.with_pairs(pairs_, staying);
    const SweptModes swept = job_.modes_of(condensed);
    if (job_.least_bytes_for(swept) > job_.memory) return std::nullopt;
    const bool known = of_whole != nullptr && condenser_.is_whole_with(pairs_);
    return EnoughModes{std::move(condensed), staying, known ? *of_whole : job_.run(swept, job_.space, false)};
  }

  /// The fewest whose result is near that of the whole gas, with their rough parts staying or not.
  EnoughModes near_to(const DeviceRun& whole, EnoughModes best) {
    best.error = margin_for_mesh * change_between(whole, best.run);
    for (Staying staying = Staying::none; best.error > goal_;) {
      std::optional<EnoughModes> next = tried(staying, &whole);
      if (!next) break;
      next->error = margin_for_mesh * change_between(whole, next->run);
      if (!(next->error > best.error)) best = std::move(*next);
      if (staying == Staying::none) pairs_ *= 2;
      staying = staying == Staying::none ? Staying::even : Staying::none;
    }
    return best;
  }

  /// The fewest whose result is near that of four times as many, or of all.
  EnoughModes settled_from(EnoughModes first, double of_rough_parts) {
    first.error = 1;
    std::deque<EnoughModes> last = {std::move(first)};
    for (pairs_ *= 2; std::optional<EnoughModes> next = tried(Staying::even); pairs_ *= 2) {
      const bool whole = condenser_.is_whole_with(pairs_);
      const double unsettled = whole ? 0 : change_between(next->run, last.back().run);
      last.push_back(std::move(*next));
      for (EnoughModes& modes : last)
        modes.error = change_between(last.back().run, modes.run) + (whole ? 0 : unsettled + of_rough_parts);
      for (; whole || last.size() == 3; last.pop_front())
        if (!(last.front().error > std::max(goal_, whole ? 0 : 2 * of_rough_parts))) return std::move(last.front());
    }
    return std::move(last.back());
  }

  DeviceJob& job_;
  const PhononGas& gas_;
  Condenser condenser_;
  long most_pairs_, pairs_ = first_device_pairs;
  double goal_ = (is_costly(job_.device) ? share_for_costly_modes : share_for_modes) * job_.tolerance;
};

}  // namespace

ChosenModes choose_modes(DeviceJob& job, const PhononGas& gas, long most_pairs) {
  ModeSearch search(job, gas, most_pairs);
  ChosenModes chosen = judge_rank(job, search.first());
  EnoughModes& modes = chosen;
  modes = search.enough_from(std::move(modes));
  return chosen;
}

}  // namespace viscoheat
