#include "meshless/modes/importance.hpp"

namespace viscoheat {
namespace {

/// Waves this far below the thermal ones, or below the zone's boundary, are the longest that are told apart.
constexpr double longest_waves = 1e-3;

/// The extent at which the fastest sound has the energy k_BT.
double thermal_extent(const Zone& zone, const Dynamics& dynamics, double temperature) {
  constexpr double near = 0.02;
  std::vector<Vector3> wavevectors;
  for (const Matrix3& corners : zone.wedge_triangles()) wavevectors.emplace_back(corners * Vector3::Constant(near / 3));
  ModeBatch batch(dynamics);
  batch.find(wavevectors);
  double fastest = 0;
  for (long n = 0; n < std::ssize(wavevectors); ++n) fastest = std::max(fastest, batch.frequencies(n)[2] / near);
  return boltzmann * temperature / (hbar * fastest);
}

}  // namespace

Importance::Importance(const std::vector<Matrix3>& rotations, double coldest, double hottest) {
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

Vector3 Importance::squares(const Vector3& vector) const {
  return {vector.dot(averages_[0] * vector), vector.dot(averages_[1] * vector), vector.dot(averages_[2] * vector)};
}

Eigen::Array<double, Importance::flows, 1> Importance::carried(double frequency, const Vector3& q,
                                                               const Vector3& velocity) const {
  const Vector3 momentum = squares(q), speed = squares(velocity);
  Eigen::Array<double, flows, 1> parts;
  for (int n = 0; n < flows; ++n) parts[n] = (n < 3 ? frequency * frequency : momentum[n / 3 - 1]) * speed[n % 3];
  return parts;
}

ZoneDensity point_density(const Zone& zone, const Dynamics& dynamics, const Importance& importance) {
  constexpr int flows = Importance::flows, anchors = AtAnchors::SizeAtCompileTime;
  // The losses are few beside the flows, and so stand several times.
  constexpr int copies = 4, kinds = 2 * flows + copies * Importance::losses;
  const auto integrands = [&](std::span<const Vector3> wavevectors) {
    ModeBatch batch(dynamics);
    batch.find(wavevectors);
    Eigen::MatrixXd values = Eigen::MatrixXd::Zero(1L * kinds * anchors, std::ssize(wavevectors));
    for (long point = 0; point < values.cols(); ++point)
      for (int band = 0; band < dynamics.bands; ++band) {
        const double frequency = batch.frequencies(point)[band], square = frequency * frequency;
        const Vector3 velocity = batch.velocity(point, band), momentum = importance.squares(wavevectors[point]);
        if (!(frequency > 0)) continue;
        const Eigen::Array<double, flows, 1> carried = importance.carried(frequency, wavevectors[point], velocity);
        const AtAnchors heat = importance.fluctuations(frequency).square();
        for (int kind = 0; kind < kinds; ++kind) {
          const double part = kind < flows       ? carried[kind] / square
                              : kind < 2 * flows ? carried[kind - flows] / (velocity.norm() + 1e-300)
                                                 : momentum[kind % 3] * square;
          AtAnchors::Map(&values(1L * kind * anchors, point)) += part * heat;
        }
      }
    return values;
  };
  const double thermal = thermal_extent(zone, dynamics, importance.temperatures()[0]);
  return {zone, integrands, longest_waves * std::min(1.0, 10 * thermal)};
}

}  // namespace viscoheat
