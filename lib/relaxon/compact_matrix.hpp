// The collision matrix in a form that fits in a file:  ΠΩΠ ≈ Γ^½ (1 − U K Uᵀ) Γ^½.
//
// The columns of U are orthonormal functions on the whole mesh. They come in multiplets, whose members turn into
// each other under the group: u_p(gν) = Σ_q D_pq(g) u_q(ν). So their values at the irreducible modes are enough.
#pragma once

#include <vector>

#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "phonon/phonons.hpp"

namespace viscoheat {

inline constexpr int default_rank = 240, least_rank = 40, max_rank = 4000;

/// D(g) for each rotation of the phonons, padded with zeros.
using RepresentationMatrices = std::vector<Matrix3>;
int dimension_of(const RepresentationMatrices& matrices);

/// At one temperature. The multiplets are in order of importance, so any leading part is a coarser model.
struct CompactMatrix {
  std::vector<int> multiplets;  // the representation of each
  Eigen::MatrixXd basis;        // U: a row for each irreducible mode, bands fastest
  Eigen::MatrixXd kernel;       // K, symmetric
};

/// The matrices of all temperatures; none in a file that was made without --boltzmann.
struct CompactMatrices {
  /// What the matrices stand for. Only a truncated one has an error from its rank.
  enum class Model { truncated, exact, callaway };

  std::vector<RepresentationMatrices> representations;
  std::vector<CompactMatrix> at_temperature;
  Model model = Model::truncated;
};

/// The dimensions of the phonons and the temperatures must be defined.
void write_compact_matrices(netcdf::Writer& file, const CompactMatrices& matrices);
/// Whether a file has a matrix, or a part of one.
bool has_compact_matrices(const netcdf::Reader& file);
/// Fails, naming the flag to add, if the file has none.
CompactMatrices read_compact_matrices(const netcdf::Reader& file, const Phonons& phonons);

}  // namespace viscoheat
