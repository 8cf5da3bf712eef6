// The scattering matrix as a list of irreducible processes: Ω = Σ P c cᵀ, averaged over the group.
//
// Mode ν is band `ν % bands` at mesh point `ν / bands`. With s = √(n(n+1)), which alone depends on temperature:
//
//     1 + 2 ⇌ 3    c = e₁/s₁ + e₂/s₂ − e₃/s₃    P = rate s₁s₂s₃
//     1 ⇌ 2 + 3    c = e₁/s₁ − e₂/s₂ − e₃/s₃    P = rate s₁s₂s₃    (`decay`)
//     1 ⇌ 3        c = e₁/s₁ − e₃/s₃            P = rate s₁s₃      (isotopes)
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "algebra/simd.hpp"

namespace viscoheat {

// A process fits in 16 bytes, which sets the limits of size.
inline constexpr int band_bits = 10, mode_bits = 26;
inline constexpr int max_bands = (1 << band_bits) - 1;
inline constexpr long max_modes = (1L << mode_bits) - 1;

struct Process {
  double rate;  // 1/s, times the number of processes that this one stands for
  std::uint64_t second : mode_bits, third : mode_bits;
  std::uint64_t first_band : band_bits;
  std::uint64_t decay : 1;
  std::uint64_t umklapp : 1;

  /// The sign of e₂ in c.
  double second_sign() const { return 1 - 2.0 * decay; }
};

/// A tile is at least this many consecutive modes, few enough that what belongs to them stays in a core's cache.
inline constexpr long tile_modes = 2048;

/// The processes of a batch whose partner point is in one tile.
struct ProcessTile {
  long first_mode;
  std::span<const Process> three_phonon, isotope;
};

/// Room for the lists of several batches, large enough to get huge pages.
using ProcessStore = std::vector<Process, CacheLineAllocator<Process>>;

/// The processes whose first leg is at one irreducible point, in the order of their partner points.
struct ProcessBatch {
  long first_mode = 0;  // band 0 at that point
  std::shared_ptr<const ProcessStore> store = {};
  std::span<const Process> three_phonon = {}, isotope = {};                // in the store
  std::vector<std::size_t> three_phonon_starts = {}, isotope_starts = {};  // of each tile, and then the end
  std::vector<float> chances = {};  // in a sample, that with which each process was kept; isotopes last

  /// Takes as its processes the last ones of `processes`, as many as the starts say.
  void own(std::shared_ptr<const ProcessStore> processes) {
    store = std::move(processes);
    view(*store);
  }
  /// The same, for processes that are kept elsewhere.
  void view(std::span<const Process> processes) {
    isotope = processes.last(isotope_starts.back());
    three_phonon = processes.first(processes.size() - isotope.size()).last(three_phonon_starts.back());
  }

  std::size_t tiles() const { return three_phonon_starts.size() - 1; }
  ProcessTile tile(std::size_t n) const {
    const auto part = [n](std::span<const Process> all, const std::vector<std::size_t>& starts) {
      return all.subspan(starts[n], starts[n + 1] - starts[n]);
    };
    return {first_mode, part(three_phonon, three_phonon_starts), part(isotope, isotope_starts)};
  }
};

/// One rank's share of the batches.
using Processes = std::vector<ProcessBatch>;

}  // namespace viscoheat
