#include "boltzmann/device/slow_solver.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"

namespace viscoheat {

using Eigen::MatrixXd;
using Eigen::VectorXd;

SlowSolver::SlowSolver(const MomentLayout& layout)
    : layout_(layout), count_(layout.gas.slow.cols()), parities_(VectorXd::Constant(count_, -1)) {
  const PlaneModes& gas = layout.gas;
  parities_.head(gas.even_slow).setOnes();
  for (int parity = 0; parity < 2; ++parity) {
    moments_.at(parity) = overlaps(gas.parts.at(parity).basis, gas.slow);
    for (long n = 0; n < count_; ++n)
      if (gas.parity_of_slow(n) != parity) moments_.at(parity).col(n).setZero();
  }
  for (int wall = 0; wall < std::ssize(layout.triangles.walls); ++wall) {
    const Triangles::Edge& edge = layout.triangles.edge_of(layout.triangles.walls[wall]);
    arrivals_.emplace_back(layout.fluxes.outgoing(edge.nx, edge.ny).col(0));
    if (layout.images[wall] != nullptr) add_mirror(wall);
  }
  solve_ = sparse::factorise(matrix());
}

/// Two walls with opposite normals share their mirror, and this tells them apart.
int SlowSolver::side_of(int wall) const {
  const Triangles::Edge& edge = layout_.triangles.edge_of(layout_.triangles.walls[wall]);
  return edge.nx * 0.7390851 + edge.ny * 0.6736120 > 0 ? 1 : 0;
}

void SlowSolver::add_mirror(int wall) {
  AtMirror& mirror = mirrors_[layout_.images[wall]].at(side_of(wall));
  if (mirror.arriving.size() > 0) return;
  const PlaneModes& gas = layout_.gas;
  const Triangles::Edge& edge = layout_.triangles.edge_of(layout_.triangles.walls[wall]);
  mirror = {gas.slow, MatrixXd::Zero(gas.size(), count_)};
  for (long pair = 0; pair < gas.size(); ++pair) {
    const double flow = (gas.vx[pair] * edge.nx + gas.vy[pair] * edge.ny) / edge.length();
    const int image = (*layout_.images[wall])[pair];
    for (long n = 0; n < count_; ++n) {
      if (flow < 0) mirror.arriving(pair, n) *= parities_[n];
      if (image >= 0) mirror.leaving(image, n) = std::abs(flow) / 2 * parities_[n] * mirror.arriving(pair, n);
    }
  }
}

MatrixXd SlowSolver::reflection(int wall) const {
  const Triangles::Wall& own = layout_.triangles.walls[wall];
  if (own.kind == Triangles::Wall::mirror)
    return layout_.triangles.edge_of(own).length() * overlaps(at_mirror(wall).leaving, at_mirror(wall).arriving);
  MatrixXd returned = MatrixXd::Zero(count_, count_);
  for (long i = 0; i < count_ && own.kind == Triangles::Wall::diffuse; ++i)
    for (long j = 0; j < count_; ++j)
      returned(i, j) = parities_[i] * arrivals_[wall][i] * arrivals_[wall][j] / layout_.emittance[wall];
  return returned;
}

// The terms are those of Flight::cross in sweep.cpp, over 6.
Sparse SlowSolver::matrix() const {
  const PlaneModes& gas = layout_.gas;
  MatrixXd collisions = overlaps(gas.slow, gas.rates, gas.slow);
  for (int parity = 0; parity < 2; ++parity)
    collisions -= overlaps(moments_.at(parity), product(gas.parts.at(parity).kernel, moments_.at(parity)));
  for (long i = 0; i < count_; ++i)
    for (long j = 0; j < count_; ++j)
      if (i == 0 || j == 0 || parities_[i] != parities_[j]) collisions(i, j) = 0;
  const double diffusivity = std::max(gas.conductivity[0], gas.conductivity[1]) / gas.specific_heat;

  std::vector<Eigen::Triplet<double>> entries;
  const auto add = [&](long test, long trial, double factor, const MatrixXd& block) {
    for (long i = 0; i < count_; ++i)
      for (long j = 0; j < count_; ++j)
        if (test * count_ + i <= trial * count_ + j)
          entries.emplace_back(test * count_ + i, trial * count_ + j, factor / 6 * parities_[i] * block(i, j));
  };
  for (long first = 0; const Triangles::Cell& cell : layout_.triangles.cells) {
    std::array<MatrixXd, 9> own;
    for (int n = 0; n < 9; ++n)
      own.at(n) = (n / 3 == n % 3 ? 1 : 0.5) * cell.area * collisions +
                  layout_.fluxes.net(cell.edges.at(n / 3).nx, cell.edges.at(n / 3).ny);
    for (int k = 0; k < 3; ++k) {
      const Triangles::Edge& edge = cell.edges.at(k);
      MatrixXd out = layout_.fluxes.outgoing(edge.nx, edge.ny);
      const MatrixXd in = layout_.fluxes.outgoing(-edge.nx, -edge.ny);
      if (edge.wall >= 0) out -= reflection(edge.wall);
      for (int n = 0; n < 4; ++n) {
        const int test = edge_node(k, n / 2), trial_end = n % 2;
        const double mass = n / 2 == trial_end ? 2 : 1;
        own.at(3 * test + edge_node(k, trial_end)) += mass * out;
        if (layout_.triangles.has_neighbour(edge)) add(first + test, edge.across.at(trial_end), -mass, in);
      }
    }
    // A trace of conduction within the cell keeps energy, and keeps the pivots from zero in a corner between two walls.
    const double ballistic = std::max({own[0](0, 0), own[4](0, 0), own[8](0, 0)}),
                 trace = 1e-6 * std::min(ballistic, diffusivity);
    for (int n = 0; n < 9; ++n) own.at(n)(0, 0) += n / 3 == n % 3 ? 2 * trace : -trace;
    // Without a contact the level of the temperature is free, and the first node holds it.
    if (first == 0 && !layout_.triangles.has(Triangles::Wall::contact)) own[0](0, 0) += ballistic;
    for (int n = 0; n < 9; ++n) add(first + n / 3, first + n % 3, 1, own.at(n));
    first += 3;
  }
  return sparse::from_entries(entries, count_ * layout_.triangles.unknowns(), count_ * layout_.triangles.unknowns());
}

void SlowSolver::complete(VectorXd& change) const {
  const Triangles& triangles = layout_.triangles;
  const long unknowns = triangles.unknowns(), pairs = layout_.gas.size();
  const auto moments = [&](int parity) {
    return MatrixXd::Map(change.data() + layout_.moments(parity), moments_.at(parity).rows(), unknowns);
  };
  MatrixXd scattered = MatrixXd::Zero(count_, unknowns), load = scattered;
  for (int parity = 0; parity < 2; ++parity)
    scattered += overlaps(product(layout_.gas.parts.at(parity).kernel, moments_.at(parity)), moments(parity));
  for (long n = 0; n < unknowns; ++n)
    for (long k = n / 3 * 3; k < n / 3 * 3 + 3; ++k)
      load.col(n) += triangles.cells[n / 3].area / (k == n ? 6 : 12) * scattered.col(k);
  for (int index = 0; index < 2 * std::ssize(triangles.walls); ++index) {
    const int wall = index / 2, end = index % 2;
    const Triangles::Wall& own = triangles.walls[wall];
    VectorXd emitted = layout_.returned(change, wall, end) * parities_.cwiseProduct(arrivals_[wall]);
    if (own.kind == Triangles::Wall::mirror)
      emitted = triangles.edge_of(own).length() *
                overlaps(at_mirror(wall).leaving, change.segment(layout_.mirrored(wall, end), pairs));
    for (int test = 0; test < 2; ++test)
      load.col(3 * own.cell + edge_node(own.edge, test)) += emitted / (test == end ? 3 : 6);
  }

  load = scaled_rows(parities_, load);
  const VectorXd values = solve_(VectorXd::Map(load.data(), load.size()));
  const MatrixXd slow = MatrixXd::Map(values.data(), count_, unknowns);
  for (int parity = 0; parity < 2; ++parity) moments(parity) += product(moments_.at(parity), slow);
  for (int index = 0; index < 2 * std::ssize(triangles.walls); ++index) {
    const int wall = index / 2, end = index % 2;
    const Triangles::Wall& own = triangles.walls[wall];
    const VectorXd there = slow.col(3 * own.cell + edge_node(own.edge, end));
    change[layout_.arriving(wall, end)] += arrivals_[wall].dot(there) / layout_.emittance[wall];
    if (own.kind == Triangles::Wall::mirror)
      change.segment(layout_.mirrored(wall, end), pairs) += product(at_mirror(wall).arriving, there);
  }
}

}  // namespace viscoheat
