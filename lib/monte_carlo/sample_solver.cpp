#include "monte_carlo/sample_solver.hpp"

#include "core/parallel.hpp"
#include "relaxon/compaction.hpp"
#include "relaxon/listing.hpp"
#include "relaxon/search_space.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

std::vector<Vector3> wavevectors_of(const Phonons& phonons) {
  std::vector<Vector3> wavevectors;
  wavevectors.reserve(phonons.points.size());
  for (const IrreduciblePoint& point : phonons.points) wavevectors.push_back(point.wavevector);
  return wavevectors;
}

/// The search starts with the solutions, and so ends at once. The other fields only spread out the Ritz values.
BlockSpectrum ritz_spectrum(const Block& block, const SampledMatrix& matrix, double temperature,
                            const MatrixXd& linewidths, const MatrixXd& solutions) {
  constexpr long slow_fields = 4;
  const MatrixXd slow = matrix.slowest_fields(slow_fields);
  MatrixXd guess(block.size(), 2 * solutions.cols() + slow.cols());
  guess << solutions, block.sources(temperature), slow;
  SearchSpace space(block, temperature, linewidths, guess);
  for (MatrixXd wanted = space.wanted(); wanted.cols() > 0; wanted = space.wanted()) space.accept(matrix.times(wanted));
  return space.ritz_spectrum();
}

}  // namespace

SampleSolver::SampleSolver(const ZoneSample& sample, const RelaxonSettings& settings,
                           const std::vector<LaueOperation>& group)
    : sample_(sample),

      settings_(settings),
      stars_(group, wavevectors_of(sample.phonons())),
      blocks_(blocks_with_features(stars_, sample.phonons())),
      added_(added_rates_at(sample.tables().crystal, settings.added, sample.phonons(), settings.temperatures)) {}

SampleSolver::Matrices SampleSolver::matrices_of(Projection& projection, double temperature) const {
  const MatrixXd linewidths = projection.linewidths.total();
  Matrices matrices(blocks_.size());
  parallel_for(std::ssize(blocks_), [&](long n) {
    matrices[n].emplace(blocks_[n], temperature, linewidths, std::move(projection.blocks[n]));
  });
  return matrices;
}

SampleSolver::Result SampleSolver::solve(std::size_t row) const {
  const Phonons& phonons = sample_.phonons();
  const double temperature = settings_.temperatures[row];
  Projection projection = projection_of(sample_, blocks_, temperature, added_[row]);
  const Matrices matrices = matrices_of(projection, temperature);
  const MatrixXd linewidths = projection.linewidths.total();
  std::vector<SampledMatrix::Solution> solutions(blocks_.size());
  std::vector<BlockSpectrum> by_block(blocks_.size());
  parallel_for(std::ssize(blocks_), [&](long n) {
    solutions[n] = matrices[n]->solution();
    by_block[n] = ritz_spectrum(blocks_[n], *matrices[n], temperature, linewidths, solutions[n].fields);
  });
  const Uncertainty uncertainty(sample_, temperature, blocks_, solutions, projection);
  Spectrum spectrum = bare_spectrum(phonons, temperature, std::move(projection.linewidths));
  spectrum.momentum_dissipation = uncertainty.dissipation();
  spectrum.responses = mode_responses(stars_, phonons, temperature, blocks_, by_block);
  spectrum.sampling_error = uncertainty.errors();
  return {std::move(spectrum), std::move(by_block), uncertainty.shortfall()};
}

CompactMatrix SampleSolver::compact_matrix(std::size_t row, const std::vector<BlockSpectrum>& by_block) const {
  const double temperature = settings_.temperatures[row];
  Projection projection = projection_of(sample_, blocks_, temperature, added_[row]);
  const Matrices matrices = matrices_of(projection, temperature);
  std::vector<MatrixXd> solutions;
  solutions.reserve(by_block.size());
  for (const BlockSpectrum& block : by_block) solutions.push_back(block.solutions);
  const auto multiply = [&](std::vector<MatrixXd>& fields) {
    parallel_for(std::ssize(fields), [&](long n) { fields[n] = matrices[n]->times(fields[n]); });
  };
  return compacted({stars_, sample_.phonons(), blocks_, Ranks(), temperature, projection.linewidths.total(),
                    std::move(solutions), multiply},
                   settings_.rank);
}

Relaxons SampleSolver::relaxons(std::vector<Result> results, Reporter& reporter) const {
  Relaxons relaxons;
  relaxons.added_rates = settings_.added.description();
  relaxons.accuracy = settings_.accuracy;
  relaxons.phonons = sample_.phonons();
  for (const Block& block : blocks_) relaxons.representations.push_back(block.representation().name);
  if (settings_.rank > 0) {
    relaxons.compact.representations = representation_matrices(blocks_);
    for (std::size_t row = 0; row < results.size(); ++row) {
      reporter.progress("compact matrices", static_cast<double>(row) / static_cast<double>(results.size()));
      relaxons.compact.at_temperature.push_back(compact_matrix(row, results[row].by_block));
    }
    reporter.progress("compact matrices", 1);
  }
  std::vector<std::vector<BlockSpectrum>> by_temperature;
  for (Result& result : results) {
    relaxons.spectra.push_back(std::move(result.spectrum));
    by_temperature.push_back(std::move(result.by_block));
  }
  set_ritz_relaxons(blocks_, std::move(by_temperature), relaxons.spectra);
  return relaxons;
}

}  // namespace viscoheat
