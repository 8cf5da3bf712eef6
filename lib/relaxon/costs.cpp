// The factors are the sizes of the arrays, and the rates of one core with AVX-512. tests/bench/large_cells.sh sets
// them beside real runs.
#include <algorithm>
#include <set>

#include "crystal/lattice.hpp"
#include "relaxon/compaction.hpp"
#include "relaxon/plan.hpp"
#include "relaxon/search_space.hpp"

namespace viscoheat {
namespace {

struct Counts {
  double modes, stars, bands, temperatures;
  double terms, differences, runs;  // of the third order, as in CubicLayout
};

Counts counts_of(const Crystal& crystal, const RelaxonSettings& settings, const Plan& plan) {
  std::set<std::array<int, 3>> all;
  for (const ForceTerm<3>& term : crystal.cubic) all.insert(as_key(term.legs[1].cell - term.legs[2].cell));
  const double atoms = crystal.structure.size(), terms = static_cast<double>(crystal.cubic.size());
  const double differences = std::min(plan.mesh.cast<double>().prod(), static_cast<double>(all.size()));
  return {static_cast<double>(plan.modes),
          static_cast<double>(plan.irreducible_points),
          3 * atoms,
          static_cast<double>(settings.temperatures.size()),
          terms,
          differences,
          std::min(terms, differences * std::pow(atoms, 3))};
}

/// While the processes are found.
double kernel_memory(const Counts& n, const Plan& plan, const Resources& resources) {
  const double matrix = 16 * n.bands * n.bands, mean_batch = sizeof(Process) * plan.processes / n.stars;
  // The largest batch is three times the mean. It is held as elements and as processes, in lists that have grown.
  const double each_thread = 600 * n.runs + matrix * (n.differences + 50 + 2 * n.bands) + 10 * mean_batch;
  return 350 * n.terms + 40 * n.bands * n.modes + resources.threads * each_thread;
}

double solver_memory(const Counts& n, const Plan& plan, const RelaxonSettings& settings, const Resources& resources) {
  double largest = 0;
  for (const Plan::BlockSize& block : plan.blocks) largest = std::max(largest, static_cast<double>(block.size));
  const double irreducible = n.bands * n.stars;
  const double fields = 8.0 * (Collisions::lanes + 4) * n.modes * (resources.threads + 1);
  const double blocks = sizeof(Matrix3) * static_cast<double>(plan.blocks.size()) * n.modes / n.bands;
  const double vectors = 8 * n.modes * static_cast<double>(settings.eigenvectors.size());
  const double dense = 8 * largest * largest * (resources.ranks > 1 || vectors > 0 ? 2 : 1) +
                       n.temperatures * (230 * n.modes + 3 * vectors);
  const double iterative = 16.0 * search_depth / 2 * Collisions::lanes * irreducible;
  const double sampling_error = settings.thinning ? 136 * n.modes : 0;
  // The search keeps five matrices of fields, and the result is copied once when it is written.
  const double compact = 8.0 * settings.rank * irreducible * (5 * products_per_rank + 2 * n.temperatures);
  return fields + blocks + compact + 130 * irreducible * n.temperatures +
         std::max(sampling_error, settings.dense ? dense : iterative);
}

double memory_needed(const Counts& n, const Plan& plan, const RelaxonSettings& settings, const Resources& resources) {
  // A sample grows by a third between prunings.
  const double lists = (settings.thinning ? 1.35 : 1) * sizeof(Process) * plan.kept / resources.ranks;
  const double operators = 48 * n.bands * n.bands * n.stars;
  const double constant = 40e6 + 650 * n.terms + (100 + 4.0 * plan.group_order) * n.modes / n.bands + 4 * operators / 3;
  const double working =
      lists + std::max(kernel_memory(n, plan, resources), solver_memory(n, plan, settings, resources));
  return constant + std::max(working, 2 * operators);  // they are copied when the file is written
}

double seconds_needed(const Counts& n, const Plan& plan, const RelaxonSettings& settings, const Resources& resources) {
  const double kernel = plan.triplets * std::pow(n.bands, 3) * (4e-9 + 1e-10 * n.bands) +
                        n.stars * (2e-8 * n.terms + 1.5e-8 * n.runs * n.bands) + 3e-8 * plan.processes;
  // A sample visits the modes in no order that suits the cache.
  const double pass = (settings.thinning ? 1.5e-8 : 8e-9) * plan.kept + 1e-7 * n.modes;
  constexpr double passes = 15;
  double each_temperature = passes * pass;
  if (settings.dense) {
    each_temperature = 0;
    for (const Plan::BlockSize& block : plan.blocks)
      each_temperature += std::pow(block.size, 3) / 1e10 + 3e-8 * plan.kept;
  }
  if (settings.rank > 0) each_temperature += (passes + products_per_rank * settings.rank / 10) * pass;
  return 0.1 + 3e-6 * n.terms + (kernel + each_temperature * n.temperatures) / (resources.threads * resources.ranks);
}

}  // namespace

void estimate_costs(const Crystal& crystal, const RelaxonSettings& settings, const Resources& resources, Plan& plan) {
  const Counts counts = counts_of(crystal, settings, plan);
  plan.memory = memory_needed(counts, plan, settings, resources);
  plan.seconds = seconds_needed(counts, plan, settings, resources);
}

}  // namespace viscoheat
