// A sample of points with their processes, which can grow.
//
// It is made of independent sets. Each is on its own a quasi-random rule for integrals over the zone, so their spread
// shows the error of their mean. A point depends on nothing but the settings, its set and its place in the set.
#pragma once

#include "meshless/processes/effort.hpp"
#include "relaxon/settings.hpp"
#include "scattering/cache_file.hpp"

namespace viscoheat {

class Sample {
 public:
  static constexpr int sets = 16;
  static constexpr long most_per_set = 4096;

  /// It starts empty. Fails if the crystal is unstable.
  Sample(const Sampling& sampling, const RelaxonSettings& settings, const Accuracy& accuracy);

  /// From now on, points are taken from this file if it has them, and are added to it otherwise.
  void use_cache(const std::filesystem::path& path, const Ranks& ranks, Reporter& reporter);
  /// The ranks share the work, and each gets all of the result.
  void grow(long per_set, const Ranks& ranks, Reporter& reporter);

  double goal() const { return accuracy_.goal; }
  long per_set() const { return per_set_; }
  /// The modes, set by set. The weights of each set add up to the number of its points and their images.
  const Phonons& phonons() const { return phonons_; }
  const PointProcesses& processes(long point) const { return processes_[point % per_set_ * sets + point / per_set_]; }
  double process_count() const;

  /// The first points of each set as they are drawn, with the sets fastest.
  std::vector<PointToSample> points(long first, long end) const;
  const Effort& effort() const { return effort_; }

 private:
  std::vector<PointToSample> drawn(std::uint64_t key, int set_count, long first, long end) const;
  void share(long first, const Ranks& ranks);
  void set_phonons(const std::vector<PointToSample>& added);

  const Sampling& sampling_;
  const RelaxonSettings& settings_;
  Accuracy accuracy_;
  Effort effort_;
  std::optional<CacheFile> cache_;
  long per_set_ = 0;
  Phonons phonons_;
  std::vector<double> raw_weights_;  // these two have the sets fastest
  std::vector<PointProcesses> processes_;
};

/// The fractional coordinates of the points.
std::vector<Vector3> places_of(const Phonons& phonons, const Structure& structure);

}  // namespace viscoheat
