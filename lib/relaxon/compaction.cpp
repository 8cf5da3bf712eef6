#include "relaxon/compaction.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "core/parallel.hpp"
#include "relaxon/compact_space.hpp"
#include "relaxon/typical_fields.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The shares of the products that go into each step: first the typical fields, then what K makes of them. They were
/// tuned on ribbons and gratings of the example graphite and diamond.
constexpr std::array step_shares = {0.4, 0.25, 0.2, 0.15};

/// Enough typical distributions to fill the largest block's part of the rank a few times over.
/// A sample's matrix has few directions to choose from, and needs fewer.
int typical_count(int rank, const Phonons& phonons) {
  return static_cast<int>((64 + 3 * rank / std::sqrt(phonons.rotations.size())) / (phonons.is_sample() ? 4 : 1));
}

/// The directions of all blocks, as block and index, the weightiest first. Those that are mere rounding are left out.
std::vector<std::pair<int, long>> by_weight(const std::vector<VectorXd>& weights) {
  std::multimap<double, std::pair<int, long>, std::greater<>> sorted;
  for (int block = 0; block < std::ssize(weights); ++block)
    for (long index = 0; index < weights[block].size(); ++index) sorted.insert({weights[block][index], {block, index}});
  std::vector<std::pair<int, long>> order;
  for (const auto& [weight, place] : sorted)
    if (weight > 1e-10) order.push_back(place);
  return order;
}

/// Adds the weightiest of what the spaces lack, about `functions` in all.
void add_missing(std::vector<GrowingSpace>& spaces, double functions) {
  std::vector<MatrixXd> directions(spaces.size());
  std::vector<VectorXd> weights(spaces.size());
  parallel_for(std::ssize(spaces), [&](long n) {
    Directions missing = spaces[n].missing();
    weights[n] = std::move(missing.weights);
    directions[n] = std::move(missing.vectors);
  });
  std::vector<std::vector<long>> chosen(spaces.size());
  for (const auto& [block, index] : by_weight(weights))
    if ((functions -= spaces[block].block().representation().dimension()) >= 0) chosen[block].push_back(index);
  parallel_for(std::ssize(spaces), [&](long n) {
    for (const long index : chosen[n]) spaces[n].add(directions[n].col(index));
  });
}

void multiply_added(std::vector<GrowingSpace>& spaces, const CompactionInput& input) {
  std::vector<MatrixXd> vectors(spaces.size());
  for (std::size_t n = 0; n < spaces.size(); ++n) vectors[n] = spaces[n].unmultiplied(input.ranks);
  input.multiply(vectors);
  parallel_for(std::ssize(spaces), [&](long n) { spaces[n].accept(vectors[n]); });
}

std::vector<GrowingSpace> grown_spaces(const CompactionInput& input, int rank) {
  const bool whole = rank >= input.points.size() * input.phonons.bands() - 3;
  std::vector<MatrixXd> typical = typical_fields(input.points, input.phonons, input.blocks, input.temperature,
                                                 input.linewidths, whole ? 1 : typical_count(rank, input.phonons));
  std::vector<GrowingSpace> spaces;
  spaces.reserve(input.blocks.size());
  for (std::size_t n = 0; n < input.blocks.size(); ++n)
    spaces.emplace_back(input.blocks[n], input.temperature, input.linewidths, input.solutions[n],
                        std::move(typical[n]));
  if (whole) {
    for (GrowingSpace& space : spaces)
      for (long n = 0, size = space.block().size(); n < size; ++n) space.add(VectorXd::Unit(size, n));
    multiply_added(spaces, input);
    return spaces;
  }
  for (const double share : step_shares) {
    add_missing(spaces, share * products_per_rank * rank);
    multiply_added(spaces, input);
  }
  return spaces;
}

/// Member p of the multiplet of a unit field f is √d f_p.
CompactMatrix assembled(const std::vector<KeptFields>& kept, std::vector<int> multiplets, long rank,
                        const CompactionInput& input) {
  const long bands = input.phonons.bands();
  CompactMatrix result{std::move(multiplets), MatrixXd::Zero(bands * std::ssize(input.phonons.points), rank),
                       MatrixXd::Zero(rank, rank)};
  std::vector<std::vector<long>> starts(kept.size());
  for (long start = 0; const int block : result.multiplets)
    starts[block].push_back(std::exchange(start, start + input.blocks[block].representation().dimension()));

  for (std::size_t index = 0; index < kept.size(); ++index) {
    const MatrixXd fields = kept[index].fields(), kernel = kept[index].kernel();
    const Block& block = input.blocks[index];
    const long d = block.representation().dimension(), stride = kept[index].stride();
    for (long m = 0; m < std::ssize(starts[index]); ++m) {
      const long first = starts[index][m];
      for (int star = 0; star < std::ssize(input.phonons.points); ++star)
        for (int band = input.phonons.points[star].first_band; band < bands; ++band)
          for (int n = 0; n < block.width(star); ++n)
            for (long p = 0; p < d; ++p)
              result.basis(star * bands + band, first + p) +=
                  std::sqrt(d) * block.basis(input.points.stars()[star].point)(p, n) *
                  fields(block.first_coordinate(star, band) + n, m * stride);
      for (long n = 0; n <= m; ++n) {
        const long other = starts[index][n];
        const auto set = [&](long p, long q, double value) {
          result.kernel(first + p, other + q) = result.kernel(other + q, first + p) = value;
        };
        for (long p = 0; p < d; ++p) set(p, p, kernel(m * stride, n * stride));
        if (stride == 1 || n == m) continue;
        set(1, 0, kernel(2 * m, 2 * n + 1));
        set(0, 1, -kernel(2 * m, 2 * n + 1));
      }
    }
  }
  return result;
}

}  // namespace

CompactMatrix compacted(const CompactionInput& input, int rank) {
  const std::vector<GrowingSpace> spaces = grown_spaces(input, rank);
  const auto dimension = [&](int block) { return input.blocks[block].representation().dimension(); };
  std::vector<KeptFields> kept;
  std::vector<VectorXd> weights;
  std::vector<int> multiplets;
  long functions = 0;
  for (int block = 0; block < std::ssize(spaces); ++block) {
    const KeptFields& exact = kept.emplace_back(spaces[block]);
    weights.push_back(exact.candidate_weights());
    multiplets.insert(multiplets.end(), exact.multiplets(), block);
    functions += exact.multiplets() * dimension(block);
  }
  for (const auto& [block, candidate] : by_weight(weights))
    if (functions + dimension(block) <= rank && kept[block].keep(candidate)) {
      functions += dimension(block);
      multiplets.push_back(block);
    }
  return assembled(kept, std::move(multiplets), functions, input);
}

std::vector<RepresentationMatrices> representation_matrices(const std::vector<Block>& blocks) {
  std::vector<RepresentationMatrices> all(blocks.size());
  for (std::size_t n = 0; n < blocks.size(); ++n)
    for (const MatrixXd& matrix : blocks[n].representation().matrices)
      all[n].emplace_back(Matrix3::Zero()).topLeftCorner(matrix.rows(), matrix.cols()) = matrix;
  return all;
}

}  // namespace viscoheat
