#include "boltzmann/device/moments.hpp"

#include "algebra/products.hpp"

namespace viscoheat {

MomentLayout::MomentLayout(const PlaneModes& gas, const Triangles& triangles)
    : gas(gas), triangles(triangles), fluxes(gas) {
  for (int parity = 0; parity < 2; ++parity)
    starts_.at(parity + 1) = starts_.at(parity) + gas.parts.at(parity).basis.cols() * triangles.unknowns();
  starts_[3] = starts_[2] + 2 * std::ssize(triangles.walls);
  starts_[4] = starts_[3] + 2 * gas.size() * triangles.mirrors;
  for (const Triangles::Wall& wall : triangles.walls) {
    const Triangles::Edge& edge = triangles.edge_of(wall);
    emittance.push_back(std::max(fluxes.outgoing(edge.nx, edge.ny)(0, 0), 1e-200));
    images.push_back(wall.kind == Triangles::Wall::mirror
                         ? &gas.mirror_images(edge.nx / edge.length(), edge.ny / edge.length())
                         : nullptr);
  }
}

Eigen::MatrixXd MomentLayout::scattered(const Eigen::VectorXd& state, int parity) const {
  const Eigen::MatrixXd& kernel = gas.parts.at(parity).kernel;
  return product(kernel, Eigen::MatrixXd::Map(state.data() + moments(parity), kernel.rows(), triangles.unknowns()));
}

Eigen::VectorXd MomentLayout::output(const Eigen::VectorXd& state, PlaneModes::Output which) const {
  const PlaneModes::Part& part = gas.parts.at(which.parity);
  const long count = part.basis.cols(), first = moments(which.parity) + count - std::ssize(part.scales) + which.column;
  Eigen::VectorXd values(triangles.unknowns());
  for (long n = 0; n < values.size(); ++n) values[n] = part.scales[which.column] * state[first + n * count];
  return values;
}

}  // namespace viscoheat
