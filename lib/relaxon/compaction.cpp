#include "relaxon/compaction.hpp"

#include <algorithm>
#include <map>
#include <random>
#include <utility>

#include "core/linear_algebra.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int davidson_steps = 8;

/// A pair of complex representations has its coordinates in pairs, and a quarter turn of each commutes with Ω.
VectorXd quarter_turned(VectorXd pairs) {
  for (long n = 0; n < pairs.size(); n += 2) pairs[n] = -std::exchange(pairs[n + 1], pairs[n]);
  return pairs;
}

/// One block's part of the search. Its vectors are in the variables Γ^½ f.
class Subspace {
 public:
  Subspace(const Block& block, const CompactionInput& input)
      : block_(block),
        paired_(block.representation().partners < block.representation().dimension()),
        root_(block.diagonal(input.linewidths).cwiseSqrt()),
        basis_(block.size(), 0),
        products_(block.size(), 0) {
    MatrixXd a = MatrixXd::Zero(input.linewidths.rows(), input.linewidths.cols());
    for_each_mode(input.phonons, input.temperature, [&](const ThermalMode& mode) { a(mode.band, mode.star) = mode.a; });
    typical_ = block.diagonal(a).cwiseProduct(root_);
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

  /// Adds random fields, as large in each mode as a solution typically is.
  void add_random_fields(long count) {
    std::mt19937 random(1);
    for (long n = 0; n < count; ++n) {
      VectorXd field = typical_;
      for (long row = 0; row < field.size(); ++row) field[row] *= static_cast<double>(random()) / random.max() - 0.5;
      add(field);
    }
  }

  void add_all_fields() {
    for (long n = 0; n < block_.size(); ++n) add(VectorXd::Unit(block_.size(), n));
  }

  void add_residual(long pair) { add(residuals_.col(pair)); }

  /// The fields whose products with Ω are needed.
  MatrixXd wanted() const {
    MatrixXd fields = basis_.rightCols(basis_.cols() - products_.cols());
    for (long n = 0; n < fields.cols(); ++n) fields.col(n) = without_energy(fields.col(n).cwiseQuotient(root_));
    return fields;
  }

  /// Takes those products, and finds the Ritz pairs of what lies beyond the exact fields.
  void accept(const MatrixXd& products) {
    const long first = products_.cols(), rest = basis_.cols() - exact_;
    products_.conservativeResize(basis_.rows(), basis_.cols());
    for (long n = 0; n < products.cols(); ++n)
      products_.col(first + n) = basis_.col(first + n) - without_energy(products.col(n)).cwiseQuotient(root_);
    projected_ = basis_.transpose() * products_;
    const Eigensystem ritz = eigensystem(projected_.bottomRightCorner(rest, rest));
    turn_.setZero(basis_.cols(), rest);
    turn_.bottomRows(rest) = ritz.vectors;
    const MatrixXd vectors = basis_ * turn_, images = products_ * turn_, within = projected_ * turn_;
    residuals_ = images;
    residuals_.noalias() -= basis_ * within;
    importance.resize(rest);
    urgency.resize(rest);
    for (long n = 0; n < rest; ++n) {
      const double weight = vectors.col(n).cwiseProduct(typical_).norm();
      importance[n] = images.col(n).norm() * weight;
      urgency[n] = importance[n] * residuals_.col(n).norm();
    }
  }

  /// Keeps the next exact field, or a Ritz vector. False if it adds nothing to those that are kept.
  bool keep(std::optional<long> pair) {
    kept_.conservativeResize(basis_.cols(), kept_.cols());
    return extend(kept_, pair ? VectorXd(turn_.col(*pair)) : VectorXd(VectorXd::Unit(basis_.cols(), kept_.cols())));
  }

  /// The kept fields, and K between them.
  std::pair<MatrixXd, MatrixXd> kept() const {
    if (kept_.cols() == 0) return {};
    const MatrixXd half = projected_ * kept_;
    return {basis_ * kept_, kept_.transpose() * half};
  }

  /// For each Ritz pair: its part in the scattering of a typical solution, and how much a next step would add to that.
  std::vector<double> importance, urgency;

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
  VectorXd root_, typical_, energy_;  // Γ^½, Γ^½ a, and θ⁰ if it is in this block
  long exact_ = 0;
  MatrixXd basis_, products_, projected_;
  MatrixXd turn_, residuals_, kept_;  // `turn_` and `kept_` are in the coordinates of `basis_`
};

/// The Ritz pairs of all blocks, as block and index, the highest score first.
std::vector<std::pair<int, long>> ranked(const std::vector<Subspace>& spaces, std::vector<double> Subspace::*score) {
  std::multimap<double, std::pair<int, long>> sorted;
  for (int block = 0; block < std::ssize(spaces); ++block)
    for (long pair = 0; pair < std::ssize(spaces[block].*score); ++pair)
      sorted.insert({-(spaces[block].*score)[pair], {block, pair}});
  std::vector<std::pair<int, long>> pairs;
  for (const auto& [key, pair] : sorted) pairs.push_back(pair);
  return pairs;
}

void advance(std::vector<Subspace>& spaces, const CompactionInput& input) {
  std::vector<MatrixXd> vectors(spaces.size());
  for (std::size_t n = 0; n < spaces.size(); ++n) vectors[n] = spaces[n].wanted();
  input.multiply(vectors);
  parallel_for(std::ssize(spaces), [&](long n) { spaces[n].accept(vectors[n]); });
}

/// Adds the most urgent residuals, about `functions` in all.
void expand(std::vector<Subspace>& spaces, double functions) {
  std::vector<std::vector<long>> chosen(spaces.size());
  for (const auto& [block, pair] : ranked(spaces, &Subspace::urgency))
    if ((functions -= spaces[block].dimension()) >= 0) chosen[block].push_back(pair);
  parallel_for(std::ssize(spaces), [&](long n) {
    for (const long pair : chosen[n]) spaces[n].add_residual(pair);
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
  const double each_step = products_per_rank * rank / davidson_steps;
  std::vector<Subspace> spaces;
  std::vector<int> multiplets;
  for (int block = 0; block < std::ssize(input.blocks); ++block) {
    Subspace& space = spaces.emplace_back(input.blocks[block], input);
    multiplets.insert(multiplets.end(), space.add_exact_fields(input.solutions[block], input.temperature), block);
    if (whole)
      space.add_all_fields();
    else
      space.add_random_fields(std::ceil(each_step * space.dimension() / space.stride() / input.mesh.group().size()));
  }
  advance(spaces, input);
  for (int step = 1; step < davidson_steps && !whole; ++step) {
    expand(spaces, each_step);
    advance(spaces, input);
  }

  long kept = 0;
  for (const int block : multiplets) kept += spaces[block].keep({}) ? spaces[block].dimension() : 0;
  for (const auto& [block, pair] : ranked(spaces, &Subspace::importance))
    if (kept + spaces[block].dimension() <= rank && spaces[block].keep(pair)) {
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
