#include "boltzmann/device/swept_modes.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The collisions with the outputs after them, all scaled so that their moments are like temperatures.
/// The columns that a coarser rank leaves idle are left out.
SweptModes::Part with_outputs(const MovingPart& moving, double typical_rate, double output_unit) {
  std::vector<long> active;
  for (long n = 0; n < moving.kernel.cols(); ++n)
    if (!moving.kernel.col(n).isZero(0)) active.push_back(n);
  const long rank = std::ssize(active), count = rank + moving.vectors.cols();
  SweptModes::Part part{MatrixXd(moving.basis.rows(), count), MatrixXd::Zero(count, count), {}};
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

SweptModes::SweptModes(const PhononGas& gas, double rank_share, double tolerance, const Enclosure& enclosure)
    : specific_heat(gas.specific_heat()) {
  const bool wire = enclosure.kind == ProblemKind::wire;
  const int x = enclosure.first_axis(), dimension = enclosure.dimension;
  // A mode that is left out would keep its whole free path along a wire.
  const std::vector<MovingPair> pairs =
      enclosure.fastest > 0 ? warm_pairs(gas) : moving_pairs(gas, x, wire ? 0 : tolerance / 100);
  if (pairs.empty()) fail("no mode moves along the axes of the device: turn the crystal, or use a denser mesh");
  std::vector<int> places(gas.size(), -1);
  for (int n = 0; const MovingPair& pair : pairs) places[pair.pair] = n++;
  for (const auto& [normal, images] : gas.mirrors) {
    std::vector<int> own;
    own.reserve(pairs.size());
    for (const MovingPair& pair : pairs) own.push_back(places[images[pair.pair]]);
    if (std::ranges::min(own) >= 0) mirrors.emplace_back(normal, std::move(own));
  }

  const double root_heat = std::sqrt(specific_heat);
  heat = moving_rows(pairs, gas.heat / root_heat, false);
  rates = moving_rows(pairs, gas.rates, false);
  frequencies = moving_rows(pairs, gas.frequencies, false);
  velocity = moving_rows(pairs, gas.velocity.middleCols(x, dimension), true);

  // The heat flux is that of the moving modes alone, so that it is the one that the sweep conserves.
  MatrixXd outputs = MatrixXd::Zero(gas.size(), 2 * dimension + (wire ? 1 : 0));
  for (int axis = 0; axis < dimension; ++axis) {
    for (const MovingPair& pair : pairs)
      outputs(pair.pair, heat_flux(axis).column) = gas.heat[pair.pair] * gas.velocity(pair.pair, x + axis);
    outputs.col(drift(axis).column) = gas.drift.col(x + axis);
  }
  if (wire) outputs.col(wire_flux.column) = gas.heat.cwiseProduct(gas.velocity.col(0));
  MatrixXd warmth = (gas.warmth.size() > 0 ? gas.warmth : gas.heat) / root_heat;
  if (gas.inertias[0].kernel.size() > 0) {
    append_columns(warmth, gas.inertias[0].basis);
    append_columns(outputs, gas.inertias[1].basis);
  }
  const MovingPart even = moving_parts(gas, pairs, false, warmth, {rank_share}).front(),
                   odd = moving_parts(gas, pairs, true, outputs, {rank_share}).front();
  const double typical_rate = heat.cwiseAbs2().dot(rates);
  parts = {with_outputs(even, typical_rate, 1), with_outputs(odd, typical_rate, root_heat)};
  for (int parity = 0; parity < 2; ++parity) {
    const MatrixXd& kernel = gas.inertias.at(parity).kernel;
    const VectorXd lengths = column_norms((parity == 0 ? even : odd).vectors).tail(kernel.rows());
    parts.at(parity).inertia = scaled_rows(lengths, scaled_rows(lengths, kernel).transpose());
  }
  local_warming = even.local(0, 0) / specific_heat;
  if (wire) local_wire_flux = odd.local(wire_flux.column, wire_flux.column);
  choose_slow(odd, moving_rows(pairs, enclosure.rates_in(gas), false), enclosure.kind);
}

MatrixXd InScatterer::operator()(const std::vector<MatrixRef>& moments, std::complex<double> s) const {
  const long count = moments.front().cols(), inert = inertia.cols();
  MatrixXd result = product(kernel, moments.front());
  if (moments.size() > 1) append_columns(result, product(kernel, moments.back()));
  for (std::size_t from = 0; from < moments.size() && inert > 0; ++from)
    for (std::size_t to = 0; to < moments.size(); ++to)
      result.block(result.rows() - inertia.rows(), static_cast<long>(to) * count, inertia.rows(), count) -=
          (from == to ? s.real()
           : to == 1  ? s.imag()
                      : -s.imag()) *
          product(inertia, moments[from].bottomRows(inert));
  return result;
}

void SweptModes::choose_slow(const MovingPart& odd, const VectorXd& enclosed_rates, ProblemKind kind) {
  const MatrixXd solutions = relaxed(enclosed_rates, odd.basis, odd.kernel, odd.vectors);
  MatrixXd carriers(size(), 0), stresses(size(), 0);
  for (int axis = 0; axis < velocity.cols(); ++axis) {
    const long column = heat_flux(axis).column;
    conductivity[axis] = odd.vectors.col(column).dot(solutions.col(column));
    extend_orthonormal(carriers, solutions.col(column), 1e-6);
  }
  for (int axis = 0; axis < velocity.cols(); ++axis) {
    VectorXd along = heat;
    for (long n = 0; n < size(); ++n) along[n] *= direction(n)[axis];
    extend_orthonormal(carriers, along, 1e-3);
  }
  if (kind == ProblemKind::wire) {
    const VectorXd flow = solutions.col(wire_flux.column);
    const MatrixXd equilibrium = heat.normalized();
    extend_orthonormal(carriers, flow, 1e-6);
    for (const VectorXd across : velocity.colwise())
      extend_orthonormal(stresses, flow.cwiseProduct(across).cwiseQuotient(enclosed_rates), 1e-3, {&equilibrium});
  }
  slow = heat;
  append_columns(slow, stresses);
  append_columns(slow, carriers);
  slow_parities.setOnes(slow.cols()).tail(carriers.cols()).setConstant(-1);
}

Vector3 SweptModes::direction(long pair) const {
  Vector3 along = Vector3::Zero();
  for (int axis = 0; axis < velocity.cols(); ++axis) along[axis] = velocity(pair, axis);
  return along.isZero(0) ? Vector3::UnitX() : along.normalized();
}

}  // namespace viscoheat
