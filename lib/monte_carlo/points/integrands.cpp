#include "monte_carlo/points/integrands.hpp"

#include <algorithm>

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

Integrands::Integrands(const Zone& zone, const Dynamics& dynamics, const Importance& importance, Guess guess)
    : zone_(zone), dynamics_(dynamics), importance_(importance), guess_(std::move(guess)) {
  for (int axis = 0; axis < 3; ++axis)
    for (const Matrix3& rotation : zone.rotations()) {
      const Vector3 line = rotation.row(axis);
      const auto is_same = [&](const Vector3& other) { return std::abs(other.dot(line)) > 1 - 1e-9; };
      if (std::ranges::none_of(axes_.at(axis), is_same)) axes_.at(axis).push_back(line);
    }
}

Eigen::Array<double, anchor_count, Integrands::confined> Integrands::between_walls(const Vector3& velocity,
                                                                                   const AtAnchors& linewidth) const {
  constexpr std::array<double, 2> sizes = {2e-8, 1e-6};  // m
  // The few modes that graze a wall more closely would make the integrands' own sums too noisy to be of use.
  constexpr double least_angle = 1e-3;
  const double square = velocity.squaredNorm(), least = least_angle * std::sqrt(square);
  Eigen::Array<double, anchor_count, confined> parts = decltype(parts)::Zero();
  for (int axis = 0; axis < 3; ++axis)
    for (const Vector3& line : axes_.at(axis)) {
      const double along = std::abs(velocity.dot(line)), across = std::sqrt(std::max(0.0, square - along * along));
      for (int column = 4 * axis; const double size : sizes) {
        parts.col(column++) += across * across / (linewidth + 2 * (along + least) / size);
        parts.col(column++) += along * along / (linewidth + 2 * (across + least) / size);
      }
    }
  return parts;
}

Integrands::Parts Integrands::parts_of(double frequency, const Vector3& q, const Vector3& velocity, bool walls) const {
  const AtAnchors ones = AtAnchors::Ones(), square = frequency * frequency * ones;
  const ModeRates rates = guess_ ? guess_(frequency, q, velocity) : ModeRates{square, importance_.friction(square, q)};
  const Eigen::Array<double, Importance::flows, 1> carried = importance_.carried(frequency, q, velocity);
  Eigen::Array<double, anchor_count, Importance::flows> bulk, by_law, ballistic;
  for (int flow = 0; flow < Importance::flows; ++flow) {
    bulk.col(flow) = carried[flow] / rates.linewidth;
    by_law.col(flow) = carried[flow] / (frequency * frequency) * ones;
    ballistic.col(flow) = carried[flow] / (velocity.norm() + 1e-300) * ones;
  }
  Parts parts;
  parts << bulk, by_law, rates.friction, ballistic, importance_.friction(ones, q), square,
      Eigen::Array<double, anchor_count, confined>::Zero();
  if (walls) parts.rightCols<confined>() = frequency * frequency * between_walls(velocity, rates.linewidth);
  return parts.colwise() * importance_.fluctuations(frequency).square();
}

Eigen::MatrixXd Integrands::at(std::span<const Vector3> wavevectors, bool walls) const {
  ModeBatch batch(dynamics_);
  batch.find(wavevectors);
  Eigen::MatrixXd values = Eigen::MatrixXd::Zero(Parts::SizeAtCompileTime, std::ssize(wavevectors));
  for (long point = 0; point < values.cols(); ++point)
    for (int band = 0; band < dynamics_.bands; ++band)
      if (const double frequency = batch.frequencies(point)[band]; frequency > 0)
        Parts::Map(&values(0, point)) += parts_of(frequency, wavevectors[point], batch.velocity(point, band), walls);
  return values;
}

double Integrands::innermost() const {
  return longest_waves * std::min(1.0, 10 * thermal_extent(zone_, dynamics_, importance_.temperatures()[0]));
}

ZoneDensity Integrands::density(const Accuracy& accuracy) const {
  const auto followed = [&](std::span<const Vector3> wavevectors) -> Eigen::MatrixXd {
    return at(wavevectors, false).topRows(1L * leading * anchor_count);
  };
  Eigen::Array<double, 1, goal_components> needs;
  for (int n = 0; n < goal_components; ++n) needs[n] = accuracy.wanted[n] ? 1 : accuracy.goal / accuracy.aim(n);
  const auto flows = needs.head<Importance::flows>();
  const auto losses = needs.tail<Importance::losses>();
  Eigen::Array<double, 1, leading> emphasis;
  // Calibration removes the error of what is known exactly, so that needs fewer points.
  constexpr double of_known = 0.5;
  emphasis << flows, of_known * flows, losses, of_known * needs.head<3>();
  return {zone_, followed, emphasis.replicate<anchor_count, 1>().reshaped(), {innermost(), 1.0 / 96}};
}

ZoneDensity Integrands::density_of_heat() const {
  const auto heat = [&](std::span<const Vector3> wavevectors) -> Eigen::MatrixXd {
    return at(wavevectors, false).row((leading + harmonic - 1) * anchor_count + anchor_count / 4);
  };
  return {zone_, heat, Eigen::ArrayXd::Ones(1), {innermost(), 1.0 / 16}};
}

}  // namespace viscoheat
