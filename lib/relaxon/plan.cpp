#include "relaxon/plan.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "relaxon/representations.hpp"
#include "scattering/smearing.hpp"
#include "scattering/triplets.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

/// The modes at a few points that are spread evenly over the mesh.
Phonons sampled_phonons(const Crystal& crystal, const Vector3i& mesh) {
  const long count = std::clamp<long>(400 / static_cast<long>(crystal.structure.atoms.size()), 4, 48);
  const Vector3 stride(std::sqrt(2.0), std::sqrt(3.0), std::sqrt(5.0));
  Phonons sample{crystal.volume(), {Matrix3::Identity()}, std::vector<IrreduciblePoint>(count)};
  for (long n = 0; n < count; ++n) {
    Vector3 fractional = (n + 1) * stride;
    for (int axis = 0; axis < 3; ++axis)
      fractional[axis] = std::round(std::remainder(fractional[axis], 1) * mesh[axis]) / mesh[axis];
    static_cast<Modes&>(sample.points[n]) = modes_at(crystal, crystal.structure.reciprocal() * fractional);
  }
  return sample;
}

/// How many processes a triplet of points has on average, and how many a pair.
std::pair<double, double> mean_resonances(const Phonons& sample, double window) {
  std::vector<double> all;
  for (const Modes& modes : sample.points) all.insert(all.end(), modes.frequency.begin(), modes.frequency.end());
  std::sort(all.begin(), all.end());
  const auto near = [&](double frequency) {
    return static_cast<double>(std::upper_bound(all.begin(), all.end(), frequency + window) -
                               std::lower_bound(all.begin(), all.end(), frequency - window));
  };
  double triples = 0, pairs = 0;
  for (std::size_t first = 0; first < all.size(); ++first) {
    pairs += near(all[first]) - 1;
    for (std::size_t second = 0; second < first; ++second) triples += 2 * near(all[first] + all[second]);
  }
  const auto points = static_cast<double>(sample.points.size());
  return {3 * triples / std::pow(points, 3), pairs / (points * points)};
}

/// Burnside's lemma and the characters give the counts from the points that each operation leaves in place.
/// Returns the number of orbits of ordered pairs of points.
double count_by_symmetry(const std::vector<LaueOperation>& group, long bands, Plan& plan) {
  std::vector<double> fixed;
  double points = 0, pairs = 0;
  for (const LaueOperation& operation : group) {
    points += fixed.emplace_back(fixed_point_count(operation, plan.mesh));
    pairs += fixed.back() * fixed.back();
  }
  plan.group_order = static_cast<int>(group.size());
  plan.modes = std::lround(fixed.front()) * bands - 3;
  plan.irreducible_points = std::lround(points / plan.group_order);
  for (const Representation& representation : representations_of(group)) {
    double size = 0;
    for (std::size_t g = 0; g < group.size(); ++g)
      size += representation.matrices[g].trace() * (fixed[g] * static_cast<double>(bands) - 3);
    plan.blocks.push_back({representation.name, std::lround(size / plan.group_order), representation.partners});
  }
  return pairs / plan.group_order;
}

/// A triplet on the zone boundary can be partly normal and partly Umklapp, and then has each process twice.
/// Such triplets are many only on a small mesh.
double copies_of_process(const Crystal& crystal, const Vector3i& divisions) {
  constexpr long largest_mesh = 2000, draws = 1000;
  if (divisions.cast<double>().prod() > largest_mesh) return 1;
  const Mesh mesh(crystal.structure.reciprocal(), divisions,
                  laue_group({space_group(crystal.structure).front()}, divisions));
  double copies = 0;
  for (int n = 0; n < draws; ++n) {
    const auto point = [&](double stride) { return static_cast<int>(std::fmod(n * stride, 1) * mesh.size()); };
    const int first = point(std::sqrt(2.0)), second = point(std::sqrt(3.0));
    const double normal = normal_share(mesh, first, second, mesh.third(first, second));
    copies += normal > 0 && normal < 1 ? 2 : 1;
  }
  return copies / draws;
}

bool fits(const Plan& plan, const Resources& resources) {
  return plan.memory <= resources.memory && plan.modes + 3 <= max_modes;
}

}  // namespace

void check_can_scatter(const Crystal& crystal) {
  const auto bands = 3 * static_cast<long>(crystal.structure.atoms.size());
  if (bands > max_bands) fail("the cell has {} atoms, and the limit is {}", bands / 3, max_bands / 3);
  if (crystal.cubic.empty())
    fail("the crystal has no third-order force constants: give them to phonon-import with --fc3");
}

// A short list is never refused: its file is as large as the crystal needs, and the memory limits that.
void check_compact_size(const RelaxonSettings& settings, double irreducible_modes) {
  constexpr double short_list = 200, most_bytes = 4e9;
  const double each = 8.0 * settings.rank * (irreducible_modes + settings.rank);
  const auto count = static_cast<double>(settings.temperatures.size());
  if (count > short_list && count * each > most_bytes)
    fail(
        "--boltzmann stores a matrix for each temperature, and {} temperatures would write about {}. With more than {} "
        "temperatures the limit is {}: give at most {:.0f}, or a lower --rank, or leave out --boltzmann",
        count, with_prefix(count * each, "B"), short_list, with_prefix(most_bytes, "B"),
        std::max(short_list, std::floor(most_bytes / each)));
}

Plan plan_of(const Crystal& crystal, const RelaxonSettings& settings, const Resources& resources) {
  check_can_scatter(crystal);
  const auto bands = 3 * static_cast<long>(crystal.structure.atoms.size());
  Plan plan{};
  plan.mesh = settings.mesh;
  const double pairs = count_by_symmetry(laue_group(usable_operations(crystal, settings), settings.mesh), bands, plan);
  if (!settings.eigenvectors.empty() && settings.eigenvectors.back() >= plan.modes - 1)
    fail("there is no relaxon {}: this mesh has {}, numbered from 0", settings.eigenvectors.back(), plan.modes - 1);

  const Phonons sample = sampled_phonons(crystal, settings.mesh);
  const Matrix3 steps = mesh_steps(crystal.structure.reciprocal(), settings.mesh);
  plan.smearing = settings.smearing.value_or(automatic_smearing(mean_square_velocity(sample), steps));
  const auto [per_triplet, per_pair] = mean_resonances(sample, Smearing{plan.smearing}.window());
  const auto& atoms = crystal.structure.atoms;
  const bool isotopes =
      std::any_of(atoms.begin(), atoms.end(), [](const Atom& atom) { return atom.mass_variance > 0; });
  const double points = settings.mesh.cast<double>().prod();
  plan.triplets = pairs / 6 * (1 + 3 / points);
  plan.processes =
      plan.triplets * per_triplet * copies_of_process(crystal, settings.mesh) + (isotopes ? pairs / 2 * per_pair : 0);
  plan.kept =
      settings.thinning
          ? std::min(plan.processes, static_cast<double>(settings.thinning->per_mode * bands * plan.irreducible_points))
          : plan.processes;
  estimate_costs(crystal, settings, resources, plan);
  return plan;
}

void check_fits(const Plan& plan, const Crystal& crystal, RelaxonSettings settings, const Resources& resources) {
  check_compact_size(settings, 3.0 * crystal.structure.size() * static_cast<double>(plan.irreducible_points));
  if (fits(plan, resources)) return;
  std::string cause = plan.modes + 3 > max_modes
                          ? fmt::format("the mesh has {} modes, and the limit is {}", plan.modes, max_modes)
                          : fmt::format("the job needs about {} of memory, and {} is available",
                                        with_prefix(plan.memory, "B"), with_prefix(resources.memory, "B"));
  if (plan.modes + 3 <= max_modes && !settings.thinning) {
    RelaxonSettings thinned = settings;
    thinned.thinning = Thinning{usual_thinning, 1};
    cause += fmt::format(". With --thin {} it would need {}", usual_thinning,
                         with_prefix(plan_of(crystal, thinned, resources).memory, "B"));
  }
  // Bisection on the longest side, with room for the error of the estimate.
  const Resources with_margin{0.9 * resources.memory, resources.threads, resources.ranks};
  const auto scaled = [&](int longest) -> Vector3i { return (plan.mesh * longest / plan.mesh.maxCoeff()).cwiseMax(1); };
  int fitting = 0;
  settings.eigenvectors.clear();
  for (int too_large = plan.mesh.maxCoeff(); too_large - fitting > 1;) {
    const int middle = (fitting + too_large) / 2;
    settings.mesh = scaled(middle);
    (fits(plan_of(crystal, settings, resources), with_margin) ? fitting : too_large) = middle;
  }
  if (fitting < 3) fail("{}. No useful mesh would fit", cause);
  fail("{}. --mesh {} would fit{}", cause, listed(scaled(fitting), ","),
       settings.dense ? ", and --solver iterative needs less" : "");
}

std::string plan_summary(const Plan& plan) {
  return fmt::format("{} modes at {} irreducible points; about {} and {}", plan.modes, plan.irreducible_points,
                     with_prefix(plan.memory, "B"), duration_text(plan.seconds));
}

std::string plan_report(const Plan& plan) {
  std::vector<std::string> blocks;
  for (const Plan::BlockSize& block : plan.blocks)
    blocks.push_back(fmt::format("{} {}{}", block.name, block.size,
                                 block.partners > 1 ? fmt::format(" (×{})", block.partners) : ""));
  return fmt::format(
      "mesh       {}, with {} irreducible points under {} operations\n"
      "modes      {}\n"
      "blocks     {}\n"
      "smearing   {:.3g} cm-1\n"
      "triplets   about {:.2g}\n"
      "processes  about {:.2g}{}\n"
      "memory     about {}\n"
      "time       {}\n",
      listed(plan.mesh, ","), plan.irreducible_points, plan.group_order, plan.modes, listed(blocks),
      plan.smearing / inverse_centimetre, plan.triplets, plan.processes,
      plan.kept < plan.processes ? fmt::format(" in all, and {:.2g} kept", plan.kept) : "",
      with_prefix(plan.memory, "B"), duration_text(plan.seconds));
}

}  // namespace viscoheat
