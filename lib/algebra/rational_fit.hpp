// The transforms of many real signals, from a few samples, as rational functions that share stable poles.
//
// The poles come from the vector fitting of Gustavsen and Semlyen (IEEE Trans. Power Deliv. 14, 1052). Any function
// with those poles, a pole at zero and a constant is then a linear map of its samples, which keeps all sums between
// functions. Samples come as two real columns for each rate s: the real part, and the imaginary.
#pragma once

#include <Eigen/Core>
#include <complex>
#include <functional>
#include <vector>

namespace viscoheat {

class RationalFit {
 public:
  using Rate = std::complex<double>;

  /// The rates have imaginary parts from zero on, and each has a weight. The rows of `samples` choose the poles.
  /// There are `spare` fewer of those than the samples would bear.
  RationalFit(std::vector<Rate> rates, const Eigen::VectorXd& weights, const Eigen::MatrixXd& samples, int spare = 0);

  /// The samples of a function times this give its real and its imaginary part at s.
  Eigen::MatrixXd shares_at(Rate s) const;
  /// The same for its response to some input, with a column for each time. `filtered(p)` is the convolution of the
  /// input with exp(pt) at those times, and `direct` is the input itself.
  Eigen::MatrixXd shares_in_time(const std::function<Eigen::VectorXcd(Rate)>& filtered,
                                 const Eigen::VectorXd& direct) const;

 private:
  /// A column for each free pole, then for the constant, and last for the pole at zero. Each is real on the real axis.
  Eigen::MatrixXcd basis(const std::function<Eigen::VectorXcd(Rate)>& of_pole, const Eigen::VectorXd& constant) const;
  Eigen::MatrixXcd basis_at(const std::vector<Rate>& rates) const;
  /// `functions` has weighted samples in each column.
  void move_poles(const Eigen::MatrixXd& functions);

  std::vector<Rate> rates_, poles_;  // a pole above the real axis stands for its conjugate too
  Eigen::VectorXd weights_;          // of each real sample
  Eigen::MatrixXd residues_;         // from the samples to the factors of the basis
};

}  // namespace viscoheat
