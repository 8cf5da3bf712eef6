// The wavenumbers and the rates s = damping + iω at which an experiment needs a layer's response.
//
// The constants of `layer` and `stack` were changed one at a time in four "test stacks", at a tolerance of 1e-3, beside
// solutions at 1e-4 or less. All are silicon on a mesh of 7³: under aluminium at 300 K, against frequency and by TDTR;
// bare under a ring at 300 K; and a membrane of 1 µm with a grating at 80 K. As they stand, no true error there is over
// a quarter of its estimate. The weights below only steer the work: the estimate is from the signal itself.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "layer/ports.hpp"

namespace viscoheat {

struct Coverage {
  std::optional<double> grating = {};  // its one wavenumber, along x, in 1/m
  double width = 0;                    // or that of the beams, which weigh k by exp(−k² width²/8), in m
  double damping = 0;                  // 1/s
  std::vector<double> omegas = {};     // ascending; so dense, for a signal in time, that they stand for all between
  double earliest = 0;                 // the first time of such a signal, in s

  double apart = 0;        // the distance from the pump to the probe, in m
  double top_speed = 0;    // of the phonons, in m/s
  double diffusivity = 0;  // m²/s, with which a pulse spreads along the layer; 0 if that is not known
  /// The share of an error in the layer's impedances that the other layers let the probe see. Empty for all of it.
  std::function<double(double k, Complex s)> exposure = nullptr;

  Complex rate(std::size_t n) const { return {damping, omegas[n]}; }
  /// Roughly how much an error there counts, from 0 to 1. Without it the ring takes a fifth more solutions.
  double weight_of_wavenumber(double k) const {
    return grating ? 1 : std::min(1.0, 3 * std::exp(-std::pow(k * width, 2) / 8) * (0.1 + k * width));
  }
  /// The fastest rates are over before the first time, and a pulse has left a short wave before the slowest ones tell.
  /// Without the first the ring takes an eighth more solutions. Without the second it takes 30% more on sampled
  /// modes at 2e-2, but no more on the mesh. The floor hardly matters.
  double weight_of_rate(std::size_t n, double k) const {
    const double lasting = 1 / (diffusivity * k * k) + 4 / (k * top_speed);
    return std::clamp(std::min(3 / (omegas[n] * earliest), 3 * std::abs(rate(n)) * lasting), 0.03, 1.0) *
           (exposure ? std::clamp(exposure(k, rate(n)), 0.03, 1.0) : 1);
  }
  /// The plane waves of beams that are apart nearly cancel, which magnifies errors that change quickly with k.
  /// Without this the ring's true error is 12 times as large, and without the next 3 times.
  double magnification() const { return grating ? 1 : 1 + std::min(2 * apart / width, 10.0); }
  /// Those of a basis do so where phonons can fly in step with the wave.
  double magnification(std::size_t n, double k) const {
    return k * apart > 2 && omegas[n] < k * top_speed ? magnification() : 1;
  }
};

}  // namespace viscoheat
