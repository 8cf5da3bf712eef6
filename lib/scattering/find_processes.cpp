#include "scattering/find_processes.hpp"

#include <omp.h>

#include <optional>

#include "core/parallel.hpp"
#include "scattering/isotope_scattering.hpp"

namespace viscoheat {
namespace {

/// Turns the elements of one triplet into processes. Each leg in turn may be the one with the summed frequency,
/// which then leaves with the opposite wavevector; rate = (πħ / 4N_q) |Φ|² / (ω₁ω₂ω₃) δ.
void append_triplet(const Mesh& mesh, const Phonons& phonons, const Smearing& smearing, int first,
                    std::span<const Element> elements, std::vector<Process>& processes) {
  const int second = elements.front().second_point, third = mesh.third(first, second);
  const auto frequencies = [&](int point) { return phonons.points[mesh.star_of(point)].frequency.data(); };
  const double *omega1 = frequencies(first), *omega2 = frequencies(second), *omega3 = frequencies(third);
  const double normal = normal_share(mesh, first, second, third), prefactor = pi * hbar / (4.0 * mesh.size());
  const unsigned bands = phonons.bands();
  const unsigned in2 = second * bands, out2 = mesh.opposite(second) * bands;
  const unsigned in3 = third * bands, out3 = mesh.opposite(third) * bands;
  for (const Element& element : elements) {
    const auto add = [&](double detuning, unsigned mode2, unsigned mode3, bool decay) {
      if (!smearing.reaches(detuning)) return;
      const double rate = prefactor * element.strength * smearing(detuning);
      if (normal > 0) processes.push_back({rate * normal, mode2, mode3, element.band1, decay, 0});
      if (normal < 1) processes.push_back({rate * (1 - normal), mode2, mode3, element.band1, decay, 1});
    };
    const unsigned band2 = element.band2, band3 = element.band3;
    add(omega1[element.band1] + omega2[band2] - omega3[band3], in2 + band2, out3 + band3, false);
    add(omega1[element.band1] + omega3[band3] - omega2[band2], in3 + band3, out2 + band2, false);
    add(omega2[band2] + omega3[band3] - omega1[element.band1], out2 + band2, out3 + band3, true);
  }
}

/// Notes `position` as the start of each tile up to `tile` that has none yet.
void enter_tile(std::size_t tile, std::size_t position, std::vector<std::size_t>& starts) {
  if (starts.size() <= tile) starts.resize(tile + 1, position);
}

/// What one thread keeps from star to star.
struct Worker {
  std::optional<Kernel> kernel;
  std::vector<Element> cached;
  std::vector<Process> processes;
  std::shared_ptr<ProcessStore> store;

  /// Copies `processes` to the store, or to a new one if that is full.
  std::span<const Process> stored() {
    constexpr std::size_t least_room = 1 << 21;
    if (!store || store->size() + processes.size() > store->capacity()) {
      store = std::make_shared<ProcessStore>();
      store->reserve(std::max(least_room, 8 * processes.size()));
    }
    store->insert(store->end(), processes.begin(), processes.end());
    return std::span(*store).last(processes.size());
  }
};

/// The work under a star goes as the square of the share of points that are in no lower one.
double share_done_after(const Mesh& mesh, int star) {
  return 1 - std::pow(1 - (star + 1.0) / static_cast<double>(mesh.stars().size()), 3);
}

}  // namespace

Processes find_processes(const Crystal& crystal, const Mesh& mesh, const Phonons& phonons, const Smearing& smearing,
                         ElementCache* cache, const Ranks& ranks, Reporter& reporter) {
  const Polarisations polarisations(mesh, phonons, crystal.structure);
  const IsotopeScattering isotopes(mesh, phonons, polarisations, crystal.structure);
  const CubicLayout layout(crystal, mesh.divisions());
  const double window = cache == nullptr ? smearing.window() : cache->window();

  const auto elements_of = [&](int star, Worker& worker) -> std::span<const Element> {
    if (cache != nullptr && cache->load(star, worker.cached)) return worker.cached;
    if (!worker.kernel) worker.kernel.emplace(mesh, phonons, polarisations, layout, window);
    const std::span<const Element> elements = worker.kernel->elements(star);
    if (cache != nullptr) cache->store(star, elements);
    return elements;
  };

  const long bands = phonons.bands(), tiles = (mesh.size() * bands + tile_modes - 1) / tile_modes;
  Processes batches((mesh.stars().size() + ranks.size() - 1 - ranks.rank()) / ranks.size());
  std::vector<Worker> workers(omp_get_max_threads());
  parallel_for(static_cast<long>(batches.size()), [&](long index) {
    const int star = static_cast<int>(index) * ranks.size() + ranks.rank(), point = mesh.stars()[star].point;
    Worker& worker = workers[omp_get_thread_num()];
    ProcessBatch& batch = batches[index];
    batch.first_mode = point * bands;

    worker.processes.clear();
    for_each_stretch(
        elements_of(star, worker), [](const Element& element) -> int { return element.second_point; },
        [&](std::span<const Element> triplet) {
          enter_tile(triplet.front().second_point * bands / tile_modes, worker.processes.size(),
                     batch.three_phonon_starts);
          append_triplet(mesh, phonons, smearing, point, triplet, worker.processes);
        });
    const std::size_t three_phonon = worker.processes.size();
    enter_tile(tiles, three_phonon, batch.three_phonon_starts);
    isotopes.append_processes(star, smearing, worker.processes);

    const std::span<const Process> all = worker.stored();
    batch.store = worker.store;
    batch.three_phonon = all.first(three_phonon);
    batch.isotope = all.subspan(three_phonon);
    for (std::size_t n = 0; n < batch.isotope.size(); ++n)
      enter_tile(batch.isotope[n].third / tile_modes, n, batch.isotope_starts);
    enter_tile(tiles, batch.isotope.size(), batch.isotope_starts);
    reporter.progress("matrix elements", share_done_after(mesh, star));
  });
  reporter.progress("matrix elements", 1);
  return batches;
}

}  // namespace viscoheat
