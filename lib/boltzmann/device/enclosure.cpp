#include "boltzmann/device/enclosure.hpp"

#include "core/constants.hpp"

namespace viscoheat {

Enclosure::Enclosure(const Triangles& triangles) {
  using Eigen::Vector2d;
  constexpr int sectors = 8;
  const double area = triangles.area();
  std::map<long, Vector2d> by_sector;
  for (const Triangles::Wall& wall : triangles.walls) {
    if (wall.kind == Triangles::Wall::mirror || wall.kind == Triangles::Wall::periodic) continue;
    const Vector2d normal(triangles.edge_of(wall).nx, triangles.edge_of(wall).ny);
    const long sector = (std::lround(std::atan2(normal.y(), normal.x()) / pi * sectors) + sectors) % sectors;
    Vector2d& sum = by_sector.try_emplace(sector, Vector2d::Zero()).first->second;
    sum += (sum.dot(normal) < 0 ? -0.5 : 0.5) / area * normal;
  }
  for (const auto& entry : by_sector) walls.push_back(entry.second);
  if (walls.empty()) return;

  // A lane is taken to be a quarter of the cell wide.
  const auto add_lane = [&](const Vector2d& along) {
    const Vector2d lane = 4 / area * Vector2d(-along.y(), along.x());
    const auto parallel = [&](const Vector2d& other) {
      return std::abs(other.dot(along)) < 1e-6 * other.norm() * along.norm();
    };
    if (along.norm() > 1e-6 * triangles.periods.front().norm() && std::none_of(lanes.begin(), lanes.end(), parallel))
      lanes.push_back(lane);
  };
  for (const Vector2d& period : triangles.periods) add_lane(period);
  for (const Vector2d& period : triangles.periods)
    for (const double sign : {1.0, -1.0}) add_lane(triangles.periods.front() + sign * period);
}

double Enclosure::encounters(const Eigen::Vector2d& flight) const {
  double count = 0;
  for (const Eigen::Vector2d& wall : walls) count += std::abs(wall.dot(flight));
  for (const Eigen::Vector2d& lane : lanes) count = std::min(count, std::abs(lane.dot(flight)));
  return count;
}

double Enclosure::width() const {
  double sum = 0;
  for (const Eigen::Vector2d& wall : walls) sum += wall.norm();
  return 1 / sum;
}

Eigen::VectorXd Enclosure::rates_in(const PhononGas& gas) const {
  const long last = gas.velocity.cols() - 1;
  Eigen::VectorXd rates = gas.rates;
  for (long n = 0; n < gas.size(); ++n) rates[n] += encounters({gas.velocity(n, last - 1), gas.velocity(n, last)});
  return rates;
}

}  // namespace viscoheat
