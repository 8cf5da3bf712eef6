#include "relaxon/solve.hpp"

#include "core/error.hpp"
#include "core/strings.hpp"
#include "relaxon/compaction.hpp"
#include "relaxon/dense.hpp"
#include "relaxon/iterative.hpp"
#include "relaxon/list_product.hpp"
#include "relaxon/listing.hpp"
#include "relaxon/sampling_error.hpp"
#include "scattering/find_processes.hpp"

namespace viscoheat {
namespace {

struct Problem {
  const RelaxonSettings& settings;
  const Mesh& mesh;
  const Phonons& phonons;
  const Processes& processes;
  const std::vector<Block>& blocks;
  const std::vector<Eigen::MatrixXd>& added_rates;  // at each temperature
  const Ranks& ranks;

  Multiply product(Collisions& collisions) const { return list_product(mesh, blocks, collisions, ranks); }

  /// Brings the collisions to the `n`-th temperature, and returns it.
  double set_temperature(Collisions& collisions, std::size_t n) const {
    collisions.set_temperature(settings.temperatures[n], added_rates[n] / ranks.size());
    return settings.temperatures[n];
  }
};

void check_all_scatter(const Problem& problem, const Spectrum& spectrum) {
  const Eigen::MatrixXd rates = spectrum.linewidths.total();
  for_each_mode(problem.phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    if (rates(mode.band, mode.star) > 0) return;
    const Vector3 q = problem.mesh.fractional(problem.mesh.stars()[mode.star].point);
    fail(
        "nothing scatters band {} ({:.4f} THz) at q = ({}), so its lifetime would be infinite. Use a wider "
        "smearing, a denser mesh, {}or isotopes",
        mode.band + 1, mode.point.frequency[mode.band] / terahertz, listed(q, ", ", "{:.4g}"),
        problem.settings.thinning ? "a larger --thin, " : "");
  });
}

/// The spectrum without its relaxons: what plain sums over modes and processes give.
Spectrum thermal_sums(const Problem& problem, const Collisions& collisions, double temperature) {
  const Phonons& phonons = problem.phonons;
  Collisions::OutScattering out = collisions.out_scattering();
  for (Eigen::MatrixXd* rates : {&out.linewidths.normal, &out.linewidths.umklapp, &out.linewidths.isotope})
    problem.ranks.sum(values_of(*rates));
  out.linewidths.extra *= problem.ranks.size();
  problem.ranks.sum(values_of(out.momentum_change));
  Spectrum spectrum = bare_spectrum(phonons, temperature, std::move(out.linewidths));
  check_all_scatter(problem, spectrum);

  const Eigen::MatrixXd rates = spectrum.linewidths.total();
  set_zone_boundary_parts(phonons, spectrum);

  // D_U √(AⁱAᵏ) = (b q̄ⁱ)ᵀ Ω (b q̄ᵏ) + Σ b² Γ varⁱᵏ, and c · b q̄ is Δq̄ times b/s.
  const double volume = problem.mesh.size() * phonons.cell_volume;
  const Matrix3 friction = hbar * hbar / (boltzmann * temperature * volume) * phonons.symmetrised(out.momentum_change) +
                           tensor_sum(phonons, temperature, [&](const ThermalMode& mode) -> Matrix3 {
                             return mode.b * mode.b * rates(mode.band, mode.star) * mode.point.variance;
                           });
  const Vector3 per_root = inverse_root_diagonal(spectrum.specific_momentum, 0);
  spectrum.momentum_dissipation = friction.cwiseProduct(per_root * per_root.transpose());
  return spectrum;
}

/// Sets the responses of the modes, and the sampling error that follows from them.
void set_responses(const Problem& problem, const std::vector<BlockSpectrum>& by_block, Spectrum& spectrum) {
  spectrum.responses = mode_responses(problem.mesh, problem.phonons, spectrum.temperature, problem.blocks, by_block);
  if (problem.settings.thinning)
    spectrum.sampling_error = sampling_error(problem.mesh, problem.phonons, problem.processes, spectrum, problem.ranks);
}

/// The eigenvectors of the `chosen` relaxons on the whole mesh.
Eigen::MatrixXd chosen_eigenvectors(const Problem& problem, const DenseSolver& solver, const std::vector<int>& chosen,
                                    std::vector<BlockSpectrum>& spectra) {
  const std::vector<RelaxonOrigin> order = relaxon_order(problem.blocks, spectra);
  Eigen::MatrixXd vectors(static_cast<long>(problem.mesh.size()) * problem.phonons.bands(), chosen.size());
  for (int block = 0; block < static_cast<int>(problem.blocks.size()); ++block) {
    std::vector<long> columns, indices;
    for (long column = 0; column < vectors.cols(); ++column)
      if (const RelaxonOrigin& origin = order.at(chosen[column]); origin.block == block) {
        columns.push_back(column);
        indices.push_back(origin.index);
      }
    if (columns.empty()) continue;
    const Eigen::MatrixXd coordinates = solver.eigenvectors(problem.blocks[block], indices, spectra[block]);
    for (long n = 0; n < coordinates.cols(); ++n)
      vectors.col(columns[n]) = problem.blocks[block].partner(coordinates.col(n), order[chosen[columns[n]]].partner);
  }
  return vectors;
}

std::vector<Spectrum> complete_spectra(const Problem& problem, Reporter& reporter) {
  std::vector<Spectrum> spectra;
  Collisions collisions(problem.mesh, problem.phonons, problem.processes);
  for (std::size_t n = 0; n < problem.settings.temperatures.size(); ++n) {
    const double temperature = problem.set_temperature(collisions, n);
    Spectrum& spectrum = spectra.emplace_back(thermal_sums(problem, collisions, temperature));
    const DenseSolver solver(problem.mesh, collisions, temperature, spectrum.linewidths, problem.ranks);
    std::vector<BlockSpectrum> by_block = solver.spectra(problem.blocks, reporter);
    set_responses(problem, by_block, spectrum);
    spectrum.eigenvectors = chosen_eigenvectors(problem, solver, problem.settings.eigenvectors, by_block);
    spectrum.relaxons = listed_relaxons(problem.blocks, by_block, spectrum);
  }
  return spectra;
}

std::vector<Spectrum> ritz_spectra(const Problem& problem, Reporter& reporter) {
  const std::vector<double>& temperatures = problem.settings.temperatures;
  IterativeSolver solver(problem.phonons, problem.blocks);
  std::vector<Spectrum> spectra;
  std::vector<std::vector<BlockSpectrum>> by_block;
  Collisions collisions(problem.mesh, problem.phonons, problem.processes);
  for (std::size_t n = 0; n < temperatures.size(); ++n) {
    reporter.progress("temperatures", static_cast<double>(n) / static_cast<double>(temperatures.size()));
    const double temperature = problem.set_temperature(collisions, n);
    with_context(fmt::format("at {:g} K", temperature), [&] {
      spectra.push_back(thermal_sums(problem, collisions, temperature));
      by_block.push_back(solver.solve(problem.product(collisions), temperature, spectra.back().linewidths.total()));
    });
    set_responses(problem, by_block.back(), spectra.back());
    for (BlockSpectrum& block : by_block.back()) block.solutions = Eigen::MatrixXd();
  }
  reporter.progress("temperatures", 1);
  reporter.note(fmt::format("converged in {} iterations", solver.iterations()));
  set_ritz_relaxons(problem.blocks, std::move(by_block), spectra);
  return spectra;
}

/// The iterative solver supplies the solutions, whichever solver has found the relaxons.
CompactMatrices compact_matrices(const Problem& problem, const std::vector<Spectrum>& spectra, int rank,
                                 Reporter& reporter) {
  CompactMatrices matrices{representation_matrices(problem.blocks), {}};
  IterativeSolver solver(problem.phonons, problem.blocks);
  Collisions collisions(problem.mesh, problem.phonons, problem.processes);
  for (const Spectrum& spectrum : spectra) {
    reporter.progress("compact matrices",
                      static_cast<double>(matrices.at_temperature.size()) / static_cast<double>(spectra.size()));
    const Eigen::MatrixXd linewidths = spectrum.linewidths.total();
    problem.set_temperature(collisions, matrices.at_temperature.size());
    solver.solve(problem.product(collisions), spectrum.temperature, linewidths);
    matrices.at_temperature.push_back(
        compacted({problem.mesh, problem.phonons, problem.blocks, problem.ranks, spectrum.temperature, linewidths,
                   solver.solutions(spectrum.temperature), problem.product(collisions)},
                  rank));
  }
  reporter.progress("compact matrices", 1);
  return matrices;
}

Smearing chosen_smearing(const Mesh& mesh, const Phonons& phonons, const RelaxonSettings& settings,
                         Reporter& reporter) {
  const double automatic = automatic_smearing(mean_square_velocity(phonons), mesh.steps());
  if (!(automatic > 1e-8 * phonons.highest_frequency()))
    fail("no mode on this mesh has a velocity, so nothing can carry heat: use a mesh of 3 or more");
  const Smearing smearing{settings.smearing.value_or(automatic)};
  if (!settings.smearing) reporter.note(fmt::format("smearing: {:.4g} cm-1", automatic / inverse_centimetre));
  check_smearing(smearing, automatic, settings.temperatures.front(), reporter);
  return smearing;
}

Processes processes_for(const Crystal& crystal, const Mesh& mesh, const Phonons& phonons, const Smearing& smearing,
                        const RelaxonSettings& settings, const Ranks& ranks, Reporter& reporter) {
  std::optional<ElementCache> cache;
  if (!settings.cache.empty()) cache.emplace(settings.cache, crystal, mesh, smearing.window(), ranks, reporter);
  std::optional<Thinner> thinner;
  if (settings.thinning)
    thinner.emplace(mesh, phonons, *settings.thinning, settings.temperatures.front(), settings.temperatures.back());
  return find_processes(crystal, mesh, phonons, smearing, cache ? &*cache : nullptr, ranks, reporter,
                        thinner ? &*thinner : nullptr);
}

void report_length(const Processes& processes, const Ranks& ranks, Reporter& reporter) {
  double count = 0;
  for (const ProcessBatch& batch : processes)
    count += static_cast<double>(batch.three_phonon.size() + batch.isotope.size());
  ranks.sum({&count, 1});
  reporter.note(fmt::format("the list has {:.0f} processes", count));
}

void report_sampling_error(const Relaxons& relaxons, Reporter& reporter) {
  constexpr double large = 0.03;
  const double error = relative_sampling_error(relaxons);
  const std::string message = fmt::format("thinning may have moved κ, μ or D by up to {:.2g}%", 100 * error);
  if (error <= large)
    reporter.note(message);
  else
    reporter.warn(message + ": use a larger --thin");
}

}  // namespace

Relaxons find_relaxons(const Crystal& crystal, const RelaxonSettings& settings, const Ranks& ranks,
                       Reporter& reporter) {
  const Mesh mesh(crystal.structure.reciprocal(), settings.mesh,
                  laue_group(usable_operations(crystal, settings), settings.mesh));
  Relaxons result;
  result.complete = settings.dense;
  result.chosen = settings.eigenvectors;
  result.phonons = phonons_on(mesh, crystal);
  const Phonons& phonons = result.phonons;
  check_temperature(phonons.highest_frequency(), settings.temperatures.front());
  const Smearing smearing = chosen_smearing(mesh, phonons, settings, reporter);
  static_cast<Provenance&>(result) = {
      settings.mesh,    smearing.width, !settings.smearing, signature_of(crystal), settings.added.description(),
      settings.thinning};
  if (std::count_if(settings.mesh.begin(), settings.mesh.end(), [](int divisions) { return divisions < 3; }) >
      (crystal.thickness > 0 ? 1 : 0))
    reporter.warn("the mesh has fewer than 3 points along an axis, so transport along that axis is not resolved");

  std::vector<Vector3> places;
  for (const Star& star : mesh.stars()) places.push_back(mesh.fractional(star.point));
  const std::vector<Eigen::MatrixXd> added =
      added_rates(settings.added, crystal, places, phonons, settings.temperatures);
  const Processes processes = processes_for(crystal, mesh, phonons, smearing, settings, ranks, reporter);

  report_length(processes, ranks, reporter);

  const std::vector<Block> blocks = blocks_of(mesh, phonons);
  for (const Block& block : blocks) result.representations.push_back(block.representation().name);
  const Problem problem{settings, mesh, phonons, processes, blocks, added, ranks};
  result.spectra = settings.dense ? complete_spectra(problem, reporter) : ritz_spectra(problem, reporter);
  if (settings.thinning) report_sampling_error(result, reporter);
  if (settings.rank > 0) result.compact = compact_matrices(problem, result.spectra, settings.rank, reporter);
  for (int point = 0; point < mesh.size() && !result.chosen.empty(); ++point)
    result.mesh_wavevectors.push_back(mesh.wavevector(point));
  return result;
}

}  // namespace viscoheat
