// From a sample, as it stands, to its relaxons.
#pragma once

#include "monte_carlo/uncertainty.hpp"

namespace viscoheat {

class SampleSolver {
 public:
  /// What one temperature gives. The spectrum has yet to get its relaxons, from the blocks' spectra.
  struct Result {
    Spectrum spectrum;
    std::vector<BlockSpectrum> by_block;
    Shortfall shortfall;
  };

  /// The sample must not grow while this lives.
  SampleSolver(const ZoneSample& sample, const RelaxonSettings& settings, const std::vector<LaueOperation>& group);
  SampleSolver(const SampleSolver&) = delete;
  SampleSolver& operator=(const SampleSolver&) = delete;

  /// `row` counts the temperatures of the settings.
  Result solve(std::size_t row) const;
  /// From a result for each temperature; with the compact matrices, if the settings ask for them.
  Relaxons relaxons(std::vector<Result> results, Reporter& reporter) const;

 private:
  using Matrices = std::vector<std::optional<SampledMatrix>>;
  /// Takes the blocks out of the projection.
  Matrices matrices_of(Projection& projection, double temperature) const;
  CompactMatrix compact_matrix(std::size_t row, const std::vector<BlockSpectrum>& by_block) const;

  const ZoneSample& sample_;
  const RelaxonSettings& settings_;
  Stars stars_;
  std::vector<Block> blocks_;
  std::vector<Eigen::MatrixXd> added_;  // at each temperature
};

}  // namespace viscoheat
