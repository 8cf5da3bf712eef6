#include "boltzmann/device/enough_modes.hpp"

namespace viscoheat {
namespace {

using RoughPart = Condenser::RoughPart;

/// The condensed pairs that a device starts with. Their error may take this share of the tolerance.
constexpr long first_device_pairs = 400;
constexpr double share_for_modes = 0.4;
/// A solid or a flow that changes needs many more, so they get more of it. Such a job may also leave out a part of the
/// rank.
constexpr double share_for_costly_modes = 0.5, share_for_rank = 0.1;
/// The pairs that are spared to show the error: at least so many, so many times the condensed ones, and this share of
/// all. The error that they show is then off by about a quarter of itself at most, in the example line, fin, pulse and
/// paper's shape.
constexpr double least_spared = 6000, spared_for_each_pair = 6, least_share_spared = 0.015, doubt_of_spared = 0.25;
/// A choice: the error of the modes on the last mesh may be this many times that on the first.
constexpr double margin_for_mesh = 1.1;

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
  for (std::size_t n = 0; n < runs.size() && is_costly(job.device) && moved.at(n) < share_for_rank * job.tolerance;
       ++n) {
    job.rank_share = coarser_ranks.at(n);
    chosen.error_of_its_share = moved.at(n);
    chosen.run = std::move(runs.at(n));
  }
  return chosen;
}

/// What the whole gas would give.
struct Truth {
  Marks marks;
  double doubt;
  long pairs;  // of the condensed modes that it was found from
};

/// More clusters hardly shrink their rough parts, so a result can seem settled while it is wrong. The error is
/// therefore found from a sample of the modes that are not merged at all.
class ModeSearch {
 public:
  ModeSearch(DeviceJob& job, const PhononGas& gas) : job_(job), gas_(gas), condenser_(job.condenser_of(gas)) {}

  EnoughModes first() {
    PhononGas condensed = condenser_.with_pairs(first_device_pairs);
    const SweptModes swept = job_.modes_of(condensed);
    job_.check(swept);
    return {std::move(condensed), first_device_pairs, RoughPart::stays, job_.run(swept, job_.space, true)};
  }

  /// Each number of pairs is tried with both kinds of rough part.
  EnoughModes enough_from(EnoughModes best, long most_pairs) {
    const double goal = (is_costly(job_.device) ? share_for_costly_modes : share_for_modes) * job_.tolerance;
    judge(best);
    for (int step = 1; best.error > goal && first_device_pairs << step / 2 <= most_pairs; ++step) {
      std::optional<EnoughModes> next =
          tried(first_device_pairs << step / 2, step % 2 == 0 ? RoughPart::stays : RoughPart::leaves);
      if (!next) break;
      judge(*next);
      if (next->error > goal && truth_ && truth_->doubt > 0 &&
          (next->error < 3 * truth_->doubt || next->pairs >= 8 * truth_->pairs)) {
        truth_.reset();
        judge(*next);
      }
      if (!(next->error > best.error)) best = std::move(*next);
    }
    return best;
  }

 private:
  /// None if they would not fit.
  std::optional<EnoughModes> tried(long pairs, RoughPart rough_part) {
    PhononGas condensed = condenser_.with_pairs(pairs, rough_part);
    const SweptModes swept = job_.modes_of(condensed);
    if (job_.least_bytes_for(swept) > job_.memory) return std::nullopt;
    return EnoughModes{std::move(condensed), pairs, rough_part, job_.run(swept, job_.space, false)};
  }

  /// Sets their error, and finds the truth from them if it is not known.
  void judge(EnoughModes& modes) {
    if (condenser_.is_whole_with(modes.pairs)) return;
    if (!truth_) truth_ = truth_from(modes);
    modes.error = truth_ ? margin_for_mesh * truth_->marks.change_to(modes.run.marks.values) + truth_->doubt : 1;
  }

  std::optional<Truth> truth_from(const EnoughModes& modes) {
    const double pairs = std::max(least_spared, spared_for_each_pair * static_cast<double>(modes.pairs)),
                 share = std::clamp(pairs / static_cast<double>(gas_.size()), least_share_spared, 1.0);
    const SweptModes swept = job_.modes_of(condenser_.with_pairs(modes.pairs, modes.rough_part, share));
    if (job_.bytes_for(swept, job_.simplices) > job_.memory) return std::nullopt;
    Marks marks = job_.run(swept, job_.space, false).marks;
    marks.values += (1 / share - 1) * (marks.values - modes.run.marks.values);
    const double doubt = doubt_of_spared * (1 - share) * marks.change_to(modes.run.marks.values);
    return Truth{std::move(marks), doubt, modes.pairs};
  }

  DeviceJob& job_;
  const PhononGas& gas_;
  Condenser condenser_;
  std::optional<Truth> truth_;
};

}  // namespace

ChosenModes choose_modes(DeviceJob& job, const PhononGas& gas, long most_pairs) {
  ModeSearch search(job, gas);
  ChosenModes chosen = judge_rank(job, search.first());
  EnoughModes& modes = chosen;
  modes = search.enough_from(std::move(modes), most_pairs);
  return chosen;
}

}  // namespace viscoheat
