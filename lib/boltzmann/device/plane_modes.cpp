#include "boltzmann/device/plane_modes.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The collisions with the outputs after them, all scaled so that their moments are like temperatures.
/// The columns that a coarser rank leaves idle are left out.
PlaneModes::Part with_outputs(const MovingPart& moving, double typical_rate, double output_unit) {
  std::vector<long> active;
  for (long n = 0; n < moving.kernel.cols(); ++n)
    if (!moving.kernel.col(n).isZero(0)) active.push_back(n);
  const long rank = std::ssize(active), count = rank + moving.vectors.cols();
  PlaneModes::Part part{MatrixXd(moving.basis.rows(), count), MatrixXd::Zero(count, count), {}};
  part.kernel.block(0, 0, rank, rank) =
      MatrixXd(typical_rate * chosen_columns(chosen_rows(moving.kernel, active), active));
  for (long n = 0; n < count; ++n) {
    const VectorXd column = n < rank ? moving.basis.col(active[n]) : moving.vectors.col(n - rank);
    const double scale = n < rank ? std::sqrt(typical_rate) : std::max(column.norm(), 1e-300);
    part.basis.col(n) = column / scale;
    if (n >= rank) part.scales.push_back(output_unit * scale);
  }
  return part;
}

}  // namespace

PlaneModes::PlaneModes(const PhononGas& gas, double rank_share, double tolerance, const Enclosure& enclosure)
    : specific_heat(gas.specific_heat()) {
  const bool wire = gas.velocity.cols() == 3;
  const int x = wire ? 1 : 0, y = x + 1;
  std::multimap<double, MovingPair> by_angle;
  // A mode that is left out would keep its whole free path along a wire.
  for (const MovingPair& pair : moving_pairs(gas, x, wire ? 0 : tolerance / 100))
    by_angle.emplace(std::atan2(pair.sign * gas.velocity(pair.pair, y), pair.sign * gas.velocity(pair.pair, x)), pair);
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
  heat = moving_rows(pairs, gas.heat / root_heat, false);
  rates = moving_rows(pairs, gas.rates, false);
  vx = moving_rows(pairs, gas.velocity.col(x), true);
  vy = moving_rows(pairs, gas.velocity.col(y), true);

  // The heat flux is that of the moving modes alone, so that it is the one that the sweep conserves.
  MatrixXd outputs = MatrixXd::Zero(gas.size(), wire_flux.column + (wire ? 1 : 0));
  for (int axis = 0; axis < 2; ++axis) {
    for (const MovingPair& pair : pairs)
      outputs(pair.pair, heat_flux.at(axis).column) = gas.heat[pair.pair] * gas.velocity(pair.pair, x + axis);
    outputs.col(drift.at(axis).column) = gas.drift.col(x + axis);
  }
  if (wire) outputs.col(wire_flux.column) = gas.heat.cwiseProduct(gas.velocity.col(0));
  const VectorXd warmth = (gas.warmth.size() > 0 ? gas.warmth : gas.heat) / root_heat;
  const MovingPart even = moving_parts(gas, pairs, false, warmth, {rank_share}).front(),
                   odd = moving_parts(gas, pairs, true, outputs, {rank_share}).front();
  const double typical_rate = heat.cwiseAbs2().dot(rates);
  parts = {with_outputs(even, typical_rate, 1), with_outputs(odd, typical_rate, root_heat)};
  local_warming = even.local(0, 0) / specific_heat;
  if (wire) local_wire_flux = odd.local(wire_flux.column, wire_flux.column);
  choose_slow(odd, moving_rows(pairs, enclosure.rates_in(gas), false));
}

void PlaneModes::choose_slow(const MovingPart& odd, const VectorXd& enclosed_rates) {
  const MatrixXd solutions = relaxed(enclosed_rates, odd.basis, odd.kernel, odd.vectors);
  MatrixXd carriers(size(), 0), stresses(size(), 0);
  for (int axis = 0; axis < 2; ++axis) {
    const long column = heat_flux.at(axis).column;
    conductivity.at(axis) = odd.vectors.col(column).dot(solutions.col(column));
    extend_orthonormal(carriers, solutions.col(column), 1e-6);
  }
  for (int axis = 0; axis < 2; ++axis) {
    VectorXd along = heat;
    for (long n = 0; n < size(); ++n) along[n] *= axis == 0 ? std::cos(angles[n]) : std::sin(angles[n]);
    extend_orthonormal(carriers, along, 1e-3);
  }
  if (solutions.cols() > wire_flux.column) {
    const VectorXd flow = solutions.col(wire_flux.column);
    const MatrixXd equilibrium = heat.normalized();
    extend_orthonormal(carriers, flow, 1e-6);
    for (const VectorXd* velocity : {&vx, &vy})
      extend_orthonormal(stresses, flow.cwiseProduct(*velocity).cwiseQuotient(enclosed_rates), 1e-3, {&equilibrium});
  }
  even_slow = 1 + stresses.cols();
  slow.resize(size(), even_slow + carriers.cols());
  slow.col(0) = heat;
  slow.middleCols(1, stresses.cols()) = stresses;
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
  for (long entry = 0; entry < flux.size(); ++entry)
    if (!like_parity(entry))
      flux(entry) = normal_x * sums_[0](entry, gas_.size()) + normal_y * sums_[1](entry, gas_.size());
  return flux;
}

MatrixXd SlowFluxes::outgoing(double normal_x, double normal_y) const {
  const double side = normal_x < 0 ? -1 : 1, parallel = std::atan2(std::abs(normal_x), -side * normal_y);
  const long turning = std::lower_bound(gas_.angles.begin(), gas_.angles.end(), parallel) - gas_.angles.begin();
  MatrixXd flux = net(normal_x, normal_y);
  for (long entry = 0; entry < flux.size(); ++entry) {
    const auto before = [&](long pair) { return normal_x * sums_[0](entry, pair) + normal_y * sums_[1](entry, pair); };
    if (like_parity(entry)) flux(entry) = side * (2 * before(turning) - before(gas_.size()));
  }
  return flux / 2;
}

}  // namespace viscoheat
