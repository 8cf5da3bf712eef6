#include "monte_carlo/converge.hpp"

#include <chrono>
#include <numeric>

#include "monte_carlo/processes/mirror_planes.hpp"
#include "monte_carlo/sample_solver.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

constexpr long first_per_set = 8, most_growth = 2;
/// The error falls as a power of the number of points. That is 0.5 where rare modes or processes rule it, as in BAs and
/// graphite, and 0.8 at best, as in silicon. A forecast takes a power between them.
constexpr double usual_power = 0.6, best_power = 0.8;
/// A smaller sample is too noisy to show that a goal is out of reach.
constexpr long telling_per_set = 64;

/// The sizes at which a set is most even: powers of two, and halfway between.
long even_size_from(double wanted) {
  long size = first_per_set;
  while (static_cast<double>(size) < wanted && size < ZoneSample::most_per_set)
    size += std::bit_floor<std::size_t>(size) / 2;
  return size;
}

std::vector<LaueOperation> group_of(const Crystal& crystal, const RelaxonSettings& settings) {
  check_can_scatter(crystal);
  check_compact_size(settings, 3.0 * crystal.structure.size() * first_per_set * ZoneSample::sets);
  if (settings.four_phonons && crystal.quartic.empty())
    fail(
        "--four-phonons needs fourth-order force constants, and this crystal has none: give them to phonon-import with "
        "--fc4");
  if (crystal.thickness > 0)
    fail(
        "κ and μ of a free layer have no limit to converge to: with three phonons alone, its longest waves carry ever "
        "more. Use --mesh, which cuts them off, or import the stack of layers");
  return laue_group(usable_operations(crystal, settings), Vector3i::Ones());
}

void warn_of_mirror_planes(const CrystalTables& tables, const RelaxonSettings& settings, Reporter& reporter) {
  constexpr double much = 0.005;  // MgO with nearest neighbours has 0.04
  if (share_beside_mirrors(tables, settings.added) > much)
    reporter.warn(
        fmt::format("some modes on the crystal's mirror planes are hardly scattered, as when the third order is of "
                    "short range. κ and μ may then be far above their values, or have no limit, whatever their "
                    "uncertainties say. {}",
                    give_size));
}

class Rounds {
 public:
  Rounds(const Crystal& crystal, const RelaxonSettings& settings, const Resources& resources)
      : settings_(settings),
        resources_(resources),
        goal_(settings.accuracy.value().goal),
        group_(group_of(crystal, settings)),
        tables_(crystal, rotations_of(group_), settings.temperatures.front(), settings.temperatures.back(),
                settings.four_phonons),
        sample_(tables_, settings, settings.accuracy.value()),
        errors_(settings.temperatures.size(), 0) {}

  ZoneSample& sample() { return sample_; }
  const Shortfall& shortfall() const { return worst_; }

  /// The relaxons, if the sample is accurate enough.
  std::optional<Relaxons> attempt(Reporter& reporter);
  /// The size of a set at which the error of the last attempt would meet the goal, if it fell at this power.
  double needed(double power) const;
  double memory(double per_set) const;
  /// Fails if no size will do.
  long next_size() const;

 private:
  const RelaxonSettings& settings_;
  const Resources& resources_;
  double goal_;
  std::vector<LaueOperation> group_;
  CrystalTables tables_;
  ZoneSample sample_;
  std::vector<double> errors_;  // the last that each temperature has shown
  Shortfall worst_;
  double first_error_ = 0;
};

// After the first round, the temperatures that were worst go first, and the first that misses ends the attempt.
std::optional<Relaxons> Rounds::attempt(Reporter& reporter) {
  const SampleSolver solver(sample_, settings_, group_);
  std::vector<std::size_t> order(errors_.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return errors_[a] > errors_[b]; });
  std::vector<SampleSolver::Result> results(order.size());
  worst_ = {};
  for (double done = 0; const std::size_t row : order) {
    reporter.progress("temperatures", done++ / static_cast<double>(order.size()));
    results[row] =
        with_context(fmt::format("at {:g} K", settings_.temperatures[row]), [&] { return solver.solve(row); });
    errors_[row] = results[row].shortfall.whole;
    if (errors_[row] > worst_.whole) worst_ = results[row].shortfall;
    if (worst_.whole > goal_ && sample_.per_set() > first_per_set) break;
  }
  reporter.progress("temperatures", 1);
  if (sample_.per_set() == first_per_set) first_error_ = worst_.whole;
  reporter.note(fmt::format("{} points with {:.0f} processes: {} at {:g} K is uncertain by {:.1f}%",
                            sample_.per_set() * ZoneSample::sets, sample_.process_count(), worst_.component,
                            worst_.temperature, 100 * worst_.whole));
  if (worst_.whole > goal_) return {};
  return solver.relaxons(std::move(results), reporter);
}

double Rounds::needed(double power) const {
  // The lasting part is itself an estimate, and most often falls.
  const double lasting = std::min(worst_.lasting, 0.8 * goal_);
  const double excess = (worst_.whole * worst_.whole - lasting * lasting) / (goal_ * goal_ - lasting * lasting);
  return static_cast<double>(sample_.per_set()) * std::pow(std::max(excess, 1.0), 0.5 / power);
}

double Rounds::memory(double per_set) const {
  constexpr double program = 60e6;
  // In doubles for each mode: the images of the smooth functions; the results, the file and its buffers.
  constexpr double images = 2500, per_temperature = 70, per_rank = 3, compaction_per_rank = 25;
  const double bands = tables_.dynamics.bands, temperatures = static_cast<double>(errors_.size());
  const double per_mode = images + 24 * bands + temperatures * (per_temperature + per_rank * settings_.rank) +
                          compaction_per_rank * settings_.rank;
  const double per_process = (tables_.most_legs() - 1.0) * sizeof(StoredLeg);
  return program + per_set * (sample_.process_count() / static_cast<double>(sample_.per_set()) * per_process +
                              ZoneSample::sets * bands * per_mode * sizeof(double));
}

long Rounds::next_size() const {
  const long per_set = sample_.per_set();
  const std::string state = fmt::format("{} at {:g} K is uncertain by {:.1f}% with {} points", worst_.component,
                                        worst_.temperature, 100 * worst_.whole, per_set * ZoneSample::sets);
  if (per_set >= telling_per_set && worst_.lasting > goal_) {
    if (worst_.diverges)
      fail(
          "{} at {:g} K has no limit that can be found: ever longer waves keep adding to it, and the longest carry "
          "{:.2g}%. {}",
          worst_.component, worst_.temperature, 100 * worst_.lasting, give_size);
    fail("{}, and more points would leave {:.2g}%. Ask for no more than that. Or: {}", state, 100 * worst_.lasting,
         give_size);
  }
  // An error that has hardly fallen so far comes from rare processes, and will not fall fast.
  const double so_far = std::log(first_error_ / worst_.whole) / std::log(1.0 * per_set / first_per_set);
  const double least = per_set >= telling_per_set ? needed(std::clamp(so_far + 0.35, 0.4, best_power)) : 0;
  if (least > ZoneSample::most_per_set || per_set == ZoneSample::most_per_set)
    fail("{}, so {:g}% is out of reach of the limit of {} points. Ask for less, or leave out that temperature. Or: {}",
         state, 100 * goal_, ZoneSample::sets * ZoneSample::most_per_set, give_size);
  // A round that falls short costs little, so it is better to add too few points than too many.
  constexpr double on_the_short_side = 0.85;
  const long size =
      even_size_from(std::clamp<double>(on_the_short_side * needed(best_power), per_set + 1, most_growth * per_set));
  check_compact_size(settings_, std::max<double>(size, least) * ZoneSample::sets * tables_.dynamics.bands);
  if (const double bytes = memory(std::max<double>(size, least)); bytes > resources_.memory)
    fail("{}. To go on needs about {} of memory, and {} is available: ask for less accuracy", state,
         with_prefix(bytes, "B"), with_prefix(resources_.memory, "B"));
  return size;
}

}  // namespace

std::optional<Relaxons> converged_relaxons(const Crystal& crystal, const RelaxonSettings& settings,
                                           const Resources& resources, const Ranks& ranks, Reporter& reporter) {
  Rounds rounds(crystal, settings, resources);
  if (ranks.rank() == 0) warn_of_mirror_planes(rounds.sample().tables(), settings, reporter);
  if (!settings.cache.empty()) rounds.sample().use_cache(settings.cache, ranks, reporter);
  std::optional<Relaxons> relaxons;
  for (double size = first_per_set; size > 0; ranks.sum({&size, 1})) {
    rounds.sample().grow(std::lround(size), ranks, reporter);
    if (ranks.rank() == 0) relaxons = rounds.attempt(reporter);
    size = ranks.rank() > 0 || relaxons ? 0 : static_cast<double>(rounds.next_size());
  }
  if (relaxons) relaxons->crystal_signature = signature_of(crystal);
  return relaxons;
}

std::string forecast_report(const Crystal& crystal, const RelaxonSettings& settings, const Resources& resources,
                            Reporter& reporter) {
  auto seconds = [last = std::chrono::steady_clock::now()]() mutable {
    const auto start = std::exchange(last, std::chrono::steady_clock::now());
    return std::chrono::duration<double>(last - start).count();
  };
  Rounds rounds(crystal, settings, resources);
  const double setup = seconds();
  rounds.sample().grow(first_per_set, Ranks(), reporter);
  const double search = seconds() / resources.ranks;
  rounds.attempt(reporter);
  const double solving = seconds();
  const auto per_set = static_cast<double>(even_size_from(rounds.needed(usual_power)));
  const double growth = per_set / first_per_set;
  const Shortfall& worst = rounds.shortfall();
  return fmt::format(
      "trial      {} points, with which {} at {:g} K is uncertain by {:.1f}%\n"
      "points     about {:.0f}, to a factor of two or three\n"
      "processes  about {:.2g}\n"
      "memory     about {}\n"
      "time       {}\n",
      first_per_set * ZoneSample::sets, worst.component, worst.temperature, 100 * worst.whole,
      per_set * ZoneSample::sets, growth * rounds.sample().process_count(), with_prefix(rounds.memory(per_set), "B"),
      duration_text(setup + growth * (search + solving * (settings.rank > 0 && growth > 1 ? 4 : 1))));
}

}  // namespace viscoheat
