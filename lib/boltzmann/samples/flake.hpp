// The two faces of a thin flake, as a rate of scattering in a plane device. This is an approximation.
//
// Alone between faces of specularity p, a mode would keep the share S = 1 − (1 − p) x (1 − e)/(1 − p e) of its
// lifetime, where x = |vᶻ|/(Γh) and e = exp(−1/x). The rate is c Γ (1/S − 1), and keeps energy. The one factor c makes
// a wide flake conduct as the exact film.
#pragma once

#include "boltzmann/phonon_gas.hpp"

namespace viscoheat {

class Flake {
 public:
  /// The faces are normal to the third row of `axes`. The relaxons must outlive this.
  Flake(const Relaxons& relaxons, std::size_t row, Matrix3 axes, std::optional<double> grain_size, double thickness,
        double specularity = 0);

  /// For modes with these rates Γ, the grains' included, and these speeds towards the faces.
  Eigen::VectorXd face_rates(const Eigen::VectorXd& rates, const Eigen::VectorXd& face_speeds) const;
  /// The gas in the flake's plane, with those rates added.
  const PhononGas& gas() const { return gas_; }
  /// How much better a ribbon of that gas conducts along the first axis than the exact bar of this width, as a share.
  double excess_in_bar(double width) const;
  /// The relative error that the rate is likely to cause in a device whose walls are this far apart.
  double error_in(double width) const;

  double factor() const { return factor_; }  // c
  /// The part of the film's error that a plane device does not show.
  double grazing_error() const { return grazing_error_; }

 private:
  const Relaxons& relaxons_;
  std::size_t row_;
  Matrix3 axes_;
  std::optional<double> grain_size_;
  double thickness_, specularity_, factor_ = 1;
  PhononGas gas_;
  double error_when_wide_ = 0, grazing_error_ = 0;
};

}  // namespace viscoheat
