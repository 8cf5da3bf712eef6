// One block of the collision matrix of a sample.
//
// With Q the projector on the smooth functions, M ≈ QMQ + QM(1 − Q) + (1 − Q)MQ + (1 − Q). So all that is left out is
// the in-scattering from the rough part of a field into the rough part.
#pragma once

#include "monte_carlo/collisions/projection.hpp"

namespace viscoheat {

class SampledMatrix {
 public:
  /// The solutions for the block's sources, and what is known of their errors. The small matrices have a row and a
  /// column for each source, and are terms of source · solution.
  struct Solution {
    Eigen::MatrixXd sources, fields;      // both without energy
    std::vector<Eigen::MatrixXd> by_set;  // the parts of the sets; they add up to the whole
    Eigen::MatrixXd overfit;  // what it gains on average by fitting the smooth functions to these very points
    Eigen::MatrixXd noise;    // what has been taken off for the noise of the processes
    Eigen::MatrixXd rough;    // the part that has no in-scattering
  };

  /// Fails if some field hardly relaxes.
  SampledMatrix(const Block& block, double temperature, const Eigen::MatrixXd& linewidths, BlockProjection projection);

  /// Ω times each column.
  Eigen::MatrixXd times(const Eigen::MatrixXd& fields) const;
  Solution solution() const;
  /// The smooth fields that relax most slowly beside their linewidths; as many as there are, up to `count`.
  Eigen::MatrixXd slowest_fields(long count) const;

 private:
  void choose_functions();
  void set_coupling();
  /// Between fields and the amplitudes of the orthonormal functions U, and the same for R = (1 − Q) M U.
  Eigen::MatrixXd smooth(const Eigen::MatrixXd& amplitudes) const;
  Eigen::MatrixXd smooth_part(const Eigen::MatrixXd& fields, long first = 0) const;
  Eigen::MatrixXd rough_image(const Eigen::MatrixXd& amplitudes) const;
  Eigen::MatrixXd rough_overlap(const Eigen::MatrixXd& fields, long first = 0) const;
  Eigen::MatrixXd without_energy(Eigen::MatrixXd fields) const;

  const Block& block_;
  double temperature_;
  Eigen::VectorXd root_;  // Γ^½
  BlockProjection projection_;
  Eigen::VectorXd rates_;            // QMQ, which is diagonal between the columns of U; ascending, and 0 for the energy
  Eigen::MatrixXd chosen_;           // U = functionsᵀ chosen_
  Eigen::MatrixXd damped_, inside_;  // R = imagesᵀ damped_ − U inside_
  Eigen::MatrixXd factor_;           // Cholesky's, of the Schur complement QMQ − RᵀR
};

}  // namespace viscoheat
