// The processes of one mode, found at random. That mode is their first leg, and the other legs are its partners.
//
// All legs are written as if they came in. One that goes out has a negative frequency, and is the mode with the
// opposite wavevector and velocity. The frequencies then add up to zero, and the wavevectors to the momentum that is
// lost. Scattering by isotopes has two legs.
#pragma once

#include <cstdint>
#include <span>

#include "phonon/phonons.hpp"

namespace viscoheat {

enum class ProcessKind : std::uint8_t { normal, umklapp, isotope };

struct Leg {
  int band;
  double frequency;
  Vector3 wavevector, velocity;
};

inline Leg leg_of(const IrreduciblePoint& point, int band) {
  return {band, point.frequency[band], point.wavevector, point.velocity.col(band)};
}

/// A partner in single precision, which halves the memory of a sample. The last one's frequency and wavevector follow
/// from the others, so energy is conserved exactly, and momentum too by a normal process. Their places are free to hold
/// the rate of the process and the momentum that it loses.
struct StoredLeg {
  float frequency_or_rate;
  Eigen::Vector3f wavevector_or_lost, velocity;
  std::uint16_t band;
  ProcessKind kind;
  bool is_last;
};

/// The partners of some processes, all in a row.
using ProcessList = std::vector<StoredLeg>;
using ProcessesByBand = std::vector<ProcessList>;

void append_process(ProcessList& list, ProcessKind kind, double rate, const Vector3& lost,
                    std::initializer_list<Leg> partners);

/// One process of a list, into which it points.
struct SampledProcess {
  float rate;  // 1/s; see `linewidth`
  ProcessKind kind;
  std::span<const StoredLeg> stored;

  int partners() const { return static_cast<int>(stored.size()); }
  Leg partner(int index, const Leg& first) const;
  Vector3 lost() const { return stored.back().wavevector_or_lost.cast<double>(); }
  /// Copies it to another list, with the rate that it has now.
  void append_to(ProcessList& list) const;

  /// What it adds to the first leg's linewidth: the rate times the partners' fluctuations, over that leg's `own`.
  /// `s` gives the fluctuation at a frequency, for one temperature or for several.
  template <typename Value, typename Fluctuation>
  Value linewidth(const Leg& first, const Value& own, const Fluctuation& s) const {
    Value result = rate * (kind == ProcessKind::isotope ? own : s(std::abs(partner(0, first).frequency))) / own;
    for (int n = 1; n < partners(); ++n) result *= s(std::abs(partner(n, first).frequency));
    return result;
  }

  /// The first leg's share of the process, which each of its legs finds on its own. Any shares that add up to 1 are
  /// right on average. The noise is least if the leg that departs most from equilibrium has most, and that is as a rule
  /// a fast, long wave.
  double share(const Leg& first) const;
};

std::vector<SampledProcess> processes_in(std::span<const StoredLeg> list);

}  // namespace viscoheat
