#include "relaxon/compact_space.hpp"

#include <utility>

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

// A solution is taken as a typical field plus what repeated scattering makes of it. The first number is the share
// that stays each time, while the rest flies off. The second makes what is scattered weigh more, since that is what
// the compact matrix must get right. Both were tuned on ribbons and gratings of the example graphite and diamond.
constexpr double staying_share = 0.8, scattered_weight = 3;

bool is_paired(const Block& block) { return block.representation().partners < block.representation().dimension(); }

/// A pair of complex representations has its coordinates in pairs, and a quarter turn of each commutes with Ω.
VectorXd quarter_turned(VectorXd pairs) {
  for (long n = 0; n < pairs.size(); n += 2) pairs[n] = -std::exchange(pairs[n + 1], pairs[n]);
  return pairs;
}

bool extend_by_multiplet(const Block& block, MatrixXd& columns, const VectorXd& vector) {
  constexpr double rounding = 1e-9;
  return extend_orthonormal(columns, vector, rounding) &&
         (!is_paired(block) || extend_orthonormal(columns, quarter_turned(columns.col(columns.cols() - 1)), rounding));
}

/// The weights are the singular values.
Directions main_directions(const MatrixXd& columns) {
  MatrixXd vectors = product(columns, eigensystem(overlaps(columns, columns)).vectors);
  return {column_norms(vectors), std::move(vectors)};
}

}  // namespace

GrowingSpace::GrowingSpace(const Block& block, double temperature, const MatrixXd& linewidths,
                           const MatrixXd& solutions, MatrixXd typical)
    : block_(block),
      root_(block.diagonal(linewidths).cwiseSqrt()),
      typical_(std::move(typical)),
      basis_(block.size(), 0),
      products_(block.size(), 0) {
  if (block.holds_energy()) {
    energy_ = block.energy_vector(temperature);
    add(energy_.cwiseProduct(root_));
  }
  const MatrixXd sources = block.sources(temperature), momenta = block.momenta(temperature);
  for (long n = 0; n < sources.cols(); ++n) add(without_energy(sources.col(n)).cwiseQuotient(root_));
  for (const MatrixXd* fields : {&solutions, &momenta})
    for (long n = 0; n < fields->cols(); ++n) add(root_.cwiseProduct(fields->col(n)));
  exact_ = basis_.cols();
}

VectorXd GrowingSpace::without_energy(VectorXd field) const {
  if (energy_.size() > 0) field -= energy_.dot(field) * energy_;
  return field;
}

void GrowingSpace::add(const VectorXd& field) { extend_by_multiplet(block_, basis_, field); }

Directions GrowingSpace::missing() const {
  MatrixXd lacking = products_.cols() == 0 ? typical_ : product(products_, spread_);
  lacking -= product(basis_, overlaps(basis_, lacking));
  return main_directions(lacking);
}

MatrixXd GrowingSpace::unmultiplied(const Ranks& ranks) {
  MatrixXd fields = basis_.rightCols(basis_.cols() - products_.cols());
  if (ranks.rank() > 0) fields.setZero();
  ranks.sum(values_of(fields));
  basis_.rightCols(fields.cols()) = fields;
  for (long n = 0; n < fields.cols(); ++n) fields.col(n) = without_energy(fields.col(n).cwiseQuotient(root_));
  return fields;
}

void GrowingSpace::accept(const MatrixXd& products) {
  const long first = products_.cols();
  products_.conservativeResize(basis_.rows(), basis_.cols());
  for (long n = 0; n < products.cols(); ++n)
    products_.col(first + n) = basis_.col(first + n) - without_energy(products.col(n)).cwiseQuotient(root_);
  projected_ = overlaps(basis_, products_);

  const MatrixXd direct = overlaps(basis_, typical_);
  MatrixXd loop = -staying_share * projected_;
  for (long n = 0; n < loop.rows(); ++n) loop(n, n) += 1;
  const MatrixXd scattered = scattered_weight * solve_linear(loop, product(projected_, direct));
  const Eigensystem covariance = eigensystem(outer_product(direct, direct) + outer_product(scattered, scattered));
  spread_ = covariance.vectors;
  for (long n = 0; n < spread_.cols(); ++n) spread_.col(n) *= std::sqrt(std::max(covariance.values[n], 0.0) + 1e-14);
}

KeptFields::KeptFields(const GrowingSpace& space)
    : space_(space), kept_(MatrixXd::Identity(space.basis_.cols(), space.exact_)) {
  MatrixXd beyond = space.spread_;
  beyond.topRows(space.exact_).setZero();
  candidates_ = main_directions(beyond);
}

int KeptFields::stride() const { return is_paired(space_.block_) ? 2 : 1; }

bool KeptFields::keep(long candidate) {
  return extend_by_multiplet(space_.block_, kept_, candidates_.vectors.col(candidate));
}

MatrixXd KeptFields::fields() const { return product(space_.basis_, kept_); }

MatrixXd KeptFields::kernel() const { return overlaps(kept_, product(space_.projected_, kept_)); }

}  // namespace viscoheat
