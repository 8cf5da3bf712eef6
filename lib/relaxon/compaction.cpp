#include "relaxon/compaction.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "core/linear_algebra.hpp"
#include "core/parallel.hpp"
#include "relaxon/typical_fields.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The shares of the products that go into each step: first the typical fields, then what K makes of them.
constexpr std::array step_shares = {0.4, 0.25, 0.2, 0.15};

/// A pair of complex representations has its coordinates in pairs, and a quarter turn of each commutes with Ω.
VectorXd quarter_turned(VectorXd pairs) {
  for (long n = 0; n < pairs.size(); n += 2) pairs[n] = -std::exchange(pairs[n + 1], pairs[n]);
  return pairs;
}

/// The main directions of some columns, and their lengths, the singular values.
Eigensystem main_directions(const MatrixXd& columns) {
  Eigensystem system = eigensystem(columns.transpose() * columns);
  system.vectors = columns * system.vectors;
  system.values = column_norms(system.vectors);
  return system;
}

/// One block's part of the search. Its vectors are in the variables Γ^½ f.
class Subspace {
 public:
  Subspace(const Block& block, const CompactionInput& input, MatrixXd typical)
      : block_(block),
        paired_(block.representation().partners < block.representation().dimension()),
        root_(block.diagonal(input.linewidths).cwiseSqrt()),
        typical_(std::move(typical)),
        basis_(block.size(), 0),
        products_(block.size(), 0) {
    if (block.holds_energy()) energy_ = block.energy_vector(input.temperature);
  }

  /// The columns of the basis that one multiplet takes.
  int stride() const { return paired_ ? 2 : 1; }
  int dimension() const { return block_.representation().dimension(); }

  /// Adds θ⁰, the sources, their solutions and the momenta. Returns how many multiplets that is.
  long add_exact_fields(const MatrixXd& solutions, double temperature) {
    if (energy_.size() > 0) add(energy_.cwiseProduct(root_));
    const MatrixXd sources = block_.sources(temperature), momenta = block_.momenta(temperature);
    for (long n = 0; n < sources.cols(); ++n) add(without_energy(sources.col(n)).cwiseQuotient(root_));
    for (const MatrixXd* fields : {&solutions, &momenta})
      for (long n = 0; n < fields->cols(); ++n) add(root_.cwiseProduct(fields->col(n)));
    exact_ = basis_.cols();
    return exact_ / stride();
  }

  void add_all_fields() {
    for (long n = 0; n < block_.size(); ++n) add(VectorXd::Unit(block_.size(), n));
  }

  /// Offers the main directions of what the space lacks: of the typical fields at first, then of their images under K.
  void offer_missing() {
    MatrixXd missing = products_.cols() == 0 ? typical_ : MatrixXd(products_ * spread_);
    const MatrixXd within = basis_.transpose() * missing;
    missing -= basis_ * within;
    offers = main_directions(missing);
  }
  void add_offer(long index) { add(offers.vectors.col(index)); }

  /// Offers the main directions of the solutions beyond the exact fields, in the coordinates of the space.
  void offer_found() {
    MatrixXd beyond = spread_;
    beyond.topRows(exact_).setZero();
    offers = main_directions(beyond);
  }

  /// The fields whose products with Ω are needed. All ranks take the first's, since theirs may differ in sign.
  MatrixXd wanted(const Ranks& ranks) {
    MatrixXd fields = basis_.rightCols(basis_.cols() - products_.cols());
    if (ranks.rank() > 0) fields.setZero();
    ranks.sum(values_of(fields));
    basis_.rightCols(fields.cols()) = fields;
    for (long n = 0; n < fields.cols(); ++n) fields.col(n) = without_energy(fields.col(n).cwiseQuotient(root_));
    return fields;
  }

  /// Takes those products, and finds how the solutions spread over the space.
  void accept(const MatrixXd& products) {
    const long first = products_.cols();
    products_.conservativeResize(basis_.rows(), basis_.cols());
    for (long n = 0; n < products.cols(); ++n)
      products_.col(first + n) = basis_.col(first + n) - without_energy(products.col(n)).cwiseQuotient(root_);
    projected_ = basis_.transpose() * products_;

    // A solution is a typical field plus what repeated scattering makes of it, while some of it flies off each time.
    // What is scattered weighs more, since it is what the compact matrix must get right.
    constexpr double staying = 0.8, scattered_weight = 3;
    const MatrixXd direct = basis_.transpose() * typical_, once = projected_ * direct;
    MatrixXd loop = -staying * projected_;
    for (long n = 0; n < loop.rows(); ++n) loop(n, n) += 1;
    const MatrixXd scattered = scattered_weight * solve_linear(loop, once);
    MatrixXd covariance = direct * direct.transpose();
    covariance += scattered * scattered.transpose();
    const Eigensystem system = eigensystem(covariance);
    spread_ = system.vectors;
    for (long n = 0; n < spread_.cols(); ++n) spread_.col(n) *= std::sqrt(std::max(system.values[n], 0.0) + 1e-14);
  }

  /// Keeps the next exact field, or one that is on offer. False if it adds nothing to those that are kept.
  bool keep(std::optional<long> offer) {
    kept_.conservativeResize(basis_.cols(), kept_.cols());
    return extend(kept_,
                  offer ? VectorXd(offers.vectors.col(*offer)) : VectorXd(VectorXd::Unit(basis_.cols(), kept_.cols())));
  }

  /// The kept fields, and K between them.
  std::pair<MatrixXd, MatrixXd> kept() const {
    if (kept_.cols() == 0) return {};
    const MatrixXd half = projected_ * kept_;
    return {basis_ * kept_, kept_.transpose() * half};
  }

  Eigensystem offers;

 private:
  VectorXd without_energy(VectorXd field) const {
    if (energy_.size() > 0) field -= energy_.dot(field) * energy_;
    return field;
  }

  bool extend(MatrixXd& columns, const VectorXd& vector) const {
    return extend_orthonormal(columns, vector, 1e-9) &&
           (!paired_ || extend_orthonormal(columns, quarter_turned(columns.col(columns.cols() - 1)), 1e-9));
  }
  void add(const VectorXd& vector) { extend(basis_, vector); }

  const Block& block_;
  bool paired_;
  VectorXd root_, energy_;  // Γ^½, and θ⁰ if it is in this block
  MatrixXd typical_;
  long exact_ = 0;
  MatrixXd basis_, products_, projected_;
  MatrixXd spread_, kept_;  // in the coordinates of `basis_`: a root of the solutions' covariance, and the result
};

/// The offers of all blocks, as block and index, the weightiest first.
std::vector<std::pair<int, long>> ranked_offers(const std::vector<Subspace>& spaces) {
  std::multimap<double, std::pair<int, long>> sorted;
  for (int block = 0; block < std::ssize(spaces); ++block)
    for (long index = 0; index < spaces[block].offers.values.size(); ++index)
      sorted.insert({-spaces[block].offers.values[index], {block, index}});
  std::vector<std::pair<int, long>> offers;
  for (const auto& [key, offer] : sorted)
    if (-key > 1e-10) offers.push_back(offer);
  return offers;
}

void advance(std::vector<Subspace>& spaces, const CompactionInput& input) {
  std::vector<MatrixXd> vectors(spaces.size());
  for (std::size_t n = 0; n < spaces.size(); ++n) vectors[n] = spaces[n].wanted(input.ranks);
  input.multiply(vectors);
  parallel_for(std::ssize(spaces), [&](long n) { spaces[n].accept(vectors[n]); });
}

/// Adds the weightiest of what the spaces lack, about `functions` in all.
void expand(std::vector<Subspace>& spaces, double functions) {
  parallel_for(std::ssize(spaces), [&](long n) { spaces[n].offer_missing(); });
  std::vector<std::vector<long>> chosen(spaces.size());
  for (const auto& [block, index] : ranked_offers(spaces))
    if ((functions -= spaces[block].dimension()) >= 0) chosen[block].push_back(index);
  parallel_for(std::ssize(spaces), [&](long n) {
    for (const long index : chosen[n]) spaces[n].add_offer(index);
  });
}

/// Member p of the multiplet of a unit field f is √d f_p.
CompactMatrix assembled(const std::vector<Subspace>& spaces, std::vector<int> multiplets, long rank,
                        const CompactionInput& input) {
  const long bands = input.phonons.bands();
  CompactMatrix result{std::move(multiplets), MatrixXd::Zero(bands * std::ssize(input.phonons.points), rank),
                       MatrixXd::Zero(rank, rank)};
  std::vector<std::vector<long>> starts(spaces.size());
  for (long start = 0; const int block : result.multiplets)
    starts[block].push_back(std::exchange(start, start + spaces[block].dimension()));

  for (std::size_t index = 0; index < spaces.size(); ++index) {
    const auto [fields, kernel] = spaces[index].kept();
    const Block& block = input.blocks[index];
    const long d = spaces[index].dimension(), stride = spaces[index].stride();
    for (long m = 0; m < std::ssize(starts[index]); ++m) {
      const long first = starts[index][m];
      for (int star = 0; star < std::ssize(input.phonons.points); ++star)
        for (int band = input.phonons.points[star].first_band; band < bands; ++band)
          for (int n = 0; n < block.width(star); ++n)
            for (long p = 0; p < d; ++p)
              result.basis(star * bands + band, first + p) +=
                  std::sqrt(d) * block.basis(input.mesh.stars()[star].point)(p, n) *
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
  const bool whole = rank >= input.mesh.size() * input.phonons.bands() - 3;
  const int count = whole ? 1 : static_cast<int>(64 + 3 * rank / std::sqrt(input.mesh.group().size()));
  std::vector<MatrixXd> typical =
      typical_fields(input.mesh, input.phonons, input.blocks, input.temperature, input.linewidths, count);
  std::vector<Subspace> spaces;
  std::vector<int> multiplets;
  for (int block = 0; block < std::ssize(input.blocks); ++block) {
    Subspace& space = spaces.emplace_back(input.blocks[block], input, std::move(typical[block]));
    multiplets.insert(multiplets.end(), space.add_exact_fields(input.solutions[block], input.temperature), block);
    if (whole) space.add_all_fields();
  }
  if (whole) advance(spaces, input);
  for (std::size_t step = 0; step < step_shares.size() && !whole; ++step) {
    expand(spaces, step_shares.at(step) * products_per_rank * rank);
    advance(spaces, input);
  }
  parallel_for(std::ssize(spaces), [&](long n) { spaces[n].offer_found(); });

  long kept = 0;
  for (const int block : multiplets) kept += spaces[block].keep({}) ? spaces[block].dimension() : 0;
  for (const auto& [block, index] : ranked_offers(spaces))
    if (kept + spaces[block].dimension() <= rank && spaces[block].keep(index)) {
      kept += spaces[block].dimension();
      multiplets.push_back(block);
    }
  return assembled(spaces, std::move(multiplets), kept, input);
}

std::vector<RepresentationMatrices> representation_matrices(const std::vector<Block>& blocks) {
  std::vector<RepresentationMatrices> all(blocks.size());
  for (std::size_t n = 0; n < blocks.size(); ++n)
    for (const MatrixXd& matrix : blocks[n].representation().matrices)
      all[n].emplace_back(Matrix3::Zero()).topLeftCorner(matrix.rows(), matrix.cols()) = matrix;
  return all;
}

}  // namespace viscoheat
