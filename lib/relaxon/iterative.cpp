#include "relaxon/iterative.hpp"

#include <optional>

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "relaxon/search_space.hpp"

namespace viscoheat {

IterativeSolver::IterativeSolver(const Mesh& mesh, const Phonons& phonons, const std::vector<Block>& blocks,
                                 const Ranks& ranks)
    : mesh_(mesh), phonons_(phonons), blocks_(blocks), ranks_(ranks) {
  for (const Block& block : blocks) last_solutions_.emplace_back(block.size(), 0);
}

void IterativeSolver::multiply_in_one_pass(Collisions& collisions, const std::vector<Column>& columns,
                                           std::vector<Eigen::MatrixXd>& vectors) const {
  const auto coordinates = [&](const Column& column) { return vectors[column.block].col(column.index); };
  Collisions::Fields fields = collisions.fields();
  const int bands = phonons_.bands();
#pragma omp parallel for
  for (int point = 0; point < mesh_.size(); ++point) {
    fields.middleCols(static_cast<long>(point) * bands, bands).setZero();
    for (const Column& column : columns)
      blocks_[column.block].unfold(coordinates(column).data(), point, column.lane, fields);
  }
  collisions.apply();
  parallel_for(static_cast<long>(columns.size()), [&](long n) {
    const Column& column = columns[n];
    coordinates(column).setZero();
    for (int point = 0; point < mesh_.size(); ++point)
      blocks_[column.block].fold(fields, point, column.lane, coordinates(column).data());
  });
}

void IterativeSolver::multiply(Collisions& collisions, std::vector<Eigen::MatrixXd>& vectors) const {
  std::vector<Column> columns;
  int lane = 0;
  for (int block = 0; block < static_cast<int>(blocks_.size()); ++block) {
    const int dimension = blocks_[block].representation().dimension();
    for (int index = 0; index < vectors[block].cols(); ++index) {
      if (lane + dimension > Collisions::lanes) {
        multiply_in_one_pass(collisions, std::exchange(columns, {}), vectors);
        lane = 0;
      }
      columns.push_back({block, index, lane});
      lane += dimension;
    }
  }
  multiply_in_one_pass(collisions, columns, vectors);
  for (Eigen::MatrixXd& products : vectors) ranks_.sum(values_of(products));
}

std::vector<BlockSpectrum> IterativeSolver::solve(Collisions& collisions, double temperature,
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
    multiply(collisions, vectors);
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
