// A sample of points with their processes, which can grow.
//
// It is made of sets, each a quasi-random sequence of its own, so that their differences show the error. A point and
// its processes depend on nothing but the settings, its set and its place in the set.
#pragma once

#include "monte_carlo/points/calibration.hpp"
#include "monte_carlo/processes/sample_plan.hpp"
#include "relaxon/settings.hpp"
#include "scattering/cache_file.hpp"

namespace viscoheat {

/// The remedy wherever too little scatters for a result to have a limit.
inline constexpr std::string_view give_size =
    "Give the free path that the sample's size sets, as in --rate-formula v/1e-3";

class ZoneSample {
 public:
  static constexpr int sets = 16;
  static constexpr long most_per_set = 4096;

  /// It starts empty. Fails if the crystal is unstable.
  ZoneSample(const CrystalTables& tables, const RelaxonSettings& settings, const Accuracy& accuracy);
  ZoneSample(const ZoneSample&) = delete;
  ZoneSample& operator=(const ZoneSample&) = delete;

  /// From now on, points are taken from this file if it has them, and are added to it otherwise.
  void use_cache(const std::filesystem::path& path, const Ranks& ranks, Reporter& reporter);
  /// The ranks share the work, and each gets all of the result.
  void grow(long per_set, const Ranks& ranks, Reporter& reporter);

  const CrystalTables& tables() const { return tables_; }
  const Accuracy& accuracy() const { return accuracy_; }
  long per_set() const { return per_set_; }
  /// The modes, set by set. The weights add up to the number of the points and their images.
  const Phonons& phonons() const { return phonons_; }
  const PointProcesses& processes(long point) const { return processes_[point % per_set_ * sets + point / per_set_]; }
  double process_count() const;

 private:
  void share(long first, const Ranks& ranks);
  void set_phonons(const std::vector<PointToSample>& added);

  const CrystalTables& tables_;
  const RelaxonSettings& settings_;
  Accuracy accuracy_;
  std::vector<std::uint64_t> keys_;  // of the sets
  std::unique_ptr<const SamplePlan> plan_;
  Calibration calibration_;
  std::optional<CacheFile> cache_;
  long per_set_ = 0;
  Phonons phonons_;
  std::vector<PointProcesses> processes_;  // with the sets fastest
};

}  // namespace viscoheat
