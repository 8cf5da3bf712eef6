#include "relaxon/listing.hpp"

#include <algorithm>

#include "relaxon/search_space.hpp"

namespace viscoheat {

Spectrum bare_spectrum(const Phonons& phonons, double temperature, Linewidths linewidths) {
  const double heat = specific_heat(phonons, temperature);
  const Matrix3 momentum = specific_momentum(phonons, temperature), zero = Matrix3::Zero();
  return {temperature, heat, momentum, zero, zero, {}, std::move(linewidths), {}, {}};
}

std::vector<RelaxonOrigin> relaxon_order(const std::vector<Block>& blocks, const std::vector<BlockSpectrum>& spectra) {
  std::vector<RelaxonOrigin> order;
  for (int block = 0; block < static_cast<int>(blocks.size()); ++block)
    for (long index = 0; index < spectra[block].lifetimes.size(); ++index)
      for (int partner = 0; partner < blocks[block].representation().partners; ++partner)
        order.push_back({block, index, partner});
  std::stable_sort(order.begin(), order.end(), [&](const RelaxonOrigin& a, const RelaxonOrigin& b) {
    return spectra[a.block].lifetimes[a.index] > spectra[b.block].lifetimes[b.index];
  });
  return order;
}

// Component p of a unit field f is the relaxon √d f_p. Its overlap with component k of the drive is that of f with
// the group average of e_p e_kᵀ · drive, and that average is Σ_X X(p, k) X.
std::vector<Relaxon> listed_relaxons(const std::vector<Block>& blocks, const std::vector<BlockSpectrum>& spectra,
                                     const Spectrum& thermal) {
  const Vector3 per_root_momentum = inverse_root_diagonal(thermal.specific_momentum, 0);
  std::vector<Relaxon> relaxons;
  for (const RelaxonOrigin& origin : relaxon_order(blocks, spectra)) {
    const Block& block = blocks[origin.block];
    const BlockSpectrum& spectrum = spectra[origin.block];
    DriveVector overlap = DriveVector::Zero();
    for (long n = 0; n < spectrum.overlaps.cols(); ++n)
      overlap += spectrum.overlaps(origin.index, n) * DriveVector(block.couplings()[n].row(origin.partner));
    overlap *= std::sqrt(block.representation().dimension());
    const Matrix3 momentum_flux = Matrix3::Map(&overlap[3]).transpose();
    relaxons.push_back({spectrum.lifetimes[origin.index], block.representation().parity, origin.block,
                        overlap.head<3>() / std::sqrt(thermal.specific_heat),
                        per_root_momentum.asDiagonal() * momentum_flux});
  }
  return relaxons;
}

void set_ritz_relaxons(const std::vector<Block>& blocks, std::vector<std::vector<BlockSpectrum>> by_temperature,
                       std::vector<Spectrum>& spectra) {
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    long count = blocks[block].size();
    for (const auto& by_block : by_temperature) count = std::min(count, by_block[block].lifetimes.size());
    for (auto& by_block : by_temperature) by_block[block] = compressed(by_block[block], count);
  }
  for (std::size_t n = 0; n < spectra.size(); ++n)
    spectra[n].relaxons = listed_relaxons(blocks, by_temperature[n], spectra[n]);
}

// The drive is the sum of partners × Xᵀ (X · drive) over all couplings X, and the response is made up in the same way.
Eigen::MatrixXd mode_responses(const Stars& points, const Phonons& phonons, double temperature,
                               const std::vector<Block>& blocks, const std::vector<BlockSpectrum>& spectra) {
  Eigen::MatrixXd responses = Eigen::MatrixXd::Zero(drive_components, phonons.bands() * std::ssize(phonons.points));
  for_each_mode(phonons, temperature, [&](const ThermalMode& mode) {
    DriveVector sum = DriveVector::Zero();
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      const Block& block = blocks[b];
      const Matrix3& basis = block.basis(points.stars()[mode.star].point);
      for (long n = 0; n < std::ssize(block.couplings()); ++n)
        for (int free = 0; free < block.width(mode.star); ++free) {
          const double coordinate = spectra[b].solutions(block.first_coordinate(mode.star, mode.band) + free, n);
          for (int row = 0; row < block.representation().dimension(); ++row)
            sum += block.representation().partners * coordinate * basis(row, free) *
                   DriveVector(block.couplings()[n].row(row));
        }
    }
    for (int n = 0; n < drive_components; ++n)
      responses(n, mode.star * phonons.bands() + mode.band) = sum[n] / (n < 3 ? mode.a : mode.b);
  });
  return responses;
}

}  // namespace viscoheat
