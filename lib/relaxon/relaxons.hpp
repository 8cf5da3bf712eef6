// The result of scatter-diag, its sums, and its netCDF file.
#pragma once

#include <string>
#include <vector>

#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "phonon/phonons.hpp"
#include "relaxon/compact_matrix.hpp"
#include "relaxon/provenance.hpp"
#include "scattering/collisions.hpp"
#include "text/table.hpp"

namespace viscoheat {

/// An eigenvector θ^α of ΠΩΠ, or a Ritz vector. Degenerate partners are listed one by one.
struct Relaxon {
  double lifetime;            // τ_α, s
  int parity;                 // ±1
  int representation;         // into Relaxons::representations
  Vector3 heat_velocity;      // wⁱ_0α, m/s
  Matrix3 momentum_velocity;  // (i, j) is wʲ_iα, m/s
};

/// How far each component may be, in its own unit: in a thinned run from that of the whole list of processes, and in a
/// run without a mesh from the converged one.
struct SamplingError {
  Matrix3 conductivity;
  Tensor4 viscosity;  // of η
  Matrix3 momentum_dissipation;
};

/// Everything that depends on temperature.
struct Spectrum {
  double temperature;                  // K
  double specific_heat;                // C, J/(m³ K)
  Matrix3 specific_momentum;           // A, kg/m³
  Matrix3 momentum_dissipation;        // D_U, 1/s
  Matrix3 zone_boundary_conductivity;  // W/(m K)
  Tensor4 zone_boundary_viscosity;     // Pa s
  Linewidths linewidths;
  std::vector<Relaxon> relaxons;  // longest lifetime first; to be written, equally many at each temperature
  Eigen::MatrixXd eigenvectors;   // a row for each mode of the mesh, a column for each chosen relaxon
  /// A column for each irreducible mode, bands fastest; empty if a file lacks them. The first three rows are the exact
  /// counterpart of vⁱτ, in m, and row 3 + 3i + j is that of q̄ⁱvʲτ.
  Eigen::MatrixXd responses = {};
  std::optional<SamplingError> sampling_error = {};
};

struct Relaxons : Provenance {
  bool complete = false;  // every relaxon, not Ritz relaxons
  Phonons phonons;        // without polarisation vectors in the file
  std::vector<std::string> representations;
  std::vector<Spectrum> spectra;

  std::vector<int> chosen;                // the relaxons whose eigenvectors are kept
  CompactMatrices compact;                // for bte-solve, if asked for
  std::vector<Vector3> mesh_wavevectors;  // q̄ of every mesh point, if there are any such
};

/// Sets what the spread of wavevectors and velocities on the zone boundary adds. It relaxes at the linewidths.
void set_zone_boundary_parts(const Phonons& phonons, Spectrum& spectrum);

/// κⁱʲ = C Σ wⁱ_0α wʲ_0α τ_α plus the zone boundary's part, in W/(m K).
Matrix3 conductivity(const Spectrum& spectrum);

/// ηⁱʲᵏˡ = √(AⁱAᵏ) Σ wʲ_iα wˡ_kα τ_α plus the zone boundary's part, in Pa s.
Tensor4 asymmetric_viscosity(const Spectrum& spectrum);

/// The spectra at these temperatures; all of them for an empty list. Fails if one is not there.
std::vector<Spectrum> spectra_at(const Relaxons& relaxons, const std::vector<double>& temperatures);

/// The index of a temperature among the relaxons'. A collision matrix cannot be interpolated, so it must be there.
std::size_t temperature_row(const Relaxons& relaxons, double temperature);

/// A row for each temperature: the longest lifetime, and the diagonal of κ and of η.
Table relaxon_table(const Relaxons& relaxons);

/// The mesh limits any result to about this many digits, and a summary says so.
inline constexpr int one_mesh_digits = 3;
inline constexpr std::string_view one_mesh_caveat =
    "These come from one mesh, and may be 20% or more from their limits: scatter-diag --accuracy finds those.\n";

/// That table for a terminal.
std::string relaxon_summary(const Relaxons& relaxons);

void write_relaxons(netcdf::Writer& file, const Relaxons& relaxons);

/// Reads all but the eigenvectors and the compact matrices. Warns if the file disagrees with itself.
/// A file without relaxons gets those of its matrices, or else of Callaway's model, and then those matrices too.
Relaxons read_relaxons(const netcdf::Reader& file);
/// The same with the compact matrices.
Relaxons read_relaxons_and_matrices(const netcdf::Reader& file);

}  // namespace viscoheat
