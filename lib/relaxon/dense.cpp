#include "relaxon/dense.hpp"

#include <omp.h>

#include <algorithm>
#include <numeric>

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"
#include "relaxon/projected_matrix.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

/// Where a mode stands in a block.
struct Placement {
  int first, width, point, slice;
};

/// Adds the couplings between modes to the matrix, each on one side of the diagonal only.
/// Every thread reads all processes, and writes the columns of its own stars.
void add_couplings(const Mesh& mesh, const Collisions& collisions, const Block& block, int bands, MatrixXd& matrix) {
  const int slices = omp_get_max_threads();
  std::vector<Placement> places;
  for (int point = 0; point < mesh.size(); ++point)
    for (int band = 0, star = mesh.star_of(point); band < bands; ++band)
      places.push_back({static_cast<int>(block.first_coordinate(star, band)), block.width(star), point, star % slices});
  parallel_for(slices, [&](long slice) {
    const auto add = [&](long mode, long other, double value) {
      const Placement &column = places[mode], &row = places[other];
      if (column.slice != slice) return;
      for (int j = 0; j < column.width; ++j) {
        const Vector3 field = value * block.basis(column.point).col(j);
        for (int i = 0; i < row.width; ++i)
          matrix(row.first + i, column.first + j) += block.basis(row.point).col(i).dot(field);
      }
    };
    for (const ProcessBatch& batch : collisions.processes()) collisions.for_each_coupling(batch, add);
  });
}

void add_transpose_to_lower_triangle(MatrixXd& matrix) {
  constexpr long tile = 64;
  const long size = matrix.rows();
  parallel_for((size + tile - 1) / tile, [&](long strip) {
    for (long row = strip * tile; row < size; ++row)
      for (long column = strip * tile; column < std::min((strip + 1) * tile, row + 1); ++column)
        matrix(row, column) += matrix(column, row);
  });
}

Eigen::VectorXd excluded_from(const Block& block, double temperature) {
  return block.holds_energy() ? block.energy_vector(temperature) : Eigen::VectorXd();
}

double diagonalisation_cost(const Block& block) { return std::pow(block.size(), 3); }

}  // namespace

MatrixXd DenseSolver::assemble(const Block& block, int owner) const {
  MatrixXd matrix = MatrixXd::Zero(block.size(), block.size());
  add_couplings(mesh_, collisions_, block, static_cast<int>(linewidths_.normal.rows()), matrix);
  add_transpose_to_lower_triangle(matrix);
  ranks_.sum_to(owner, values_of(matrix));
  if (ranks_.rank() != owner) return {};
  matrix.diagonal() += block.diagonal(linewidths_.total());
  if (block.holds_energy() && linewidths_.extra.size() > 0) {
    const Eigen::VectorXd energy = block.energy_vector(temperature_);
    const Eigen::VectorXd lost = block.diagonal(linewidths_.extra).cwiseProduct(energy);
    const double rate = energy.dot(lost);
    for (long column = 0; column < matrix.cols() && rate > 0; ++column)
      matrix.col(column) -= lost[column] / rate * lost;
  }
  return matrix;
}

std::vector<BlockSpectrum> DenseSolver::spectra(const std::vector<Block>& blocks, Reporter& reporter) const {
  std::vector<BlockSpectrum> spectra;
  double total_cost = 0, cost = 0;
  for (const Block& block : blocks) {
    const long count = block.size() - (block.holds_energy() ? 1 : 0);
    const long sources = std::ssize(block.couplings());
    spectra.push_back(
        {Eigen::VectorXd::Zero(count), MatrixXd::Zero(count, sources), MatrixXd::Zero(block.size(), sources)});
    total_cost += diagonalisation_cost(block);
  }
  // In each round every rank gets one block. Sorting makes those of a round alike in size.
  std::vector<int> order(blocks.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return blocks[a].size() > blocks[b].size(); });
  const std::string task = fmt::format("spectrum at {:g} K", temperature_);
  for (std::size_t start = 0; start < order.size(); start += ranks_.size()) {
    reporter.progress(task, cost / total_cost);
    MatrixXd matrix;
    for (int owner = 0; owner < ranks_.size() && start + owner < order.size(); ++owner) {
      MatrixXd assembled = assemble(blocks[order[start + owner]], owner);
      if (owner == ranks_.rank()) matrix = std::move(assembled);
      cost += diagonalisation_cost(blocks[order[start + owner]]);
    }
    if (matrix.size() == 0) continue;
    const int own = order[start + ranks_.rank()];
    auto spectrum = ProjectedMatrix(std::move(matrix), excluded_from(blocks[own], temperature_))
                        .spectrum(blocks[own].sources(temperature_));
    if (!spectrum) fail_singular(blocks[own]);
    spectra[own] = std::move(*spectrum);
  }
  reporter.progress(task, 1);
  for (BlockSpectrum& spectrum : spectra) {
    ranks_.sum(values_of(spectrum.lifetimes));
    ranks_.sum(values_of(spectrum.overlaps));
    ranks_.sum(values_of(spectrum.solutions));
  }
  return spectra;
}

MatrixXd DenseSolver::eigenvectors(const Block& block, const std::vector<long>& indices,
                                   BlockSpectrum& spectrum) const {
  const Eigen::VectorXd rates = spectrum.lifetimes.cwiseInverse();
  const auto degenerate = [&](long lower) { return rates[lower + 1] - rates[lower] < 1e-9 * rates[rates.size() - 1]; };
  long first = *std::min_element(indices.begin(), indices.end()),
       last = *std::max_element(indices.begin(), indices.end());
  while (first > 0 && degenerate(first - 1)) --first;
  while (last + 1 < rates.size() && degenerate(last)) ++last;

  MatrixXd matrix = assemble(block, 0);
  MatrixXd vectors = MatrixXd::Zero(block.size(), last + 1 - first);
  if (ranks_.rank() == 0)
    vectors =
        ProjectedMatrix(std::move(matrix), excluded_from(block, temperature_)).eigenvectors(first, vectors.cols());
  ranks_.sum(values_of(vectors));
  spectrum.overlaps.middleRows(first, vectors.cols()) = overlaps(vectors, block.sources(temperature_));

  std::vector<long> columns = indices;
  for (long& column : columns) column -= first;
  return chosen_columns(vectors, columns);
}

}  // namespace viscoheat
