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
  std::shared_ptr<const ProcessStore> stored() {
    constexpr std::size_t least_room = 1 << 21;
    if (!store || store->size() + processes.size() > store->capacity()) {
      store = std::make_shared<ProcessStore>();
      store->reserve(std::max(least_room, 8 * processes.size()));
    }
    store->insert(store->end(), processes.begin(), processes.end());
    return store;
  }
};

/// The work under a star goes as the square of the share of points that are in no lower one.
double share_done_after(const Mesh& mesh, int star) {
  return 1 - std::pow(1 - (star + 1.0) / static_cast<double>(mesh.stars().size()), 3);
}

/// A sample has few processes in a batch, and so gets few tiles: their starts would outgrow the list itself.
long modes_in_tile(long modes, int bands, const Thinner* thinner) {
  constexpr double least_processes = 100;
  if (thinner == nullptr) return tile_modes;
  return std::max(tile_modes, std::lround(static_cast<double>(modes) * least_processes / thinner->batch_size(bands)));
}

}  // namespace

Processes find_processes(const Crystal& crystal, const Mesh& mesh, const Phonons& phonons, const Smearing& smearing,
                         ElementCache* cache, const Ranks& ranks, Reporter& reporter, Thinner* thinner) {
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

  const long bands = phonons.bands(), in_tile = modes_in_tile(mesh.size() * bands, phonons.bands(), thinner);
  const long tiles = (mesh.size() * bands + in_tile - 1) / in_tile;
  const auto batch_of = [&](int star, Worker& worker) {
    const int point = mesh.stars()[star].point;
    ProcessBatch batch{.first_mode = point * bands};
    std::vector<Process>& processes = worker.processes;
    processes.clear();
    for_each_stretch(
        elements_of(star, worker), [](const Element& element) -> int { return element.second_point; },
        [&](std::span<const Element> triplet) {
          enter_tile(triplet.front().second_point * bands / in_tile, processes.size(), batch.three_phonon_starts);
          append_triplet(mesh, phonons, smearing, point, triplet, processes);
        });
    const std::size_t three_phonon = processes.size();
    enter_tile(tiles, three_phonon, batch.three_phonon_starts);
    isotopes.append_processes(star, smearing, processes);
    for (std::size_t n = three_phonon; n < processes.size(); ++n)
      enter_tile(processes[n].third / in_tile, n - three_phonon, batch.isotope_starts);
    enter_tile(tiles, processes.size() - three_phonon, batch.isotope_starts);
    batch.view(processes);
    if (thinner != nullptr) return thinner->admit(batch, star / ranks.size());
    batch.own(worker.stored());
    return batch;
  };

  // A sample is pruned after each round, and a round adds at most a third to it. All ranks have the same rounds.
  const long stars = std::ssize(mesh.stars()), most = (stars + ranks.size() - 1) / ranks.size();
  Processes batches((stars + ranks.size() - 1 - ranks.rank()) / ranks.size());
  std::vector<Worker> workers(omp_get_max_threads());
  double all_threads = omp_get_max_threads();
  ranks.sum({&all_threads, 1});
  const long shortest_round = thinner == nullptr ? most : std::lround(4 * all_threads / ranks.size());
  for (long begin = 0, end = 0; begin < most; begin = end) {
    end = begin + std::max(shortest_round, begin / 3);
    const long own_end = std::min(end, std::ssize(batches));
    parallel_for(own_end - begin, [&](long n) {
      const int star = static_cast<int>(begin + n) * ranks.size() + ranks.rank();
      batches[begin + n] = batch_of(star, workers[omp_get_thread_num()]);
      reporter.progress("matrix elements", share_done_after(mesh, star));
    });
    if (thinner != nullptr) thinner->prune(std::span(batches).first(own_end), ranks);
  }
  if (thinner != nullptr) thinner->weigh(batches);
  reporter.progress("matrix elements", 1);
  return batches;
}

}  // namespace viscoheat
