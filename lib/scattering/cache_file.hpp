// A file that keeps records of work between runs.
//
// In the machine's byte order it has the 16 bytes "viscoheat Phi 1\0", a CRC-64 of the inputs, and the width of its
// window. Records follow: an irreducible point, a count and a CRC-64, as 64-bit integers, and then that many elements
// of 16 bytes. Without a mesh, a record holds a point's processes in place of elements.
#pragma once

#include <cstdio>
#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <span>

#include "core/ranks.hpp"
#include "core/reporter.hpp"
#include "crystal/crystal.hpp"

namespace viscoheat {

struct Checksum {
  std::uint64_t value = 0;

  Checksum& add_bytes(const void* bytes, std::size_t size);
  template <typename Values>
  Checksum& add(const Values& values) {
    return add_bytes(values.data(), values.size() * sizeof *values.data());
  }
  /// The atoms and their forces, but not the lattice, the isotopes or a common factor in the masses.
  Checksum& add_forces(const Crystal& crystal);
};

/// Records are appended as they are finished, each with a checksum, so a run may be killed at any moment.
/// Threads and ranks share one file.
class CacheFile {
 public:
  /// A record's length is a multiple of this many bytes.
  static constexpr std::size_t unit = 16;

  /// Opens or creates the file, for records with keys below `keys`. One with another `fingerprint`, or for a narrower
  /// `window`, is started afresh.
  CacheFile(std::filesystem::path path, std::uint64_t fingerprint, double window, std::uint64_t keys,
            const Ranks& ranks, Reporter& reporter);

  /// At least the one that was asked for.
  double window() const { return header_.window; }
  /// How many records the file had when it was opened.
  std::size_t size() const { return records_.size(); }

  /// False if the record is missing or damaged.
  template <typename Value>
  bool load(int key, std::vector<Value>& values) const {
    if (!records_.contains(key)) return false;
    values.resize(records_.at(key).first.count * unit / sizeof(Value));
    return load_bytes(key, std::as_writable_bytes(std::span(values)));
  }
  void store(int key, std::span<const std::byte> bytes);

 private:
  struct Header {
    std::array<char, 16> magic;
    std::uint64_t fingerprint;
    double window;
  };
  struct Record {
    std::uint64_t key, count, checksum;
  };

  void open();
  bool read_at(long offset, void* bytes, std::size_t size) const;
  void append(const void* bytes, std::size_t size);
  void prepare(const Header& wanted, Reporter& reporter);
  void find_records(std::uint64_t keys);
  std::uint64_t checksum(int key, std::span<const std::byte> bytes) const;
  bool load_bytes(int key, std::span<std::byte> bytes) const;

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  Header header_{};
  std::map<int, std::pair<Record, long>> records_;  // with the offset of the content
  std::mutex append_mutex_;
};

}  // namespace viscoheat
