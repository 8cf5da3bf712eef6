// The fourth-order constants in reciprocal space, for wavevectors off any mesh.
//
// The Fourier sum costs the most, and serves all bands, so it comes first. It leaves a patch of 3⁴ numbers for each
// four atoms of the cell that some term joins. The second leg is then contracted, and then the first. What is left is a
// matrix for `Contraction`.
#pragma once

#include <array>
#include <span>

#include "algebra/simd.hpp"
#include "crystal/crystal.hpp"

namespace viscoheat {

/// The mass-weighted constants, sorted by their atoms. Threads share it.
struct QuarticLayout {
  /// A term's or a patch's numbers are [second direction][first, third, fourth], with each row padded.
  static constexpr int row_length = simd_padded(27), patch_length = 3 * row_length;

  explicit QuarticLayout(const Crystal& crystal);

  /// The terms with the same four atoms.
  struct Patch {
    int second_atom;
    int end;  // of its terms
  };
  /// The patches with the same first, third and fourth atom.
  struct Group {
    int first_atom;
    int corner;  // in the matrix
    int end;     // of its patches
  };

  int bands;
  std::vector<Vector3> cells;                  // Cartesian
  std::vector<std::array<int, 3>> term_cells;  // of the later legs, into `cells`
  AlignedDoubles values;
  std::vector<Patch> patches;
  std::vector<Group> groups;
};

/// One thread's workspace. Polarisations are those of one band, laid out as in `Polarisations`.
class QuarticTransform {
 public:
  explicit QuarticTransform(const QuarticLayout& layout);

  /// Takes the sums for some triples of later wavevectors. A few at once read the constants only once.
  void set_triples(std::span<const std::array<Vector3, 3>> triples);
  /// Contracts the second leg of one of those.
  void set_second_leg(long triple, const double* polarisation);
  /// Φ(k, l) with the first leg contracted too, as a real and then an imaginary matrix, `matrix_length()` apart.
  const double* matrix(const double* polarisation);

  long matrix_length() const { return simd_padded(layout_.bands * layout_.bands); }

 private:
  const QuarticLayout& layout_;
  long triples_ = 0;
  std::vector<double> phases_;
  AlignedDoubles sums_;    // [patch][triple][re, im][patch's numbers]
  AlignedDoubles groups_;  // [group][re, im][first, third, fourth direction]
  AlignedDoubles matrix_;
};

}  // namespace viscoheat
