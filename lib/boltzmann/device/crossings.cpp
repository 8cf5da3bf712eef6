#include "boltzmann/device/crossings.hpp"

#include <map>
#include <set>

#include "algebra/products.hpp"
#include "boltzmann/contact.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

/// The same for walls that are parallel, to within `fineness`.
std::array<long, 3> facing_of(const Vector3& normal, double fineness) {
  const Vector3 steps = std::copysign(1 / fineness, normal.dot(Vector3(0.7390851, 0.6736120, 0.3183099))) * normal;
  return {std::lround(steps[0]), std::lround(steps[1]), std::lround(steps[2])};
}

/// Each pair's part in the ballistic conductance.
Eigen::VectorXd parts_in_flux(const Eigen::VectorXd& heat, const Eigen::MatrixXd& velocity, const Vector3& normal) {
  return Eigen::VectorXd(product(velocity, normal.head(velocity.cols()))).cwiseAbs().cwiseProduct(heat.cwiseAbs2()) / 2;
}

}  // namespace

std::vector<Crossing> crossings_of(const SweptModes& gas, const Simplices& simplices,
                                   const std::vector<double>& emittances) {
  std::vector<Crossing> crossings(simplices.walls.size());
  std::map<std::pair<std::array<long, 3>, double>, std::shared_ptr<const Eigen::VectorXd>> known;
  for (std::size_t n = 0; n < crossings.size(); ++n) {
    const Simplices::Wall& wall = simplices.walls[n];
    if (wall.kind != Simplices::Wall::contact) continue;
    const Vector3 normal = simplices.normal_of(wall).normalized();
    const double ballistic = gas.specific_heat * emittances[n] / simplices.normal_of(wall).norm(),
                 share = crossings[n].share = std::min(1 / (ballistic / wall.conductance + 0.5), 1.0);
    if (!wall.low_pass || share < 1e-9 || share > 1 - 1e-9) continue;
    const Eigen::VectorXd parts = parts_in_flux(gas.heat, gas.velocity, normal);
    auto& chances = known[{facing_of(normal, 1e-7), wall.conductance}];
    if (!chances) {
      const Chance chance = low_pass(FaceFlux(gas.frequencies, gas.specific_heat * parts).cutoff(wall.conductance));
      Eigen::VectorXd own = gas.frequencies;
      for (double& value : own) value = chance(value);
      chances = std::make_shared<Eigen::VectorXd>(std::move(own));
    }
    crossings[n] = {chances->dot(parts) / parts.sum(), chances};
  }
  return crossings;
}

std::vector<double> cutoffs_in(const PhononGas& gas, const Simplices& simplices, const Device& device) {
  std::map<std::array<long, 3>, double> limits;
  std::set<int> tags;
  std::vector<double> cutoffs;
  for (const Simplices::Wall& wall : simplices.walls) {
    if (std::isinf(wall.conductance)) continue;
    const Vector3 normal = simplices.normal_of(wall).normalized();
    const auto [entry, fresh] = limits.try_emplace(facing_of(normal, 0.03));
    if (fresh) entry->second = 2 * parts_in_flux(gas.heat, gas.velocity, normal).sum();
    if (wall.conductance > entry->second)
      fail(
          "the conductance of {} to {} is more than the crystal's phonons can carry: at {:g} K the limit is {}, twice "
          "their ballistic conductance",
          with_prefix(wall.conductance, "W/(m² K)"),
          excerpt(wall.tag >= 0 ? device.boundaries[wall.tag].name : device.region_name(fem::region_beyond(wall.tag))),
          device.temperature, with_prefix(entry->second, "W/(m² K)"));
    // They only guide the condenser, so a few will do.
    if (wall.low_pass && wall.conductance > 0 && cutoffs.size() < 3 && tags.insert(wall.tag).second)
      cutoffs.push_back(
          FaceFlux(gas.frequencies, parts_in_flux(gas.heat, gas.velocity, normal)).cutoff(wall.conductance));
  }
  return cutoffs;
}

}  // namespace viscoheat
