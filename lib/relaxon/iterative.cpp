#include "relaxon/iterative.hpp"

#include <optional>

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "relaxon/search_space.hpp"

namespace viscoheat {

IterativeSolver::IterativeSolver(const Phonons& phonons, const std::vector<Block>& blocks)
    : phonons_(phonons), blocks_(blocks) {
  for (const Block& block : blocks) last_solutions_.emplace_back(block.size(), 0);
}

std::vector<BlockSpectrum> IterativeSolver::solve(const Multiply& multiply, double temperature,
                                                  const Eigen::MatrixXd& linewidths) {
  constexpr int max_iterations = 1000;
  constexpr double acceptable_error = 1e-6;  // where rounding stops the iteration short of its goal
  const auto count = static_cast<long>(blocks_.size());
  const Eigen::MatrixXd s = fluctuations(phonons_, temperature);
  std::vector<std::optional<SearchSpace>> spaces(count);
  std::vector<Eigen::MatrixXd> vectors = solutions(temperature);
  parallel_for(count, [&](long n) {
    spaces[n].emplace(blocks_[n], temperature, linewidths, vectors[n]);
    vectors[n] = spaces[n]->wanted();
  });

  const auto has_columns = [](const Eigen::MatrixXd& matrix) { return matrix.cols() > 0; };
  int step = 0;
  for (; step < max_iterations && std::any_of(vectors.begin(), vectors.end(), has_columns); ++step) {
    multiply(vectors);
    parallel_for(count, [&](long n) {
      spaces[n]->accept(vectors[n]);
      vectors[n] = spaces[n]->wanted();
    });
  }
  iterations_ += step;

  std::vector<BlockSpectrum> spectra(count);
  parallel_for(count, [&](long n) {
    if (spaces[n]->error() > acceptable_error)
      fail(
          "the iteration stalls in the block {}, with an error of {:.1g} after {} steps. Use a denser mesh, a wider "
          "smearing, or --solver dense",
          blocks_[n].representation().name, spaces[n]->error(), step);
    spectra[n] = spaces[n]->ritz_spectrum();
    last_solutions_[n] = scaled_rows(blocks_[n].diagonal(s).cwiseInverse(), spaces[n]->solution());
  });
  return spectra;
}

std::vector<Eigen::MatrixXd> IterativeSolver::solutions(double temperature) const {
  const Eigen::MatrixXd s = fluctuations(phonons_, temperature);
  std::vector<Eigen::MatrixXd> all(blocks_.size());
  for (std::size_t n = 0; n < all.size(); ++n) all[n] = scaled_rows(blocks_[n].diagonal(s), last_solutions_[n]);
  return all;
}

}  // namespace viscoheat
