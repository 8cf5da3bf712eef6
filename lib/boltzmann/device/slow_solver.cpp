#include "boltzmann/device/slow_solver.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"

namespace viscoheat {

using Eigen::MatrixXd;
using Eigen::VectorXd;

SlowSolver::SlowSolver(const MomentLayout& layout, const Conductors* conductors, bool floating)
    : layout_(layout), count_(layout.gas.slow.cols()), parities_(layout.gas.slow_parities) {
  for (int parity = 0; parity < 2; ++parity) {
    moments_.at(parity) = overlaps(layout.gas.parts.at(parity).basis, layout.gas.slow);
    for (long n = 0; n < count_; ++n)
      if (parities_[n] != 1 - 2 * parity) moments_.at(parity).col(n).setZero();
    const SweptModes::Part& part = layout.gas.parts.at(parity);
    kernels_.at(parity) = overlaps(moments_.at(parity), part.kernel);
    if (part.inertia.size() > 0)
      inertias_.at(parity) = overlaps(moments_.at(parity).bottomRows(part.inertia.rows()), part.inertia);
  }
  for (int wall = 0; wall < std::ssize(layout.simplices.walls); ++wall) {
    arrivals_.emplace_back(layout.fluxes.outgoing(normal_of(wall)).col(0));
    crossing_.push_back(crossing_flows(wall));
    at_mirrors_.push_back(layout.images[wall] != nullptr ? &mirror_for(wall) : nullptr);
  }
  Entries stiffness = stiffness_of_crystal(floating), mass = mass_of_crystal();
  if (conductors != nullptr) add_conductors(*conductors, stiffness, mass);
  const long size = count_ * layout.simplices.unknowns() + (conductors != nullptr ? conductors->stiffness.rows() : 0);
  stiffness_ = sparse::from_entries(stiffness, size, size);
  mass_ = sparse::from_entries(mass, size, size);
}

VectorXd SlowSolver::crossing_flows(int wall) const {
  const Crossing& crossing = layout_.crossings[wall];
  if (!crossing.chances) return crossing.share * arrivals_[wall];
  const SweptModes& gas = layout_.gas;
  const VectorXd flows = VectorXd(product(gas.velocity, normal_of(wall).head(gas.velocity.cols())))
                             .cwiseProduct(crossing.chances->cwiseProduct(gas.heat)) /
                         2;
  VectorXd sums(count_);
  for (long n = 0; n < count_; ++n)
    sums[n] = gas.slow.col(n).dot(parities_[n] > 0 ? VectorXd(flows.cwiseAbs()) : flows);
  return sums;
}

// Two walls with opposite normals share their images. Any direction that lies in no wall tells them apart.
const SlowSolver::AtMirror& SlowSolver::mirror_for(int wall) {
  const Vector3 normal = normal_of(wall).normalized(), oblique(0.7390851, 0.6736120, 0.3183099);
  AtMirror& mirror = mirrors_[{layout_.images[wall], normal.dot(oblique) > 0}];
  if (mirror.arriving.size() > 0) return mirror;
  const SweptModes& gas = layout_.gas;
  const VectorXd flows = product(gas.velocity, normal.head(gas.velocity.cols()));
  mirror = {gas.slow, MatrixXd::Zero(gas.size(), count_)};
  for (long pair = 0; pair < gas.size(); ++pair) {
    if (flows[pair] < 0) mirror.arriving.row(pair).array() *= parities_.transpose().array();
    if (const int image = (*layout_.images[wall])[pair]; image >= 0)
      mirror.leaving.row(image) =
          std::abs(flows[pair]) / 2 * parities_.transpose().cwiseProduct(mirror.arriving.row(pair));
  }
  return mirror;
}

MatrixXd SlowSolver::reflection(int wall) const {
  if (const AtMirror* mirror = at_mirrors_[wall])
    return normal_of(wall).norm() * overlaps(mirror->leaving, mirror->arriving);
  const double share = layout_.returned_share(wall), rest = 1 - layout_.crossings[wall].share;
  const VectorXd refused = (arrivals_[wall] - crossing_[wall]) / std::max(rest, 1e-300);
  return share / layout_.emittance[wall] * outer_product(parities_.cwiseProduct(refused), refused);
}

void SlowSolver::add_block(long test, long trial, double factor, const MatrixXd& block, Entries& entries) const {
  for (long i = 0; i < count_; ++i)
    for (long j = 0; j < count_; ++j)
      if (test * count_ + i <= trial * count_ + j)
        entries.emplace_back(test * count_ + i, trial * count_ + j,
                             factor / layout_.simplices.scale() * parities_[i] * block(i, j));
}

SlowSolver::Entries SlowSolver::mass_of_crystal() const {
  const Simplices& simplices = layout_.simplices;
  MatrixXd gram = overlaps(layout_.gas.slow, layout_.gas.slow).cwiseProduct(outer_square(parities_).cwiseMax(0));
  for (int parity = 0; parity < 2; ++parity)
    if (const MatrixXd& inertia = inertias_.at(parity); inertia.size() > 0)
      gram += product(inertia, moments_.at(parity).bottomRows(inertia.cols()));
  Entries entries;
  for (int n = 0; n < simplices.unknowns(); ++n)
    for (int k = n; k / simplices.nodes() == n / simplices.nodes(); ++k)
      add_block(n, k, CellElement::overlap(n, k) * simplices.weight(simplices.cells[n / simplices.nodes()].volume),
                gram, entries);
  return entries;
}

void SlowSolver::add_conductors(const Conductors& conductors, Entries& stiffness, Entries& mass) const {
  const Simplices& simplices = layout_.simplices;
  const long first = count_ * simplices.unknowns();
  for (long column = 0; column < conductors.stiffness.cols(); ++column) {
    for (const auto& [matrix, entries] :
         {std::pair(&conductors.stiffness, &stiffness), std::pair(&conductors.mass, &mass)})
      for (Sparse::InnerIterator entry(*matrix, column); entry; ++entry)
        entries->emplace_back(first + entry.row(), first + column, entry.value() / layout_.gas.specific_heat);
    for (Sparse::InnerIterator entry(conductors.traces, column); entry; ++entry) {
      const int wall = static_cast<int>(entry.row()) / simplices.dimension,
                corner = static_cast<int>(entry.row()) % simplices.dimension;
      for (int test = 0; test < simplices.dimension; ++test)
        for (long n = 0; n < count_; ++n)
          stiffness.emplace_back(
              count_ * simplices.unknown_at(wall, test) + n, first + column,
              -CellElement::overlap(test, corner) / simplices.scale() * crossing_[wall][n] * entry.value());
    }
  }
}

SlowSolver::Entries SlowSolver::stiffness_of_crystal(bool floating) const {
  const Simplices& simplices = layout_.simplices;
  const int nodes = simplices.nodes(), dimension = simplices.dimension;
  const SweptModes& gas = layout_.gas;
  MatrixXd collisions = overlaps(gas.slow, gas.rates, gas.slow);
  for (int parity = 0; parity < 2; ++parity)
    collisions -= overlaps(moments_.at(parity), product(gas.parts.at(parity).kernel, moments_.at(parity)));
  for (long i = 0; i < count_; ++i)
    for (long j = 0; j < count_; ++j)
      if (i == 0 || j == 0 || parities_[i] != parities_[j]) collisions(i, j) = 0;
  const double diffusivity = gas.conductivity.maxCoeff() / gas.specific_heat;

  Entries entries;
  for (long first = 0; const Simplices::Cell& cell : simplices.cells) {
    std::array<MatrixXd, 4> net, out;
    for (int k = 0; k < nodes; ++k) {
      const Simplices::Facet& facet = cell.facets.at(k);
      net.at(k) = layout_.fluxes.net(facet.normal);
      out.at(k) = layout_.fluxes.outgoing(facet.normal);
      const MatrixXd in = (facet.wall < 0 ? 1 : simplices.walls[facet.wall].passing) * (out.at(k) - net.at(k));
      if (facet.wall >= 0) out.at(k) -= reflection(facet.wall);
      for (int i = 0; i < dimension && simplices.has_neighbour(facet); ++i)
        for (int j = 0; j < dimension; ++j)
          add_block(first + simplices.node(k, i), facet.across.at(j), -CellElement::overlap(i, j), in, entries);
    }
    const auto entry = [&](int i, int j) {
      return simplices.entry<MatrixXd, MatrixXd>(i, j, simplices.weight(cell.volume) * collisions, net.data(),
                                                 out.data());
    };
    double ballistic = 0;
    for (int i = 0; i < nodes; ++i) ballistic = std::max(ballistic, entry(i, i)(0, 0));
    // A trace of conduction within the cell keeps energy, and keeps the pivots from zero in a corner between two walls.
    const double trace = 1e-6 * std::min(ballistic, diffusivity * std::pow(cell.volume, 1 - 2.0 / dimension));
    for (int i = 0; i < nodes; ++i)
      for (int j = 0; j < nodes; ++j) {
        MatrixXd block = entry(i, j);
        block(0, 0) += i == j ? dimension * trace : -trace;
        // The first node holds a level that is free.
        if (first + i + j == 0 && floating) block(0, 0) += ballistic;
        add_block(first + i, first + j, 1, block, entries);
      }
    first += nodes;
  }
  return entries;
}

MatrixXd SlowSolver::load_from(const MatrixRef& scattered, const MatrixXd& change, const Emission& emission,
                               long part) const {
  const Simplices& simplices = layout_.simplices;
  const long unknowns = simplices.unknowns(), pairs = layout_.gas.size();
  const int nodes = simplices.nodes(), dimension = simplices.dimension;
  MatrixXd load = MatrixXd::Zero(count_, unknowns);
  for (int n = 0; n < unknowns; ++n)
    for (int k = n - n % nodes, last = k + dimension; k <= last; ++k)
      load.col(n) +=
          CellElement::overlap(n, k) * simplices.weight(simplices.cells[n / nodes].volume) * scattered.col(k);
  for (int index = 0; index < simplices.wall_corners(); ++index) {
    const int wall = index / dimension, corner = index % dimension;
    VectorXd emitted = parities_.cwiseProduct(emission.alike(index, part) * arrivals_[wall] +
                                              emission.chosen(index, part) * crossing_[wall]);
    if (at_mirrors_[wall] != nullptr)
      emitted = normal_of(wall).norm() *
                overlaps(at_mirrors_[wall]->leaving, change.block(layout_.mirrored(wall, corner), part, pairs, 1));
    for (int test = 0; test < dimension; ++test)
      load.col(simplices.unknown_at(wall, test)) += CellElement::overlap(test, corner) * emitted;
  }
  return scaled_rows(parities_ / simplices.scale(), load);
}

void SlowSolver::complete(const sparse::ShiftedSolver& solve, std::complex<double> s, const Emission& emission,
                          MatrixXd& change) const {
  const Simplices& simplices = layout_.simplices;
  const long unknowns = simplices.unknowns();
  MatrixXd loads = MatrixXd::Zero(stiffness_.rows(), change.cols()),
           scattered = MatrixXd::Zero(count_, change.cols() * unknowns);
  for (int parity = 0; parity < 2; ++parity)
    scattered += InScatterer{kernels_.at(parity), inertias_.at(parity)}(layout_.moments_in_parts(change, parity), s);
  for (long part = 0; part < change.cols(); ++part)
    MatrixXd::Map(&loads(0, part), count_, unknowns) =
        load_from(scattered.middleCols(part * unknowns, unknowns), change, emission, part);
  const MatrixXd values = solve(loads);
  for (long part = 0; part < change.cols(); ++part) {
    const MatrixXd slow = MatrixXd::Map(&values(0, part), count_, unknowns);
    for (int parity = 0; parity < 2; ++parity)
      layout_.moments(change, parity, part) += product(moments_.at(parity), slow);
    for (int index = 0; index < simplices.wall_corners(); ++index) {
      const int wall = index / simplices.dimension, corner = index % simplices.dimension;
      const VectorXd there = slow.col(simplices.unknown_at(wall, corner));
      change(layout_.arriving(wall, corner), part) += arrivals_[wall].dot(there) / layout_.emittance[wall];
      if (const Crossing& crossing = layout_.crossings[wall]; crossing.chances)
        change(layout_.crossing(wall, corner), part) +=
            crossing_[wall].dot(there) / (layout_.emittance[wall] * crossing.share);
      if (at_mirrors_[wall] != nullptr)
        change.block(layout_.mirrored(wall, corner), part, layout_.gas.size(), 1) +=
            product(at_mirrors_[wall]->arriving, there);
    }
  }
}

}  // namespace viscoheat
