#include "monte_carlo/points/importance.hpp"

#include "algebra/axes.hpp"
#include "core/constants.hpp"

namespace viscoheat {

Importance::Importance(const std::vector<Matrix3>& rotations, double coldest, double hottest)
    : turns_(proper_rotations(rotations)) {
  const auto last = static_cast<double>(temperatures_.size() - 1);
  for (int n = 0; n < temperatures_.size(); ++n) temperatures_[n] = coldest * std::pow(hottest / coldest, n / last);
  half_exponents_ = -hbar / (2 * boltzmann * temperatures_);
  for (int axis = 0; axis < 3; ++axis) {
    averages_.at(axis).setZero();
    for (const Matrix3& rotation : rotations)
      averages_.at(axis) += rotation.row(axis).transpose() * rotation.row(axis) / static_cast<double>(rotations.size());
  }
}

AtAnchors Importance::fluctuations(double frequency) const {
  const AtAnchors root = (frequency * half_exponents_).exp();
  return root / (1 - root.square());
}

Vector3 Importance::squares(const Vector3& momentum) const {
  return {momentum.dot(averages_[0] * momentum), momentum.dot(averages_[1] * momentum),
          momentum.dot(averages_[2] * momentum)};
}

Importance::Friction Importance::friction(const AtAnchors& rate, const Vector3& momentum) const {
  return rate.matrix() * squares(momentum).transpose();
}

Eigen::Array<double, Importance::flows, 1> Importance::carried(double frequency, const Vector3& q,
                                                               const Vector3& velocity) const {
  Eigen::Matrix<double, 3, 4> parts = Eigen::Matrix<double, 3, 4>::Zero();
  for (const Matrix3& turn : turns_) {
    const Vector3 speeds = (turn * velocity).cwiseAbs2(), momenta = (turn * q).cwiseAbs2();
    parts.col(0) += frequency * frequency * speeds;
    for (int axis = 0; axis < 3; ++axis) parts.col(1 + axis) += momenta[axis] * speeds;
  }
  return parts.reshaped();
}

}  // namespace viscoheat
