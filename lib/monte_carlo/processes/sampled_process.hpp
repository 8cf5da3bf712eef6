// The processes of one mode, found at random.
//
// All legs are written as if they came in. One that goes out has a negative frequency, and is the mode with the
// opposite wavevector and velocity. The three frequencies then add up to zero, and the wavevectors to the momentum that
// is lost.
#pragma once

#include <array>
#include <cstdint>

#include "algebra/tensor.hpp"

namespace viscoheat {

enum class ProcessKind : std::uint32_t { normal, umklapp, isotope };

/// A vector in single precision, which halves the memory of a sample.
struct ShortVector {
  static ShortVector of(const Vector3& v) {
    return {{static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2])}};
  }
  Vector3 operator*() const { return {values[0], values[1], values[2]}; }

  std::array<float, 3> values;
};

/// The third leg's frequency and wavevector are not stored but follow from the others. So energy is conserved exactly,
/// and momentum too by a normal process. Scattering by isotopes has no third leg.
struct SampledProcess {
  float rate;  // 1/s; times s₂s₃/s₁ it is what the process adds to the first leg's linewidth
  float frequency2;
  ShortVector wavevector2, lost, velocity2, velocity3;
  std::uint16_t band2, band3;
  ProcessKind kind;

  double frequency3(double frequency1) const { return -frequency1 - frequency2; }

  /// The first leg's share of the process, which each of its legs finds on its own. Any shares that add up to 1 are
  /// right on average. The noise is least if the leg that departs most from equilibrium has most, and that is as a rule
  /// a fast, long wave.
  double share(double frequency1, double speed1) const {
    if (kind == ProcessKind::isotope) return 0.5;
    constexpr double slowest = 1;  // m/s; three legs at rest must have shares too
    const auto claim = [](double speed, double frequency) { return (speed + slowest) / std::abs(frequency); };
    const double own = claim(speed1, frequency1);
    return own / (own + claim((*velocity2).norm(), frequency2) + claim((*velocity3).norm(), frequency3(frequency1)));
  }
};

}  // namespace viscoheat
