#include "relaxon/from_matrix.hpp"

#include <algorithm>

#include "algebra/linear_algebra.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"
#include "relaxon/compact_sums.hpp"
#include "relaxon/compaction.hpp"
#include "relaxon/iterative.hpp"
#include "relaxon/listing.hpp"
#include "relaxon/rotations.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

/// Every image of a point counts as a point of its own. Where images coincide, they share its weight.
Stars images_of(const Phonons& phonons) {
  std::vector<LaueOperation> group;
  for (const Matrix3& rotation : distinct_rotations(phonons.rotations))
    group.push_back({{}, false, rotation, Matrix3i::Zero()});
  if (index_among(phonons.rotations, -Matrix3::Identity()) == phonons.rotations.size())
    fail("the rotations of a collision matrix must form a group that holds the inversion");
  for (const Representation& representation : representations_of(group))
    if (representation.dimension() > 3) fail("no crystal has the group in 'rotation': list the modes under a subgroup");
  std::vector<Vector3> wavevectors;
  wavevectors.reserve(phonons.points.size());
  for (const IrreduciblePoint& point : phonons.points) wavevectors.push_back(point.wavevector);
  return {std::move(group), wavevectors};
}

/// Γ^½ (1 − U K Uᵀ) Γ^½ on the blocks of `images_of`.
class CompactOperator {
 public:
  CompactOperator(const Relaxons& relaxons, const Stars& points, const std::vector<Block>& blocks)
      : relaxons_(relaxons), points_(points), blocks_(blocks) {
    const std::vector<Matrix3> group = rotations_of(points.group());
    for (const RepresentationMatrices& by_operation : representation_matrices(blocks)) {
      RepresentationMatrices& turns = turns_.emplace_back();
      for (const Matrix3& rotation : relaxons.phonons.rotations)
        turns.push_back(by_operation.at(index_among(group, rotation)));
    }
  }

  MatrixXd times(std::size_t row, long block, const MatrixXd& vectors) const {
    const Eigen::VectorXd roots = blocks_[block].diagonal(relaxons_.spectra[row].linewidths.total()).cwiseSqrt();
    MatrixXd scaled = scaled_rows(roots, vectors);
    for (long n = 0; n < scaled.cols(); ++n) subtract_in_scattering(row, block, &scaled(0, n));
    return scaled_rows(roots, scaled);
  }

 private:
  /// Calls `visit(coordinate, mode, field)`, where `field` is what a unit of that coordinate is at its irreducible
  /// mode, times the mode's weight.
  template <typename Visit>
  void for_each_coordinate(const Block& block, const Visit& visit) const {
    const Phonons& phonons = relaxons_.phonons;
    for (int star = 0; star < std::ssize(phonons.points); ++star) {
      const Matrix3 fields = phonons.points[star].weight * block.basis(points_.stars()[star].point);
      for (int band = phonons.points[star].first_band; band < phonons.bands(); ++band)
        for (int n = 0; n < block.width(star); ++n)
          visit(block.first_coordinate(star, band) + n, 1L * star * phonons.bands() + band, fields.col(n));
    }
  }

  void subtract_in_scattering(std::size_t row, long block, double* coordinates) const {
    const CompactMatrix& matrix = relaxons_.compact.at_temperature[row];
    MatrixXd weighted = MatrixXd::Zero(matrix.basis.rows(), 3);
    for_each_coordinate(blocks_[block], [&](long coordinate, long mode, const Vector3& field) {
      for (int p = 0; p < 3; ++p) weighted(mode, p) += coordinates[coordinate] * field[p];
    });
    const MatrixXd scattered =
        product(matrix.basis, product(matrix.kernel, amplitudes_of(relaxons_.compact, row, weighted, turns_[block])));
    for_each_coordinate(blocks_[block], [&](long coordinate, long mode, const Vector3& field) {
      for (int p = 0; p < 3; ++p) coordinates[coordinate] -= scattered(mode, p) * field[p];
    });
  }

  const Relaxons& relaxons_;
  const Stars& points_;
  const std::vector<Block>& blocks_;
  std::vector<RepresentationMatrices> turns_;  // of each block, in the order of the phonons' rotations
};

/// The solver projects energy out, which would hide a matrix that belongs to other linewidths.
void check_energy(const CompactOperator& collisions, const std::vector<Block>& blocks, const Spectrum& spectrum,
                  std::size_t row) {
  constexpr double rounding = 1e-5;  // allows for a file of floats
  const auto block = std::ranges::find_if(blocks, &Block::holds_energy);
  const Eigen::VectorXd energy = block->energy_vector(spectrum.temperature);
  const double out = block->diagonal(spectrum.linewidths.total()).cwiseProduct(energy).norm();
  if (!(collisions.times(row, block - blocks.begin(), energy).norm() < rounding * out))
    fail(
        "at {:g} K the collision matrix does not conserve energy, so it does not belong to these linewidths and "
        "frequencies",
        spectrum.temperature);
}

/// The solver's own remedies, such as a wider smearing, are of no use to the author of a matrix.
std::vector<BlockSpectrum> ritz_spectra(const CompactOperator& collisions, const std::vector<Block>& blocks,
                                        const Relaxons& relaxons, std::size_t row) {
  const Spectrum& spectrum = relaxons.spectra[row];
  const auto multiply = [&](std::vector<MatrixXd>& vectors) {
    parallel_for(std::ssize(vectors), [&](long n) { vectors[n] = collisions.times(row, n, vectors[n]); });
  };
  try {
    return IterativeSolver(relaxons.phonons, blocks).solve(multiply, spectrum.temperature, spectrum.linewidths.total());
  } catch (const Error&) {
    fail(
        "at {:g} K some combination of modes hardly relaxes or not at all, so the conductivity or the viscosity would "
        "be infinite: {}",
        spectrum.temperature,
        relaxons.compact.model == CompactMatrices::Model::callaway
            ? "give 'linewidth_umklapp' more than 1e-10 of the normal rate"
            : "'collision_kernel' must have the symmetry of the rotations, and eigenvalues below 1 but for energy");
  }
}

}  // namespace

void check_modes_for_matrix(const Relaxons& relaxons) {
  for (const Spectrum& spectrum : relaxons.spectra) {
    check_temperature(relaxons.phonons.highest_frequency(), spectrum.temperature);
    if (!(spectrum.specific_heat > 0)) fail("'angular_frequency' is zero for every mode");
    const MatrixXd rates = spectrum.linewidths.total();
    for_each_mode(relaxons.phonons, spectrum.temperature, [&](const ThermalMode& mode) {
      if (rates(mode.band, mode.star) == 0)
        fail("at {:g} K, band {} at point {} has no linewidth, so it never relaxes: give it a rate above zero",
             spectrum.temperature, mode.band, mode.star);
    });
  }
}

void set_relaxons_from_matrices(Relaxons& relaxons) {
  const Phonons& phonons = relaxons.phonons;
  const Stars points = images_of(phonons);
  const std::vector<Block> blocks = blocks_of(points, phonons);
  const CompactOperator collisions(relaxons, points, blocks);
  relaxons.complete = false;
  for (const Block& block : blocks) relaxons.representations.push_back(block.representation().name);
  for (std::size_t row = 0; row < relaxons.spectra.size(); ++row) {
    Spectrum& spectrum = relaxons.spectra[row];
    check_energy(collisions, blocks, spectrum, row);
    const std::vector<BlockSpectrum> by_block = ritz_spectra(collisions, blocks, relaxons, row);
    spectrum.relaxons = listed_relaxons(blocks, by_block, spectrum);
    if (spectrum.relaxons.empty()) fail("'group_velocity' is zero for every mode, so nothing carries heat");
    spectrum.responses = mode_responses(points, phonons, spectrum.temperature, blocks, by_block);
    spectrum.momentum_dissipation = dissipation_of_matrix(relaxons, row);
    set_zone_boundary_parts(phonons, spectrum);
  }
}

}  // namespace viscoheat
