// One block's part of the compaction: a space of fields that grows, and then the few of them that are kept.
//
// Vectors are in the variables Γ^½ f, in which the matrix to be compacted is K = 1 − Γ^−½ ΠΩΠ Γ^−½.
#pragma once

#include "algebra/linear_algebra.hpp"
#include "core/ranks.hpp"
#include "relaxon/block.hpp"

namespace viscoheat {

/// Directions as columns, and how much of the typical solutions lies along each.
struct Directions {
  Eigen::VectorXd weights;
  Eigen::MatrixXd vectors;
};

/// It grows in steps. Each step is `add` for some fields, then `unmultiplied`, and then `accept` with the products of
/// those with Ω. `missing` may be asked before a step.
class GrowingSpace {
 public:
  /// Starts with the exact fields: θ⁰, the sources, their `solutions` and the momenta.
  GrowingSpace(const Block& block, double temperature, const Eigen::MatrixXd& linewidths,
               const Eigen::MatrixXd& solutions, Eigen::MatrixXd typical);

  const Block& block() const { return block_; }

  /// What the space lacks: of the typical fields before the first step, and later of their images under K.
  Directions missing() const;
  void add(const Eigen::VectorXd& field);
  /// The fields that have been added in this step. All ranks take the first's, since theirs may differ in sign.
  Eigen::MatrixXd unmultiplied(const Ranks& ranks);
  void accept(const Eigen::MatrixXd& products);

 private:
  friend class KeptFields;

  Eigen::VectorXd without_energy(Eigen::VectorXd field) const;

  const Block& block_;
  Eigen::VectorXd root_, energy_;  // Γ^½, and θ⁰ if it is in this block
  Eigen::MatrixXd typical_;
  long exact_ = 0;                                // the first columns of the basis
  Eigen::MatrixXd basis_, products_, projected_;  // products_ = K basis_, and projected_ = basis_ᵀ products_
  Eigen::MatrixXd spread_;                        // a root of the solutions' covariance, in the basis's coordinates
};

/// The part of a finished space that goes into the compact matrix. It starts as the exact fields.
class KeptFields {
 public:
  explicit KeptFields(const GrowingSpace& space);

  /// The columns that one multiplet takes: two for a pair of complex representations, else one.
  int stride() const;
  long multiplets() const { return kept_.cols() / stride(); }

  /// How much of the solutions lies along each of the main directions beyond the exact fields.
  const Eigen::VectorXd& candidate_weights() const { return candidates_.weights; }
  /// False if that direction adds nothing to those that are kept.
  bool keep(long candidate);

  Eigen::MatrixXd fields() const;
  /// K between those.
  Eigen::MatrixXd kernel() const;

 private:
  const GrowingSpace& space_;
  Directions candidates_;  // like `kept_`, in the coordinates of the space
  Eigen::MatrixXd kept_;
};

}  // namespace viscoheat
