// The dipoles' part of the dynamical matrix at many wavevectors, one in each lane of a vector.
//
// It is a sum over K = q + G of outer products f f†, as in crystal/dipoles.cpp. Here f has the masses divided out, and
// only lattice vectors in its phases. Wang's limit at Γ is the one term G = 0, without damping or phases.
#pragma once

#include "crystal/dipoles.hpp"
#include "monte_carlo/modes/half_lattice.hpp"

namespace viscoheat {

class DipoleLanes {
 public:
  DipoleLanes(const Structure& structure, const Dipoles& dipoles);

  /// Adds to a row of `sums` for each wavevector, laid out as the sums of a `BlochSeries`. Threads may share this.
  /// The wavevectors are shortest images, and none is Γ.
  void add(std::span<const Vector3> wavevectors, EvenAndOdd& sums) const;

 private:
  /// A vector G that some wavevector can reach.
  struct Wave {
    Vector3 vector, displacement;             // G and εG
    double screened;                          // G·εG
    std::vector<std::complex<double>> turns;  // exp(iG·τ) for each atom
  };

  /// Writes K, the root of its weight, and the atoms' phases into one lane for each term. Returns how many there are.
  long set_lane(const Vector3& q, long width, double* terms) const;
  long term_length() const { return 4 + 2 * std::ssize(places_); }

  Matrix3 permittivity_;
  double damping_;
  std::vector<Matrix3> charges_;  // times the unit of f, over the root of the mass
  std::vector<Vector3> places_;   // τ
  std::vector<Wave> waves_;
};

}  // namespace viscoheat
