#include "boltzmann/device/moments.hpp"

namespace viscoheat {

MomentLayout::MomentLayout(const SweptModes& gas, const Simplices& simplices)
    : gas(gas), simplices(simplices), fluxes(gas, simplices), mirrors(mirrors_at_walls(gas.mirrors, simplices)) {
  for (const Simplices::Wall& wall : simplices.walls)
    emittance.push_back(std::max(fluxes.outgoing(simplices.facet_of(wall))(0, 0), 1e-200));
  crossings = crossings_of(gas, simplices, emittance);
  const bool choosing = std::ranges::any_of(crossings, [](const Crossing& own) { return own.chances != nullptr; });
  for (int parity = 0; parity < 2; ++parity)
    starts_.at(parity + 1) = starts_.at(parity) + gas.parts.at(parity).basis.cols() * simplices.unknowns();
  starts_[3] = starts_[2] + (choosing ? 2L : 1L) * simplices.wall_corners();
}

Eigen::VectorXd MomentLayout::output(const Eigen::MatrixXd& state, SweptModes::Output which, long part) const {
  const SweptModes::Part& own = gas.parts.at(which.parity);
  return own.scales[which.column] * moments(state, which.parity, part).row(own.place_of(which));
}

Eigen::MatrixXd MomentLayout::crossed(const Eigen::MatrixXd& state) const {
  Eigen::MatrixXd values(simplices.wall_corners(), state.cols());
  for (int n = 0; n < values.rows(); ++n)
    values.row(n) = state.row(crossing(n / simplices.dimension, n % simplices.dimension));
  return values;
}

double MomentLayout::returned_share(int wall) const {
  const Simplices::Wall& own = simplices.walls[wall];
  return own.kind == Simplices::Wall::contact ? 1 - crossings[wall].share : own.scattering();
}

Emission MomentLayout::emission(const Eigen::MatrixXd& state, const Eigen::MatrixXd& beyond) const {
  Emission result{beyond, beyond};
  for (long part = 0; part < state.cols(); ++part)
    for (int n = 0; n < beyond.rows(); ++n) {
      const int wall = n / simplices.dimension, corner = n % simplices.dimension;
      const double share = crossings[wall].share, arrived = state(arriving(wall, corner), part);
      double &alike = result.alike(n, part), &chosen = result.chosen(n, part);
      // What did not cross goes back in the modes that the other side leaves empty.
      alike = crossings[wall].chances ? (arrived - share * state(crossing(wall, corner), part)) / (1 - share)
                                      : share * beyond(n, part) + returned_share(wall) * arrived;
      chosen = crossings[wall].chances ? beyond(n, part) - alike : 0;
    }
  return result;
}

}  // namespace viscoheat
