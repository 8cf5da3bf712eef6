#include "boltzmann/device/plane_modes.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The collisions with the outputs after them, all scaled so that their moments are like temperatures.
PlaneModes::Part with_outputs(const MovingPart& moving, double typical_rate, double output_unit) {
  const long rank = moving.basis.cols(), count = rank + moving.vectors.cols();
  PlaneModes::Part part{MatrixXd(moving.basis.rows(), count), MatrixXd::Zero(count, count), {}};
  part.kernel.block(0, 0, rank, rank) = MatrixXd(typical_rate * moving.kernel);
  for (long n = 0; n < count; ++n) {
    const VectorXd column = n < rank ? moving.basis.col(n) : moving.vectors.col(n - rank);
    const double scale = n < rank ? std::sqrt(typical_rate) : std::max(column.norm(), 1e-300);
    part.basis.col(n) = column / scale;
    if (n >= rank) part.scales.push_back(output_unit * scale);
  }
  return part;
}

}  // namespace

PlaneModes::PlaneModes(const PhononGas& gas, double rank_share, double tolerance) : specific_heat(gas.specific_heat()) {
  std::multimap<double, MovingPair> by_angle;
  for (const MovingPair& pair : moving_pairs(gas, 0, tolerance / 100))
    by_angle.emplace(std::atan2(pair.sign * gas.velocity(pair.pair, 1), pair.sign * gas.velocity(pair.pair, 0)), pair);
  if (by_angle.empty()) fail("no mode moves in the plane of the device: turn the crystal, or use a denser mesh");
  std::vector<MovingPair> pairs;
  std::vector<int> places(gas.size(), -1);
  for (const auto& [angle, pair] : by_angle) {
    places[pair.pair] = static_cast<int>(pairs.size());
    angles.push_back(angle);
    pairs.push_back(pair);
  }
  for (const auto& [normal, images] : gas.mirrors) {
    std::vector<int>& own = mirrors_.emplace_back(normal, std::vector<int>()).second;
    for (const MovingPair& pair : pairs) own.push_back(places[images[pair.pair]]);
  }

  const double root_heat = std::sqrt(specific_heat);
  const VectorXd unit_heat = gas.heat / root_heat;
  heat = moving_rows(pairs, unit_heat, false);
  rates = moving_rows(pairs, gas.rates, false);
  vx = moving_rows(pairs, gas.velocity.col(0), true);
  vy = moving_rows(pairs, gas.velocity.col(1), true);

  // The heat flux is that of the moving modes alone, so that it is the one that the sweep conserves.
  MatrixXd outputs = MatrixXd::Zero(gas.size(), heat_flux.size() + drift.size());
  for (int axis = 0; axis < 2; ++axis) {
    for (const MovingPair& pair : pairs)
      outputs(pair.pair, heat_flux.at(axis).column) = gas.heat[pair.pair] * gas.velocity(pair.pair, axis);
    outputs.col(drift.at(axis).column) = gas.drift.col(axis);
  }
  const MovingPart even = moving_parts(gas, pairs, false, unit_heat, {rank_share}).front(),
                   odd = moving_parts(gas, pairs, true, outputs, {rank_share}).front();
  const double typical_rate = heat.cwiseAbs2().dot(rates);
  parts = {with_outputs(even, typical_rate, 1), with_outputs(odd, typical_rate, root_heat)};
  local_warming = even.local(0, 0) / specific_heat;

  MatrixXd carriers(size(), 0);
  for (int axis = 0; axis < 2; ++axis) {
    const VectorXd flux = odd.vectors.col(heat_flux.at(axis).column), solution = relaxed(rates, odd, flux);
    conductivity.at(axis) = flux.dot(solution);
    extend_orthonormal(carriers, solution, 1e-6);
  }
  for (int axis = 0; axis < 2; ++axis) {
    VectorXd along = heat;
    for (long n = 0; n < size(); ++n) along[n] *= axis == 0 ? std::cos(angles[n]) : std::sin(angles[n]);
    extend_orthonormal(carriers, along, 1e-3);
  }
  slow.resize(size(), 1 + carriers.cols());
  slow.col(0) = heat;
  slow.rightCols(carriers.cols()) = carriers;
}

const std::vector<int>& PlaneModes::mirror_images(double normal_x, double normal_y) const {
  if (const std::vector<int>* images = images_in(mirrors_, {normal_x, normal_y, 0})) return *images;
  fail(
      "slip_length = \"inf\" makes a wall a mirror, but the wall with the normal ({:.3g}, {:.3g}) is no mirror plane "
      "of this crystal and mesh: turn the crystal, or leave the wall diffuse",
      normal_x, normal_y);
}

SlowFluxes::SlowFluxes(const PlaneModes& gas) : gas_(gas), count_(gas.slow.cols()) {
  for (int axis = 0; axis < 2; ++axis) {
    MatrixXd& sums = sums_.at(axis) = MatrixXd::Zero(count_ * count_, gas.size() + 1);
    for (long n = 0; n < gas.size(); ++n)
      for (long entry = 0; entry < sums.rows(); ++entry)
        sums(entry, n + 1) = sums(entry, n) + (axis == 0 ? gas.vx : gas.vy)[n] * gas.slow(n, entry % count_) *
                                                  gas.slow(n, entry / count_);
  }
}

// v is odd, so over all modes it couples only distributions of unlike parity, and |v · n| only those of like.
MatrixXd SlowFluxes::net(double normal_x, double normal_y) const {
  MatrixXd flux = MatrixXd::Zero(count_, count_);
  for (long n = 1; n < count_; ++n)
    flux(n, 0) = flux(0, n) = normal_x * sums_[0](n, gas_.size()) + normal_y * sums_[1](n, gas_.size());
  return flux;
}

MatrixXd SlowFluxes::outgoing(double normal_x, double normal_y) const {
  const double side = normal_x < 0 ? -1 : 1, parallel = std::atan2(std::abs(normal_x), -side * normal_y);
  const long turning = std::lower_bound(gas_.angles.begin(), gas_.angles.end(), parallel) - gas_.angles.begin();
  MatrixXd flux = net(normal_x, normal_y);
  for (long entry = 0; entry < flux.size(); ++entry) {
    const auto before = [&](long pair) { return normal_x * sums_[0](entry, pair) + normal_y * sums_[1](entry, pair); };
    if ((entry % count_ == 0) == (entry / count_ == 0))
      flux(entry) = side * (2 * before(turning) - before(gas_.size()));
  }
  return flux / 2;
}

}  // namespace viscoheat
