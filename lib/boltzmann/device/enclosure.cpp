#include "boltzmann/device/enclosure.hpp"

#include "core/constants.hpp"

namespace viscoheat {

Enclosure::Enclosure(ProblemKind kind, const Simplices& simplices) : kind(kind), dimension(simplices.dimension) {
  using Eigen::Vector2d;
  constexpr int sectors = 8;
  const double area = simplices.volume();
  std::map<long, Vector2d> by_sector;
  for (const Simplices::Wall& wall : simplices.walls) {
    const double stopped = wall.kind == Simplices::Wall::contact ? 1 : wall.scattering();
    resisting = resisting || fem::is_border(wall.tag) || std::isfinite(wall.conductance);
    if (stopped == 0) continue;
    const Vector2d normal = stopped / (2 - stopped) * simplices.normal_of(wall).head<2>();
    const long sector = (std::lround(std::atan2(normal.y(), normal.x()) / pi * sectors) + sectors) % sectors;
    Vector2d& sum = by_sector.try_emplace(sector, Vector2d::Zero()).first->second;
    sum += (sum.dot(normal) < 0 ? -0.5 : 0.5) / area * normal;
  }
  for (const auto& entry : by_sector) walls.push_back(entry.second);
  if (walls.empty() || kind == ProblemKind::wire) return;

  // A lane is taken to be a quarter of the cell wide.
  const auto add_lane = [&](const Vector3& along) {
    const auto parallel = [&](const Vector2d& other) {
      return std::abs(other.dot(along.head<2>())) < 1e-6 * other.norm() * along.norm();
    };
    if (along.norm() > 1e-6 * simplices.periods.front().norm() && std::none_of(lanes.begin(), lanes.end(), parallel))
      lanes.emplace_back(4 / area * Vector2d(-along.y(), along.x()));
  };
  for (const Vector3& period : simplices.periods) add_lane(period);
  for (const Vector3& period : simplices.periods)
    for (const double sign : {1.0, -1.0}) add_lane(simplices.periods.front() + sign * period);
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
  Eigen::VectorXd rates = gas.rates;
  for (long n = 0; n < gas.size(); ++n) rates[n] += slowest + encounters(gas.velocity.block<1, 2>(n, first_axis()));
  return rates;
}

Mirrors mirrors_at_walls(const PhononGas& gas, const Simplices& simplices) {
  Mirrors mirrors;
  for (const Simplices::Wall& wall : simplices.walls) {
    const Vector3 normal = simplices.normal_of(wall).normalized();
    if (wall.kind != Simplices::Wall::mirror || images_in(mirrors, normal) != nullptr) continue;
    if (const std::vector<int>* images = images_in(gas.mirrors, normal)) mirrors.emplace_back(normal, *images);
  }
  return mirrors;
}

std::vector<Vector3> grazed_normals(const PhononGas& gas, const Simplices& simplices, const Enclosure& enclosure) {
  std::vector<Vector3> candidates, normals;
  for (const Simplices::Wall& wall : simplices.walls)
    if (wall.kind == Simplices::Wall::diffuse) candidates.push_back(simplices.normal_of(wall).normalized());
  for (const Eigen::Vector2d& lane : enclosure.lanes) candidates.push_back(Vector3(lane.x(), lane.y(), 0).normalized());
  const Mirrors at_walls = mirrors_at_walls(gas, simplices);
  while (!candidates.empty()) {
    const Vector3 normal = candidates.back();
    candidates.pop_back();
    const auto same = [&](const Vector3& known) { return std::abs(known.dot(normal)) > 1 - 1e-8; };
    const auto mirror =
        std::find_if(gas.mirrors.begin(), gas.mirrors.end(), [&](const auto& own) { return same(own.first); });
    if (mirror == gas.mirrors.end() || std::any_of(normals.begin(), normals.end(), same)) continue;
    normals.push_back(mirror->first);
    for (const auto& wall : at_walls) candidates.emplace_back(normal - 2 * normal.dot(wall.first) * wall.first);
  }
  return normals;
}

bool casts_endless_shadows(const Simplices& simplices) {
  return std::any_of(simplices.walls.begin(), simplices.walls.end(), [&](const Simplices::Wall& wall) {
    const auto blocks = [&](const Vector3& period) {
      return std::abs(simplices.normal_of(wall).normalized().dot(period)) > 1e-6 * period.norm();
    };
    return wall.kind != Simplices::Wall::periodic &&
           std::any_of(simplices.periods.begin(), simplices.periods.end(), blocks);
  });
}

}  // namespace viscoheat
