#include "boltzmann/device/enclosure.hpp"

namespace viscoheat {
namespace {

/// Walls whose normals are within this cosine count as one. It is that of 11°.
constexpr double facing_alike = 0.98;

bool parallel(const Vector3& first, const Vector3& second) {
  return first.cross(second).norm() < 1e-6 * first.norm() * second.norm();
}

/// The steps along which a device repeats, beside its periods: from mirror to mirror, and along the axes that it lacks.
std::vector<Vector3> other_repeats(const Simplices& simplices) {
  if (simplices.dimension < 3) return {Vector3::UnitZ()};
  std::vector<Vector3> faces;  // of the mirrors that face alike
  for (const Simplices::Wall& wall : simplices.walls) {
    if (wall.kind != Simplices::Wall::mirror) continue;
    const Vector3& normal = simplices.normal_of(wall);
    const auto same = [&](const Vector3& face) { return parallel(face, normal) && face.dot(normal) > 0; };
    if (const auto known = std::ranges::find_if(faces, same); known != faces.end())
      *known += normal;
    else
      faces.push_back(normal);
  }
  for (Vector3& face : faces) face *= simplices.volume() / face.squaredNorm();
  return faces;
}

/// A lane is a slab that holds a step from cell to cell and one more repeat. It is taken to be a quarter of the cell
/// wide.
std::vector<Vector3> lanes_of(const Simplices& simplices) {
  std::vector<Vector3> steps = simplices.periods, repeats = other_repeats(simplices), lanes;
  for (std::size_t n = 0; n < simplices.periods.size(); ++n)
    for (std::size_t k = 0; k < n; ++k)
      for (const double sign : {1.0, -1.0}) steps.emplace_back(simplices.periods[k] + sign * simplices.periods[n]);
  if (simplices.dimension == 3) repeats.insert(repeats.end(), simplices.periods.begin(), simplices.periods.end());
  for (const Vector3& step : steps)
    for (const Vector3& repeat : repeats) {
      const Vector3 lane = 4 / simplices.volume() * repeat.cross(step);
      const auto same = [&](const Vector3& known) { return parallel(known, lane); };
      if (!parallel(step, repeat) && std::ranges::none_of(lanes, same)) lanes.push_back(lane);
    }
  return lanes;
}

}  // namespace

Enclosure::Enclosure(ProblemKind kind, const Simplices& simplices) : kind(kind), dimension(simplices.dimension) {
  const double volume = simplices.volume();
  for (const Simplices::Wall& wall : simplices.walls) {
    const double stopped = wall.kind == Simplices::Wall::contact ? 1 : wall.scattering();
    resisting = resisting || fem::is_border(wall.tag) || std::isfinite(wall.conductance);
    if (stopped == 0) continue;
    const Vector3 normal = stopped / (2 - stopped) / (2 * volume) * simplices.normal_of(wall);
    const auto alike = [&](const Vector3& sum) {
      return std::abs(sum.dot(normal)) > facing_alike * sum.norm() * normal.norm();
    };
    if (const auto sum = std::ranges::find_if(walls, alike); sum != walls.end())
      *sum += std::copysign(1.0, sum->dot(normal)) * normal;
    else
      walls.push_back(normal);
  }
  if (!walls.empty() && kind == ProblemKind::device) lanes = lanes_of(simplices);
}

Vector3 Enclosure::velocity_of(const PhononGas& gas, long pair) const {
  Vector3 velocity = Vector3::Zero();
  for (int axis = 0; axis < dimension; ++axis) velocity[axis] = gas.velocity(pair, first_axis() + axis);
  return velocity;
}

double Enclosure::encounters(const Vector3& flight) const {
  double count = 0;
  for (const Vector3& wall : walls) count += std::abs(wall.dot(flight));
  for (const Vector3& lane : lanes) count = std::min(count, std::abs(lane.dot(flight)));
  return count;
}

double Enclosure::width() const {
  double sum = 0;
  for (const Vector3& wall : walls) sum += wall.norm();
  return 1 / sum;
}

Eigen::VectorXd Enclosure::rates_in(const PhononGas& gas) const {
  Eigen::VectorXd rates = gas.rates;
  for (long n = 0; n < gas.size(); ++n) rates[n] += slowest + encounters(velocity_of(gas, n));
  return rates;
}

std::vector<Vector3> grazed_normals(const PhononGas& gas, const Simplices& simplices, const Enclosure& enclosure) {
  std::vector<Vector3> candidates, normals;
  for (const Simplices::Wall& wall : simplices.walls)
    if (wall.kind == Simplices::Wall::diffuse) candidates.push_back(simplices.normal_of(wall).normalized());
  for (const Vector3& lane : enclosure.lanes) candidates.push_back(lane.normalized());
  const Mirrors at_walls = mirrors_at_walls(gas.mirrors, simplices);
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
