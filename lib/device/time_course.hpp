// A function of time as straight pieces, and what a single pole makes of it.
#pragma once

#include <Eigen/Core>
#include <complex>
#include <functional>
#include <vector>

namespace viscoheat {

class TimeCourse {
 public:
  /// A unit impulse at the time 0.
  TimeCourse() = default;
  /// Follows the function to 1e-4 of its size nearby. The ascending `scan` must touch each of its features.
  TimeCourse(const std::function<double(double)>& function, const std::vector<double>& scan);

  /// These two give a value for each of some ascending times. At a jump it is the one before.
  Eigen::VectorXd at(const std::vector<double>& times) const;
  /// The convolution with exp(pole · t).
  Eigen::VectorXcd filtered(std::complex<double> pole, const std::vector<double>& times) const;

 private:
  double value_at(double time) const;

  std::vector<double> times_, values_;  // none for the impulse
};

}  // namespace viscoheat
