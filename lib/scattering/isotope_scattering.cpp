#include "scattering/isotope_scattering.hpp"

#include <complex>

#include "core/parallel.hpp"
#include "scattering/triplets.hpp"

namespace viscoheat {
namespace {

/// ε ε† in a basis of Hermitian matrices that is orthonormal under the trace.
Eigen::Matrix<double, 9, 1> density_of(const double* real, const double* imaginary) {
  Eigen::Matrix<double, 9, 1> density;
  for (int i = 0; i < 3; ++i) {
    const std::complex<double> here(real[i], imaginary[i]), next(real[(i + 1) % 3], imaginary[(i + 1) % 3]);
    const std::complex<double> product = std::numbers::sqrt2 * here * std::conj(next);
    density.segment<3>(3 * i) << std::norm(here), product.real(), product.imag();
  }
  return density;
}

}  // namespace

IsotopeScattering::IsotopeScattering(const Mesh& mesh, const Phonons& phonons, const Polarisations& polarisations,
                                     const Structure& structure)
    : mesh_(mesh), phonons_(phonons) {
  std::vector<int> mixed;
  for (int atom = 0; atom < static_cast<int>(structure.atoms.size()); ++atom)
    if (structure.atoms[atom].mass_variance > 0) mixed.push_back(atom);
  const long bands = phonons.bands();
  densities_.setZero(9 * static_cast<long>(mixed.size()), mesh.size() * bands);
  parallel_for(mixed.empty() ? 0 : mesh.size(), [&](long point) {
    const Modes& modes = phonons.points[mesh.star_of(point)];
    for (int band = 0; band < bands; ++band) {
      const int start = modes.multiplet_start(band), size = modes.multiplet_size(band);
      for (int member = start; member < start + size; ++member)
        for (long n = 0; n < static_cast<long>(mixed.size()); ++n)
          densities_.block<9, 1>(9 * n, point * bands + band) +=
              std::sqrt(structure.atoms[mixed[n]].mass_variance) / size *
              density_of(polarisations.real(point, member) + 3 * mixed[n],
                         polarisations.imaginary(point, member) + 3 * mixed[n]);
    }
  });
}

void IsotopeScattering::append_processes(int star, const Smearing& smearing, std::vector<Process>& processes) const {
  if (densities_.rows() == 0) return;
  const int bands = phonons_.bands();
  const Modes& first = phonons_.points[star];
  const long first_mode = static_cast<long>(mesh_.stars()[star].point) * bands;

  // All of the rate but the overlap is the same throughout the second leg's star.
  struct Resonance {
    unsigned band1, band2;
    double factor;
  };
  std::vector<Resonance> resonances;
  std::vector<std::size_t> starts(star + 1);
  for (const Modes& second : std::span(phonons_.points).subspan(star)) {
    for (int band1 = first.first_band; band1 < bands; ++band1)
      for (int band2 = second.first_band; band2 < bands; ++band2) {
        const double omega1 = first.frequency[band1], omega2 = second.frequency[band2];
        if (smearing.reaches(omega1 - omega2))
          resonances.push_back({static_cast<unsigned>(band1), static_cast<unsigned>(band2),
                                pi / (2.0 * mesh_.size()) * omega1 * omega2 * smearing(omega1 - omega2)});
      }
    starts.push_back(resonances.size());
  }

  const std::size_t begin = processes.size();
  for (const Partner& pair : irreducible_pairs(mesh_, star)) {
    const int second_star = mesh_.star_of(pair.point);
    for (std::size_t n = starts[second_star]; n < starts[second_star + 1]; ++n) {
      const Resonance& resonance = resonances[n];
      const unsigned mode = pair.point * bands + resonance.band2;
      processes.push_back({pair.weight / 2 * resonance.factor, 0, mode, resonance.band1, 0, 1});
    }
  }

  // On a large mesh the densities do not fit the cache, so each is fetched well before its turn.
  constexpr std::size_t ahead = 24, per_cache_line = 8;
  std::size_t kept = begin;
  for (std::size_t n = begin; n < processes.size(); ++n) {
    const auto coming = densities_.col(processes[std::min(n + ahead, processes.size() - 1)].third);
    for (long row = 0; row < coming.size(); row += per_cache_line) __builtin_prefetch(coming.data() + row);
    Process process = processes[n];
    process.rate *= densities_.col(first_mode + process.first_band).dot(densities_.col(process.third));
    if (process.rate > 0) processes[kept++] = process;
  }
  processes.resize(kept);
}

}  // namespace viscoheat
