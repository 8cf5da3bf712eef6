#include "boltzmann/device/moments.hpp"

namespace viscoheat {

MomentLayout::MomentLayout(const SweptModes& gas, const Simplices& simplices)
    : gas(gas), simplices(simplices), fluxes(gas) {
  for (int parity = 0; parity < 2; ++parity)
    starts_.at(parity + 1) = starts_.at(parity) + gas.parts.at(parity).basis.cols() * simplices.unknowns();
  starts_[3] = starts_[2] + simplices.wall_corners();
  starts_[4] = starts_[3] + simplices.dimension * gas.size() * simplices.mirrors;
  for (const Simplices::Wall& wall : simplices.walls) {
    const Vector3& normal = simplices.normal_of(wall);
    emittance.push_back(std::max(fluxes.outgoing(normal)(0, 0), 1e-200));
    const bool mirror = wall.kind == Simplices::Wall::mirror;
    images.push_back(mirror ? &gas.mirror_images(normal.normalized()) : nullptr);
  }
}

Eigen::VectorXd MomentLayout::output(const Eigen::VectorXd& state, SweptModes::Output which) const {
  const SweptModes::Part& part = gas.parts.at(which.parity);
  return part.scales[which.column] * moments(state, which.parity).row(part.place_of(which));
}

}  // namespace viscoheat
