#include "scattering/cache_file.hpp"

#include <lzma.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "core/error.hpp"

namespace viscoheat {
namespace {

constexpr std::array<char, 16> cache_magic = {"viscoheat Phi 1"};

/// Heavier isotopes lower the frequencies, which brings more elements into the window: 4% for ¹³C.
constexpr double window_margin = 1.05;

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

Checksum& Checksum::add_bytes(const void* bytes, std::size_t size) {
  value = lzma_crc64(static_cast<const std::uint8_t*>(bytes), size, value);
  return *this;
}

Checksum& Checksum::add_forces(const Crystal& crystal) {
  for (const Atom& atom : crystal.structure.atoms)
    add(atom.position).add(std::array{atom.mass / crystal.structure.atoms.front().mass});
  // The order of the bytes is that of the released caches.
  for (const auto& [legs, value] : crystal.harmonic)
    add(std::array{legs[0].atom, legs[1].atom}).add(legs[1].cell).add(Matrix3(value));
  for (const auto& [legs, value] : crystal.cubic)
    add(std::array{legs[0].atom, legs[1].atom, legs[2].atom}).add(legs[1].cell).add(legs[2].cell).add(value);
  const Dipoles& dipoles = crystal.dipoles;
  add(std::array{dipoles.ewald_width}).add(dipoles.ewald_axes).add(dipoles.permittivity).add(dipoles.charges);
  for (const auto& [legs, value] : dipoles.wang_weights) add(legs[1].cell).add(Matrix3(value));
  return *this;
}

CacheFile::CacheFile(std::filesystem::path path, std::uint64_t fingerprint, double window, std::uint64_t keys,
                     const Ranks& ranks, Reporter& reporter)
    : path_(std::move(path)) {
  const Header wanted{cache_magic, fingerprint, window};
  if (ranks.rank() == 0) prepare(wanted, reporter);
  ranks.wait_for_all();
  open();
  const FileLock lock(file_.get());
  if (!read_at(0, &header_, sizeof header_) || header_.fingerprint != wanted.fingerprint ||
      header_.window < wanted.window)
    fail("the cache {} is in use by another job, or not on a disk that all ranks share", path_.string());
  find_records(keys);
}

void CacheFile::open() {
  file_.reset(std::fopen(path_.c_str(), "a+b"));
  if (!file_) fail("cannot open the cache {}: {}", path_.string(), std::strerror(errno));
  if (!std::filesystem::is_regular_file(path_)) fail("the cache {} must be a plain file", path_.string());
}

bool CacheFile::read_at(long offset, void* bytes, std::size_t size) const {
  for (char* target = static_cast<char*>(bytes); size > 0;) {
    const long count = pread(fileno(file_.get()), target, size, offset);
    if (count <= 0) return false;
    target += count;
    offset += count;
    size -= count;
  }
  return true;
}

void CacheFile::append(const void* bytes, std::size_t size) {
  if (size > 0 && (std::fwrite(bytes, 1, size, file_.get()) != size || std::fflush(file_.get()) != 0))
    fail("cannot write the cache {}: {}", path_.string(), std::strerror(errno));
}

void CacheFile::prepare(const Header& wanted, Reporter& reporter) {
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
void CacheFile::find_records(std::uint64_t keys) {
  const auto size = static_cast<long>(std::filesystem::file_size(path_));
  long end = sizeof(Header);
  for (Record record{}; read_at(end, &record, sizeof record);) {
    const long start = end + static_cast<long>(sizeof record);
    if (record.key >= keys || record.count > (size - start) / unit) break;
    records_[static_cast<int>(record.key)] = {record, start};
    end = start + static_cast<long>(record.count * unit);
  }
  if (end < size) std::filesystem::resize_file(path_, end);
}

std::uint64_t CacheFile::checksum(int key, std::span<const std::byte> bytes) const {
  return Checksum().add(std::array{header_}).add(std::array{key}).add(bytes).value;
}

bool CacheFile::load_bytes(int key, std::span<std::byte> bytes) const {
  const auto& [record, offset] = records_.at(key);
  return read_at(offset, bytes.data(), bytes.size()) && checksum(key, bytes) == record.checksum;
}

void CacheFile::store(int key, std::span<const std::byte> bytes) {
  const Record record{static_cast<std::uint64_t>(key), bytes.size() / unit, checksum(key, bytes)};
  const std::lock_guard among_threads(append_mutex_);
  const FileLock among_ranks(file_.get());
  append(&record, sizeof record);
  append(bytes.data(), bytes.size());
}

}  // namespace viscoheat
