#include "monte_carlo/processes/zone_sample.hpp"

#include <cstring>

#include "algebra/quasi_random.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

/// Raise it with any change to what a point's record holds or to how that is found.
constexpr std::uint64_t record_version = 4;

static_assert(sizeof(StoredLeg) % CacheFile::unit == 0);

std::size_t header_bytes(int bands) {
  return ((2 * bands + 1) * sizeof(std::uint32_t) + CacheFile::unit - 1) / CacheFile::unit * CacheFile::unit;
}

std::string to_record(const PointProcesses& processes) {
  std::string bytes(reinterpret_cast<const char*>(processes.starts.data()),
                    processes.starts.size() * sizeof(std::uint32_t));
  bytes.resize(header_bytes(static_cast<int>(processes.starts.size() / 2)));
  return bytes.append(reinterpret_cast<const char*>(processes.all.data()), processes.all.size() * sizeof(StoredLeg));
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

/// The keys of some sets of points. Each purpose has a `name` of its own.
std::vector<std::uint64_t> set_keys(const Accuracy& accuracy, int name, int count) {
  std::vector<std::uint64_t> keys(count);
  for (int set = 0; set < count; ++set) keys[set] = subkey(subkey(scrambled(accuracy.seed), name), set);
  return keys;
}

}  // namespace

ZoneSample::ZoneSample(const CrystalTables& tables, const RelaxonSettings& settings, const Accuracy& accuracy)
    : tables_(tables),
      settings_(settings),
      accuracy_(accuracy),
      keys_(set_keys(accuracy, 2, sets)),
      plan_(plan_of_sample(tables, settings.added, accuracy, set_keys(accuracy, 1, 1)[0])),
      calibration_(plan_->integrands, plan_->density, keys_),
      phonons_{tables.crystal.volume(), tables.zone.rotations(), {}} {}

void ZoneSample::use_cache(const std::filesystem::path& path, const Ranks& ranks, Reporter& reporter) {
  const Crystal& crystal = tables_.crystal;
  Checksum sum{record_version};
  sum.add(crystal.structure.lattice).add_forces(crystal).add(tables_.zone.rotations());
  for (const Atom& atom : crystal.structure.atoms) sum.add(std::array{atom.mass, atom.mass_variance});
  sum.add(tables_.importance.temperatures()).add(settings_.added.description());
  sum.add(std::array{accuracy_.goal, static_cast<double>(accuracy_.seed),
                     static_cast<double>(accuracy_.wanted.to_ulong())});
  if (tables_.quartic) sum.add(tables_.quartic->values).add(tables_.quartic->cells).add(tables_.quartic->term_cells);
  cache_.emplace(path, sum.value, 0, sets * most_per_set, ranks, reporter);
  if (cache_->size() > 0) reporter.note(fmt::format("the cache has the processes of {} points", cache_->size()));
}

void ZoneSample::grow(long per_set, const Ranks& ranks, Reporter& reporter) {
  const std::vector<PointToSample> added =
      drawn_points(tables_, settings_.added, plan_->density, keys_, per_set_, per_set);
  const long first = std::ssize(processes_), own = (std::ssize(added) + ranks.size() - 1 - ranks.rank()) / ranks.size();
  const std::string task = fmt::format("processes of {} points", per_set * sets);
  processes_.resize(per_set * sets);
  Finders finders(tables_);
  parallel_for(own, [&](long turn) {
    const long n = turn * ranks.size() + ranks.rank();
    const auto key = static_cast<int>(first + n);
    reporter.progress(task, static_cast<double>(key) / static_cast<double>(processes_.size()));
    if (std::vector<char> record; cache_ && cache_->load(key, record)) {
      std::span<const char> bytes = record;
      processes_[key] = from_record(bytes, tables_.dynamics.bands);
      return;
    }
    processes_[key] = plan_->effort.processes_of(added[n], finders.at(added[n].point));
    if (!cache_) return;
    const std::string record = to_record(processes_[key]);
    cache_->store(key, std::as_bytes(std::span(record)));
  });
  reporter.progress(task, 1);
  share(first, ranks);
  set_phonons(added);
}

void ZoneSample::share(long first, const Ranks& ranks) {
  for (int sender = 0; sender < ranks.size() && ranks.size() > 1; ++sender) {
    std::string records;
    for (long n = first + sender; n < std::ssize(processes_) && sender == ranks.rank(); n += ranks.size())
      records += to_record(processes_[n]);
    ranks.broadcast(sender, records);
    std::span<const char> bytes = records;
    for (long n = first + sender; n < std::ssize(processes_); n += ranks.size())
      processes_[n] = from_record(bytes, tables_.dynamics.bands);
  }
}

void ZoneSample::set_phonons(const std::vector<PointToSample>& added) {
  const long before = std::exchange(per_set_, std::ssize(processes_) / sets);
  Calibration::Weights calibrated = calibration_.weights(per_set_);
  std::vector<IrreduciblePoint> old = std::exchange(phonons_.points, {});
  for (int set = 0; set < sets; ++set)
    for (long n = 0; n < per_set_; ++n) {
      IrreduciblePoint& point = n < before ? phonons_.points.emplace_back(std::move(old[set * before + n]))
                                           : phonons_.points.emplace_back(added[(n - before) * sets + set].point);
      point.weight = calibrated.weights[set * per_set_ + n] * static_cast<double>(phonons_.rotations.size());
      point.polarisation = {};
    }
  phonons_.omissions = std::move(calibrated.omissions);
}

double ZoneSample::process_count() const {
  long count = 0;
  for (const PointProcesses& point : processes_) count += std::ranges::count(point.all, true, &StoredLeg::is_last);
  return static_cast<double>(count);
}

}  // namespace viscoheat
