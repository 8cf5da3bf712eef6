// The polarisation vectors of every mode of a mesh, laid out for vector instructions.
#pragma once

#include "algebra/simd.hpp"
#include "phonon/phonons.hpp"

namespace viscoheat {

/// The Bloch phases here hold lattice vectors only, so the vectors are periodic in q.
class Polarisations {
 public:
  /// Rotates the vectors of the irreducible points onto the rest of their stars.
  Polarisations(const Mesh& mesh, const Phonons& phonons, const Structure& structure);

  /// The length of `real` and `imaginary`: the number of bands, padded with zeros.
  int padded_length() const { return padded_; }
  const double* real(int point, int band) const { return &values_[offset(point, band)]; }
  const double* imaginary(int point, int band) const { return real(point, band) + padded_; }

 private:
  std::size_t offset(int point, int band) const {
    return (static_cast<std::size_t>(point) * bands_ + band) * 2 * padded_;
  }

  int bands_, padded_;
  AlignedDoubles values_;
};

}  // namespace viscoheat
