// The third-order constants, sorted and tabulated for the transform of cubic_transform.hpp.
#pragma once

#include <array>
#include <vector>

#include "crystal/crystal.hpp"

namespace viscoheat {

/// The mass-weighted constants, arranged for one mesh. Threads share it.
struct CubicLayout {
  CubicLayout(const Crystal& crystal, const Vector3i& divisions);
  /// For wavevectors off any mesh: no two Δ are taken as the same.
  explicit CubicLayout(const Crystal& crystal);

  struct Term {
    std::array<double, 32> value;  // 27, padded
    int third_cell;                // into `third_cells`
  };
  /// The terms with the same Δ and atoms.
  struct Run {
    int first_atom;
    int end;  // of its terms
  };
  /// The runs with the same Δ and last two atoms, which add to one 3 × 3 patch of a matrix. In a large cell most
  /// patches have none.
  struct Patch {
    int difference;  // the index of Δ
    int corner;      // in the matrix
    int end;         // of its runs
  };
  /// The Δ with the same |Δy| and |Δz|, as they add to one function of y.
  struct Piece {
    int first_difference, differences;
    int y_function, first_z_function, z_functions;
    std::size_t first_factor;  // into each of `x_factors`
  };

  int bands;
  int matrix_length;  // of a real bands × bands matrix, padded
  std::vector<Vector3i> differences;
  std::array<int, 2> functions;  // how many of 1, cos θ, sin θ, cos 2θ, … are needed along y and z
  std::vector<Vector3i> third_cells;
  std::vector<Term> terms;
  std::vector<Run> runs;
  std::vector<Patch> patches;
  std::vector<Piece> pieces;
  std::vector<std::vector<double>> x_factors;          // for each plane of the mesh
  std::array<std::vector<double>, 2> function_values;  // along y and z: [coordinate][function]
};

}  // namespace viscoheat
