// The terms of the weak form that lie on walls and borders.
//
// A contact or an interface adds −∮ h [w] [θ], where the brackets are the jump to the bath or to the second region.
// A wall along which the drift slips adds T̄ ∮ v β u.
#pragma once

#include "device/drives.hpp"
#include "vhe/law.hpp"

namespace viscoheat {

class WallTerms {
 public:
  WallTerms(const fem::Space& space, const Device& device, const Law& law);

  /// With the coefficients at the temperatures in `values`, or at the reference if that is empty.
  Sparse stiffness(const Eigen::VectorXd& values = {}) const;
  /// That of the baths.
  Eigen::VectorXd load(double time) const;
  /// As the forces of `sparse::Excess`.
  Eigen::VectorXd excess(const Eigen::VectorXd& values, double time, double share) const;

  /// Adds the power that enters through each boundary's contact. The baths count if `loaded`.
  void add_inflows(const Eigen::VectorXd& values, double time, bool loaded, Eigen::VectorXd& inflows) const;

 private:
  struct ContactPoint : fem::WeightedPoint {
    int tag;
    std::optional<double> stated;  // its conductance; none for a black one
  };
  struct SlipPoint : fem::WeightedPoint {
    std::optional<double> slip_length;
    Matrix3 linear;  // β at the reference temperature
    Eigen::VectorXd shapes;
  };

  int region_of(const fem::CellPoint& point) const { return space_.mesh().cells[point.cell].region; }
  void add_contact(const Drive& conductance, bool stated, const fem::Integration& integration);
  void find_jumps();
  void find_slipping_walls();
  /// θ of the bath at each contact point, and 0 at an interface.
  const Eigen::VectorXd& baths(double time) const;
  /// h times the weight of each contact point, at these θ.
  Eigen::VectorXd conductances(const Eigen::VectorXd& thetas) const;
  /// The power from the first side to the second at each contact point, with h at the mean of the two.
  Eigen::VectorXd outflows(const Eigen::VectorXd& values, const Eigen::VectorXd& baths) const;
  long first_unknown(const SlipPoint& point, long local) const {
    return static_cast<long>(space_.nodes(point.cell)[local]) * law_.fields;
  }
  Eigen::VectorXd values_at(const SlipPoint& point, const Eigen::VectorXd& values) const;
  Matrix3 friction(const SlipPoint& point, double theta) const;
  /// T̄ β, with a row and a column for the temperature.
  Eigen::MatrixXd over_fields(const Matrix3& friction) const;

  const fem::Space& space_;
  const Device& device_;
  const Law& law_;
  std::vector<ContactPoint> contacts_;
  std::vector<SlipPoint> slipping_;
  Sparse jumps_, means_;  // their columns take the unknowns to [θ] at each contact point, and to the mean of its sides
  Eigen::VectorXd linear_conductances_;
  mutable Eigen::VectorXd baths_;
  mutable double time_of_baths_ = NAN;
};

}  // namespace viscoheat
