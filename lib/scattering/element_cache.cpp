#include "scattering/element_cache.hpp"

#include <lzma.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>

#include "core/error.hpp"

namespace viscoheat {
namespace {

constexpr std::array<char, 16> cache_magic = {"viscoheat Phi 1"};

/// Heavier isotopes lower the frequencies, which brings more elements into the window: 4% for ¹³C.
constexpr double window_margin = 1.05;

struct Checksum {
  std::uint64_t value = 0;

  template <typename Values>
  Checksum& add(const Values& values) {
    value =
        lzma_crc64(reinterpret_cast<const std::uint8_t*>(values.data()), values.size() * sizeof *values.data(), value);
    return *this;
  }
};

/// Of everything that the elements depend on, but a common factor in the masses.
std::uint64_t fingerprint_of(const Crystal& crystal, const Mesh& mesh) {
  Checksum sum;
  sum.add(mesh.divisions()).add(crystal.structure.lattice);
  for (const LaueOperation& operation : mesh.group()) sum.add(operation.on_mesh);
  for (const Atom& atom : crystal.structure.atoms)
    sum.add(atom.position).add(std::array{atom.mass / crystal.structure.atoms.front().mass});
  for (const HarmonicTerm& term : crystal.harmonic)
    sum.add(std::array{term.first, term.second}).add(term.cell).add(term.value);
  for (const CubicTerm& term : crystal.cubic) sum.add(term.atoms).add(term.cell2).add(term.cell3).add(term.value);
  const Dipoles& dipoles = crystal.dipoles;
  sum.add(std::array{dipoles.ewald_width}).add(dipoles.ewald_axes).add(dipoles.permittivity).add(dipoles.charges);
  for (const HarmonicTerm& term : dipoles.wang_weights) sum.add(term.cell).add(term.value);
  return sum.value;
}

/// Keeps other processes from appending. Where the file system has no locks, the checksums still guard.
class FileLock {
 public:
  explicit FileLock(std::FILE* file) : descriptor_(fileno(file)) { flock(descriptor_, LOCK_EX); }
  ~FileLock() { flock(descriptor_, LOCK_UN); }
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;

 private:
  int descriptor_;
};

}  // namespace

ElementCache::ElementCache(std::filesystem::path path, const Crystal& crystal, const Mesh& mesh, double window,
                           const Ranks& ranks, Reporter& reporter)
    : path_(std::move(path)),
      root_mass_(std::sqrt(crystal.structure.atoms.front().mass / dalton)),
      stars_(mesh.stars().size()) {
  const Header wanted{cache_magic, fingerprint_of(crystal, mesh), window * root_mass_};
  if (ranks.rank() == 0) prepare(wanted, reporter);
  ranks.wait_for_all();
  open();
  const FileLock lock(file_.get());
  if (!read_at(0, &header_, sizeof header_) || header_.fingerprint != wanted.fingerprint ||
      header_.window < wanted.window)
    fail("the cache {} is in use by another job, or not on a disk that all ranks share", path_.string());
  find_records();
  if (!records_.empty())
    reporter.note(
        fmt::format("the cache has the matrix elements of {} of {} irreducible points", records_.size(), stars_));
}

void ElementCache::open() {
  file_.reset(std::fopen(path_.c_str(), "a+b"));
  if (!file_) fail("cannot open the cache {}: {}", path_.string(), std::strerror(errno));
  if (!std::filesystem::is_regular_file(path_)) fail("the cache {} must be a plain file", path_.string());
}

bool ElementCache::read_at(long offset, void* bytes, std::size_t size) const {
  for (char* target = static_cast<char*>(bytes); size > 0;) {
    const long count = pread(fileno(file_.get()), target, size, offset);
    if (count <= 0) return false;
    target += count;
    offset += count;
    size -= count;
  }
  return true;
}

void ElementCache::append(const void* bytes, std::size_t size) {
  if (size > 0 && (std::fwrite(bytes, 1, size, file_.get()) != size || std::fflush(file_.get()) != 0))
    fail("cannot write the cache {}: {}", path_.string(), std::strerror(errno));
}

void ElementCache::prepare(const Header& wanted, Reporter& reporter) {
  open();
  const FileLock lock(file_.get());
  if (const std::size_t size = std::filesystem::file_size(path_); size > 0) {
    Header found{};
    read_at(0, &found, std::min(size, sizeof found));
    if (found.magic != cache_magic)
      fail("{} exists and is not a cache of scatter-diag: name another file with --cache", path_.string());
    if (found.fingerprint == wanted.fingerprint && found.window >= wanted.window) return;
    reporter.warn(
        fmt::format("the cache {} was made {}, so it is not used and is started afresh", path_.string(),
                    found.fingerprint == wanted.fingerprint ? "for a narrower smearing" : "from other inputs"));
    std::filesystem::resize_file(path_, 0);
  }
  const Header header{wanted.magic, wanted.fingerprint, wanted.window * window_margin};
  append(&header, sizeof header);
}

/// Also cuts off the unfinished record that a killed run may have left at the end.
void ElementCache::find_records() {
  const auto size = static_cast<long>(std::filesystem::file_size(path_));
  long end = sizeof(Header);
  for (Record record{}; read_at(end, &record, sizeof record);) {
    const long start = end + static_cast<long>(sizeof record);
    if (record.star >= stars_ || record.count > (size - start) / sizeof(Element)) break;
    records_[static_cast<int>(record.star)] = {record, start};
    end = start + static_cast<long>(record.count * sizeof(Element));
  }
  if (end < size) std::filesystem::resize_file(path_, end);
}

std::uint64_t ElementCache::checksum(int star, std::span<const Element> elements) const {
  return Checksum().add(std::array{header_}).add(std::array{star}).add(elements).value;
}

bool ElementCache::load(int star, std::vector<Element>& elements) const {
  if (!records_.contains(star)) return false;
  const auto& [record, offset] = records_.at(star);
  elements.resize(record.count);
  if (!read_at(offset, elements.data(), record.count * sizeof(Element))) return false;
  if (checksum(star, elements) != record.checksum) return false;
  const double factor = std::pow(root_mass_, -3);
  for (Element& element : elements) element.strength *= factor;
  return true;
}

void ElementCache::store(int star, std::span<const Element> elements) {
  std::vector<Element> scaled(elements.begin(), elements.end());
  const double factor = std::pow(root_mass_, 3);
  for (Element& element : scaled) element.strength *= factor;
  const Record record{static_cast<std::uint64_t>(star), scaled.size(), checksum(star, scaled)};
  const std::lock_guard among_threads(append_mutex_);
  const FileLock among_ranks(file_.get());
  append(&record, sizeof record);
  append(scaled.data(), scaled.size() * sizeof(Element));
}

}  // namespace viscoheat
