#include "meshless/processes/sample.hpp"

#include <omp.h>

#include <cstring>

#include "algebra/quasi_random.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

constexpr long pilot_points = 64;
/// Raise it with any change to what a point's record holds or to how that is found.
constexpr std::uint64_t record_version = 1;

static_assert(sizeof(SampledProcess) % CacheFile::unit == 0);

std::size_t header_bytes(int bands) {
  return ((2 * bands + 1) * sizeof(std::uint32_t) + CacheFile::unit - 1) / CacheFile::unit * CacheFile::unit;
}

std::string to_record(const PointProcesses& processes) {
  std::string bytes(reinterpret_cast<const char*>(processes.starts.data()),
                    processes.starts.size() * sizeof(std::uint32_t));
  bytes.resize(header_bytes(static_cast<int>(processes.starts.size() / 2)));
  return bytes.append(reinterpret_cast<const char*>(processes.all.data()),
                      processes.all.size() * sizeof(SampledProcess));
}

/// Takes one record from the front of `bytes`.
PointProcesses from_record(std::span<const char>& bytes, int bands) {
  PointProcesses processes;
  processes.starts.resize(2 * bands + 1);
  std::memcpy(processes.starts.data(), bytes.data(), processes.starts.size() * sizeof(std::uint32_t));
  processes.all.resize(processes.starts.back());
  const std::span<std::byte> target = std::as_writable_bytes(std::span(processes.all));
  std::copy_n(std::as_bytes(bytes).begin() + static_cast<long>(header_bytes(bands)), target.size(), target.begin());
  bytes = bytes.subspan(header_bytes(bands) + target.size());
  return processes;
}

/// Scales weights to a mean of 1, by the factor exp(cw). The large ones cause the error, and so take up nearly all of
/// it. A common factor would pass their noise on to the long waves.
void balance(Eigen::ArrayXd& weights) {
  double exponent = 0;
  for (int step = 0; step < 50; ++step) {
    const Eigen::ArrayXd scaled = weights * (exponent * weights).exp();
    exponent -= std::log(scaled.mean()) * scaled.sum() / (scaled * weights).sum();
  }
  weights *= (exponent * weights).exp();
}

}  // namespace

std::vector<Vector3> places_of(const Phonons& phonons, const Structure& structure) {
  std::vector<Vector3> places;
  for (const IrreduciblePoint& point : phonons.points)
    places.emplace_back(structure.lattice.transpose() * point.wavevector / (2 * pi));
  return places;
}

Sample::Sample(const Sampling& sampling, const RelaxonSettings& settings, const Accuracy& accuracy)
    : sampling_(sampling),
      settings_(settings),
      accuracy_(accuracy),
      effort_(sampling, accuracy.goal, drawn(subkey(scrambled(accuracy.seed), 1), 1, 0, pilot_points)),
      phonons_{sampling.crystal.volume(), sampling.zone.rotations(), {}, sets} {}

std::vector<PointToSample> Sample::points(long first, long end) const {
  return drawn(subkey(scrambled(accuracy_.seed), 2), sets, first, end);
}

std::vector<PointToSample> Sample::drawn(std::uint64_t key, int set_count, long first, long end) const {
  const Crystal& crystal = sampling_.crystal;
  const ZoneDensity& density = sampling_.density;
  const long count = (end - first) * set_count;
  Phonons phonons{crystal.volume(), {}, std::vector<IrreduciblePoint>(count)};
  std::vector<PointToSample> points(count);
  std::vector<Vector3> wavevectors(count);
  parallel_for(count, [&](long n) {
    const std::uint64_t set_key = subkey(key, n % set_count);
    const auto index = static_cast<std::uint32_t>(first + n / set_count);
    Vector3& q = wavevectors[n] = density.draw(sobol_point(set_key, index));
    // The innermost waves all stand where one point is exact for integrands that are constant or go as 1/q².
    if (const double extent = sampling_.zone.extent(q); extent < density.innermost())
      q *= density.innermost() / (std::numbers::sqrt3 * extent);
    phonons.points[n] = {modes_at(crystal, q, 0), 1 / density(q), q, Matrix3::Zero()};
    points[n].key = subkey(scrambled(set_key), index);
  });
  check_stability(phonons, wavevectors, crystal.structure, std::numeric_limits<double>::min());
  const AtAnchors& anchors = sampling_.importance.temperatures();
  check_temperature(phonons.highest_frequency(), anchors[0]);
  const std::vector<Eigen::MatrixXd> added = added_rates(
      settings_.added, crystal, places_of(phonons, crystal.structure), phonons, {anchors.begin(), anchors.end()});
  for (long n = 0; n < count; ++n) {
    points[n].modes = std::move(phonons.points[n]);
    points[n].added.assign(points[n].modes.bands(), AtAnchors::Zero());
    for (int anchor = 0; anchor < anchors.size(); ++anchor)
      for (int band = 0; band < added[anchor].rows(); ++band) points[n].added[band][anchor] = added[anchor](band, n);
  }
  return points;
}

void Sample::use_cache(const std::filesystem::path& path, const Ranks& ranks, Reporter& reporter) {
  const Crystal& crystal = sampling_.crystal;
  Checksum sum{record_version};
  sum.add(crystal.structure.lattice).add_forces(crystal).add(sampling_.zone.rotations());
  for (const Atom& atom : crystal.structure.atoms) sum.add(std::array{atom.mass, atom.mass_variance});
  sum.add(sampling_.importance.temperatures()).add(settings_.added.description());
  sum.add(std::array{accuracy_.goal, static_cast<double>(accuracy_.seed)});
  cache_.emplace(path, sum.value, 0, sets * most_per_set, ranks, reporter);
  if (cache_->size() > 0) reporter.note(fmt::format("the cache has the processes of {} points", cache_->size()));
}

void Sample::grow(long per_set, const Ranks& ranks, Reporter& reporter) {
  const std::vector<PointToSample> added = points(per_set_, per_set);
  const long first = std::ssize(processes_), own = (std::ssize(added) + ranks.size() - 1 - ranks.rank()) / ranks.size();
  const std::string task = fmt::format("processes of {} points", per_set * sets);
  processes_.resize(per_set * sets);
  std::vector<std::optional<ProcessFinder>> finders(omp_get_max_threads());
  parallel_for(own, [&](long turn) {
    const long n = turn * ranks.size() + ranks.rank();
    const auto key = static_cast<int>(first + n);
    reporter.progress(task, static_cast<double>(key) / static_cast<double>(processes_.size()));
    if (std::vector<char> record; cache_ && cache_->load(key, record)) {
      std::span<const char> bytes = record;
      processes_[key] = from_record(bytes, sampling_.dynamics.bands);
      return;
    }
    std::optional<ProcessFinder>& finder = finders[omp_get_thread_num()];
    if (!finder) finder.emplace(sampling_);
    processes_[key] = effort_.processes_of(added[n], *finder);
    if (!cache_) return;
    const std::string record = to_record(processes_[key]);
    cache_->store(key, std::as_bytes(std::span(record)));
  });
  reporter.progress(task, 1);
  share(first, ranks);
  set_phonons(added);
}

void Sample::share(long first, const Ranks& ranks) {
  for (int sender = 0; sender < ranks.size() && ranks.size() > 1; ++sender) {
    std::string records;
    for (long n = first + sender; n < std::ssize(processes_) && sender == ranks.rank(); n += ranks.size())
      records += to_record(processes_[n]);
    ranks.broadcast(sender, records);
    std::span<const char> bytes = records;
    for (long n = first + sender; n < std::ssize(processes_); n += ranks.size())
      processes_[n] = from_record(bytes, sampling_.dynamics.bands);
  }
}

void Sample::set_phonons(const std::vector<PointToSample>& added) {
  const long before = std::exchange(per_set_, std::ssize(processes_) / sets);
  for (const PointToSample& point : added) raw_weights_.push_back(point.modes.weight);
  std::vector<IrreduciblePoint> old = std::exchange(phonons_.points, {});
  for (int set = 0; set < sets; ++set) {
    Eigen::ArrayXd weights(per_set_);
    for (long n = 0; n < per_set_; ++n) weights[n] = raw_weights_[n * sets + set];
    balance(weights);
    for (long n = 0; n < per_set_; ++n) {
      IrreduciblePoint& point = n < before ? phonons_.points.emplace_back(std::move(old[set * before + n]))
                                           : phonons_.points.emplace_back(added[(n - before) * sets + set].modes);
      point.weight = weights[n] * static_cast<double>(phonons_.rotations.size());
      point.polarisation = {};
    }
  }
}

double Sample::process_count() const {
  double count = 0;
  for (const PointProcesses& point : processes_) count += static_cast<double>(point.all.size());
  return count;
}

}  // namespace viscoheat
