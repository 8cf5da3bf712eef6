// A file that keeps matrix elements between runs. man/viscoheat-files.5.md has its layout.
#pragma once

#include <cstdio>
#include <filesystem>
#include <map>
#include <memory>
#include <mutex>

#include "core/ranks.hpp"
#include "core/reporter.hpp"
#include "scattering/kernel.hpp"

namespace viscoheat {

/// Records are appended as they are finished, each with a checksum, so a run may be killed at any moment.
/// Threads and ranks share one file.
///
/// Elements are stored for unit mass of the first atom. They then serve any crystal that differs only by a common
/// factor in its masses, as the isotopes of an element do.
class ElementCache {
 public:
  /// Opens or creates the file. One made from other inputs, or for a narrower `window`, is started afresh.
  ElementCache(std::filesystem::path path, const Crystal& crystal, const Mesh& mesh, double window, const Ranks& ranks,
               Reporter& reporter);

  /// The window to compute missing elements with, in rad/s: at least the one that was asked for.
  double window() const { return header_.window / root_mass_; }

  /// False if the elements of `star` are missing or damaged.
  bool load(int star, std::vector<Element>& elements) const;
  void store(int star, std::span<const Element> elements);

 private:
  struct Header {
    std::array<char, 16> magic;
    std::uint64_t fingerprint;
    double window;
  };
  struct Record {
    std::uint64_t star, count, checksum;
  };

  void open();
  bool read_at(long offset, void* bytes, std::size_t size) const;
  void append(const void* bytes, std::size_t size);
  void prepare(const Header& wanted, Reporter& reporter);
  void find_records();
  std::uint64_t checksum(int star, std::span<const Element> elements) const;

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  double root_mass_;
  std::size_t stars_;
  Header header_{};
  std::map<int, std::pair<Record, long>> records_;  // with the offset of the elements
  std::mutex append_mutex_;
};

}  // namespace viscoheat
