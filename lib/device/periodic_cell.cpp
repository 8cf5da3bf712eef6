#include "device/periodic_cell.hpp"

namespace viscoheat {

// Each pair's current times its drop adds up to the integral of flux · gradient over the cell.
std::optional<double> cell_conductivity(const Device& device, const Eigen::VectorXd& currents) {
  const fem::SimplexMesh& mesh = device.mesh;
  if (mesh.dimension != 2 || mesh.periodic.empty() || device.heat_source ||
      std::any_of(device.boundaries.begin(), device.boundaries.end(), std::mem_fn(&Boundary::passes_heat)))
    return std::nullopt;
  const auto period_of = [&](const fem::PeriodicPair& pair) -> Vector3 {
    return mesh.vertices[pair.twins.begin()->second] - mesh.vertices[pair.twins.begin()->first];
  };
  const auto drop_of = [&](const fem::PeriodicPair& pair) { return device.boundaries[pair.from].temperature_drop; };

  const Vector3 first = period_of(mesh.periodic.front()), across = Vector3(-first.y(), first.x(), 0).normalized();
  Vector3 fall = drop_of(mesh.periodic.front()) / first.squaredNorm() * first;  // −∇T
  double low = INFINITY, high = -INFINITY;
  for (const fem::Cell& cell : mesh.cells)
    for (int k = 0; k < 3; ++k) {
      low = std::min(low, mesh.vertices[cell.vertices.at(k)].dot(across));
      high = std::max(high, mesh.vertices[cell.vertices.at(k)].dot(across));
    }
  double width = high - low, power = 0;
  const auto second = std::find_if(mesh.periodic.begin(), mesh.periodic.end(), [&](const fem::PeriodicPair& pair) {
    return std::abs(period_of(pair).dot(across)) > 1e-6 * mesh.extent();
  });
  if (second != mesh.periodic.end()) {
    const Vector3 period = period_of(*second);
    width = std::abs(period.dot(across));
    fall += (drop_of(*second) - fall.dot(period)) / period.dot(across) * across;
  }
  if (fall.isZero(0)) return std::nullopt;
  for (const fem::PeriodicPair& pair : mesh.periodic) {
    if (std::abs(fall.dot(period_of(pair)) - drop_of(pair)) > 1e-3 * fall.norm() * mesh.extent()) return std::nullopt;
    power += currents[pair.from] * drop_of(pair);
  }
  return power / (first.norm() * width * fall.squaredNorm());
}

}  // namespace viscoheat
