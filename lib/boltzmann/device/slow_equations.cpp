#include "boltzmann/device/slow_equations.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

VectorXd flows_along(const SweptModes& gas, const Vector3& normal) {
  return product(gas.velocity, normal.head(gas.velocity.cols()));
}

/// The slow distributions in the modes that leave a mirror, times their flow, and in those that reach it.
MatrixXd reflection_at(const SweptModes& gas, const Vector3& normal, const std::vector<int>& images) {
  const VectorXd flows = flows_along(gas, normal);
  MatrixXd arriving = gas.slow, leaving = gas.slow;
  for (long pair = 0; pair < gas.size(); ++pair) {
    if (flows[pair] < 0) arriving.row(pair).array() *= gas.slow_parities.transpose().array();
    leaving.row(images[pair]) =
        std::abs(flows[pair]) / 2 * gas.slow_parities.transpose().cwiseProduct(arriving.row(pair));
  }
  return overlaps(leaving, arriving);
}

}  // namespace

SlowEquations::SlowEquations(const MomentLayout& layout, const Conductors* conductors, bool floating)
    : layout(layout), count(layout.gas.slow.cols()), to_conductors(crystal_size(), 0), floating_(floating) {
  find_collisions();
  for (const auto& [normal, images] : layout.mirrors)
    for (const Vector3& outward : {normal, Vector3(-normal)})
      reflections_.emplace_back(outward, reflection_at(layout.gas, outward, images));
  for (int index = 0; const Simplices::Wall& wall : layout.simplices.walls) {
    arrivals.emplace_back(layout.fluxes.outgoing(layout.simplices.facet_of(wall)).col(0));
    crossing.push_back(crossing_flows(index++));
  }
  if (conductors != nullptr) couple(*conductors);
}

void SlowEquations::find_collisions() {
  const SweptModes& gas = layout.gas;
  const MatrixXd alike = outer_square(gas.slow_parities).cwiseMax(0);
  collisions_ = overlaps(gas.slow, gas.rates, gas.slow).cwiseProduct(alike);
  gram_ = overlaps(gas.slow, gas.slow).cwiseProduct(alike);
  for (int parity = 0; parity < 2; ++parity) {
    const SweptModes::Part& part = gas.parts.at(parity);
    MatrixXd& own = moments.at(parity) = overlaps(part.basis, gas.slow);
    for (long n = 0; n < count; ++n)
      if (gas.slow_parities[n] != 1 - 2 * parity) own.col(n).setZero();
    kernels.at(parity) = overlaps(own, part.kernel);
    collisions_ -= product(kernels.at(parity), own);
    if (part.inertia.size() == 0) continue;
    inertias.at(parity) = overlaps(own.bottomRows(part.inertia.rows()), part.inertia);
    gram_ += product(inertias.at(parity), own.bottomRows(part.inertia.cols()));
  }
  collisions_.row(0).setZero();  // they keep energy, and not just up to rounding
  collisions_.col(0).setZero();
}

VectorXd SlowEquations::crossing_flows(int wall) const {
  const Crossing& own = layout.crossings[wall];
  if (!own.chances) return own.share * arrivals[wall];
  const SweptModes& gas = layout.gas;
  const VectorXd flows = flows_along(gas, layout.simplices.normal_of(layout.simplices.walls[wall]))
                             .cwiseProduct(own.chances->cwiseProduct(gas.heat)) /
                         2;
  VectorXd sums(count);
  for (long n = 0; n < count; ++n)
    sums[n] = gas.slow.col(n).dot(gas.slow_parities[n] > 0 ? VectorXd(flows.cwiseAbs()) : flows);
  return sums;
}

MatrixXd SlowEquations::reflection(int wall) const {
  const Vector3& normal = layout.simplices.normal_of(layout.simplices.walls[wall]);
  if (layout.simplices.walls[wall].kind == Simplices::Wall::mirror)
    return normal.norm() *
           std::ranges::max_element(reflections_, {}, [&](const auto& own) { return own.first.dot(normal); })->second;
  const double share = layout.returned_share(wall), rest = 1 - layout.crossings[wall].share;
  const VectorXd refused = (arrivals[wall] - crossing[wall]) / std::max(rest, 1e-300);
  return share / layout.emittance[wall] * outer_product(layout.gas.slow_parities.cwiseProduct(refused), refused);
}

void SlowEquations::couple(const Conductors& conductors) {
  const Simplices& simplices = layout.simplices;
  conductors_stiffness = conductors.stiffness / layout.gas.specific_heat;
  conductors_mass = conductors.mass / layout.gas.specific_heat;
  std::vector<Eigen::Triplet<double>> entries;
  for (long column = 0; column < conductors.traces.cols(); ++column)
    for (Sparse::InnerIterator entry(conductors.traces, column); entry; ++entry) {
      const int wall = static_cast<int>(entry.row()) / simplices.dimension,
                corner = static_cast<int>(entry.row()) % simplices.dimension;
      for (int test = 0; test < simplices.dimension; ++test)
        for (long n = 0; n < count; ++n)
          entries.emplace_back(
              count * simplices.unknown_at(wall, test) + n, column,
              -CellElement::overlap(test, corner) / simplices.scale() * crossing[wall][n] * entry.value());
    }
  to_conductors = sparse::from_entries(entries, crystal_size(), conductors.traces.cols());
}

MatrixXd SlowEquations::stiffness_of(long cell) const {
  const Simplices& simplices = layout.simplices;
  const int nodes = simplices.nodes(), dimension = simplices.dimension;
  const double volume = simplices.cells[cell].volume;
  std::array<MatrixXd, 4> net, out;
  for (int k = 0; k < nodes; ++k) {
    net.at(k) = layout.fluxes.net(nodes * cell + k);
    out.at(k) = layout.fluxes.outgoing(nodes * cell + k);
    if (const int wall = simplices.cells[cell].facets.at(k).wall; wall >= 0) out.at(k) -= reflection(wall);
  }
  MatrixXd block(cell_size(), cell_size());
  double ballistic = 0;
  for (int i = 0; i < nodes; ++i) {
    for (int j = 0; j < nodes; ++j)
      block.block(count * i, count * j, count, count) = scaled_rows(
          layout.gas.slow_parities,
          simplices.entry<MatrixXd, MatrixXd>(i, j, simplices.weight(volume) * collisions_, net.data(), out.data()));
    ballistic = std::max(ballistic, block(count * i, count * i));
  }
  // A trace of conduction within the cell keeps energy, and keeps the pivots from zero in a corner between two walls.
  const double diffusivity = layout.gas.conductivity.maxCoeff() / layout.gas.specific_heat,
               trace = 1e-6 * std::min(ballistic, diffusivity * std::pow(volume, 1 - 2.0 / dimension));
  for (int i = 0; i < nodes; ++i)
    for (int j = 0; j < nodes; ++j) block(count * i, count * j) += i == j ? dimension * trace : -trace;
  if (cell == 0 && floating_) block(0, 0) += ballistic;  // the first node holds a level that is free
  return block / simplices.scale();
}

MatrixXd SlowEquations::mass_of(long cell) const {
  const Simplices& simplices = layout.simplices;
  const MatrixXd each =
      scaled_rows(simplices.weight(simplices.cells[cell].volume) / simplices.scale() * layout.gas.slow_parities, gram_);
  MatrixXd block(cell_size(), cell_size());
  for (int i = 0; i < simplices.nodes(); ++i)
    for (int j = 0; j < simplices.nodes(); ++j)
      block.block(count * i, count * j, count, count) = CellElement::overlap(i, j) * each;
  return block;
}

MatrixXd SlowEquations::coupling_at(long facet) const {
  const Simplices& simplices = layout.simplices;
  const Simplices::Facet& own = simplices.cells[facet / simplices.nodes()].facets.at(facet % simplices.nodes());
  const double passing = !simplices.has_neighbour(own) ? 0 : own.wall < 0 ? 1 : simplices.walls[own.wall].passing;
  return scaled_rows(passing / simplices.scale() * layout.gas.slow_parities,
                     layout.fluxes.net(facet) - layout.fluxes.outgoing(facet));
}

}  // namespace viscoheat
