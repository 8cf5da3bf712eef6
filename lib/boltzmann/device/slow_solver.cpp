#include "boltzmann/device/slow_solver.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"

namespace viscoheat {

using Eigen::MatrixXd;
using Eigen::VectorXd;

SlowSolver::SlowSolver(const MomentLayout& layout)
    : layout_(layout), count_(layout.gas.slow.cols()), parities_(layout.gas.slow_parities) {
  for (int parity = 0; parity < 2; ++parity) {
    moments_.at(parity) = overlaps(layout.gas.parts.at(parity).basis, layout.gas.slow);
    for (long n = 0; n < count_; ++n)
      if (parities_[n] != 1 - 2 * parity) moments_.at(parity).col(n).setZero();
  }
  for (int wall = 0; wall < std::ssize(layout.simplices.walls); ++wall) {
    arrivals_.emplace_back(layout.fluxes.outgoing(normal_of(wall)).col(0));
    at_mirrors_.push_back(layout.images[wall] != nullptr ? &mirror_for(wall) : nullptr);
  }
  solve_ = sparse::factorise(matrix());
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
  return layout_.simplices.walls[wall].scattering() / layout_.emittance[wall] *
         outer_product(parities_.cwiseProduct(arrivals_[wall]), arrivals_[wall]);
}

Sparse SlowSolver::matrix() const {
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

  std::vector<Eigen::Triplet<double>> entries;
  const auto add = [&](long test, long trial, double factor, const MatrixXd& block) {
    for (long i = 0; i < count_; ++i)
      for (long j = 0; j < count_; ++j)
        if (test * count_ + i <= trial * count_ + j)
          entries.emplace_back(test * count_ + i, trial * count_ + j,
                               factor / simplices.scale() * parities_[i] * block(i, j));
  };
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
          add(first + simplices.node(k, i), facet.across.at(j), -CellElement::overlap(i, j), in);
    }
    const auto entry = [&](int i, int j) {
      return simplices.entry<MatrixXd>(i, j, simplices.weight(cell.volume) * collisions, net.data(), out.data());
    };
    double ballistic = 0;
    for (int i = 0; i < nodes; ++i) ballistic = std::max(ballistic, entry(i, i)(0, 0));
    // A trace of conduction within the cell keeps energy, and keeps the pivots from zero in a corner between two walls.
    const double trace = 1e-6 * std::min(ballistic, diffusivity * std::pow(cell.volume, 1 - 2.0 / dimension));
    for (int i = 0; i < nodes; ++i)
      for (int j = 0; j < nodes; ++j) {
        MatrixXd block = entry(i, j);
        block(0, 0) += i == j ? dimension * trace : -trace;
        // Without a contact the level of the temperature is free, and the first node holds it.
        if (first + i + j == 0 && !simplices.has(Simplices::Wall::contact)) block(0, 0) += ballistic;
        add(first + i, first + j, 1, block);
      }
    first += nodes;
  }
  return sparse::from_entries(entries, count_ * simplices.unknowns(), count_ * simplices.unknowns());
}

void SlowSolver::complete(VectorXd& change) const {
  const Simplices& simplices = layout_.simplices;
  const long unknowns = simplices.unknowns(), pairs = layout_.gas.size();
  const int nodes = simplices.nodes(), dimension = simplices.dimension;
  MatrixXd scattered = MatrixXd::Zero(count_, unknowns), load = scattered;
  for (int parity = 0; parity < 2; ++parity)
    scattered +=
        overlaps(product(layout_.gas.parts.at(parity).kernel, moments_.at(parity)), layout_.moments(change, parity));
  for (int n = 0; n < unknowns; ++n)
    for (int k = n - n % nodes, last = k + dimension; k <= last; ++k)
      load.col(n) +=
          CellElement::overlap(n, k) * simplices.weight(simplices.cells[n / nodes].volume) * scattered.col(k);
  for (int index = 0; index < simplices.wall_corners(); ++index) {
    const int wall = index / dimension, corner = index % dimension;
    VectorXd emitted = layout_.returned(change, wall, corner) * parities_.cwiseProduct(arrivals_[wall]);
    if (at_mirrors_[wall] != nullptr)
      emitted = normal_of(wall).norm() *
                overlaps(at_mirrors_[wall]->leaving, change.segment(layout_.mirrored(wall, corner), pairs));
    for (int test = 0; test < dimension; ++test)
      load.col(simplices.unknown_at(wall, test)) += CellElement::overlap(test, corner) * emitted;
  }

  load = scaled_rows(parities_ / simplices.scale(), load);
  const VectorXd values = solve_(VectorXd::Map(load.data(), load.size()));
  const MatrixXd slow = MatrixXd::Map(values.data(), count_, unknowns);
  for (int parity = 0; parity < 2; ++parity) layout_.moments(change, parity) += product(moments_.at(parity), slow);
  for (int index = 0; index < simplices.wall_corners(); ++index) {
    const int wall = index / dimension, corner = index % dimension;
    const VectorXd there = slow.col(simplices.unknown_at(wall, corner));
    change[layout_.arriving(wall, corner)] += arrivals_[wall].dot(there) / layout_.emittance[wall];
    if (at_mirrors_[wall] != nullptr)
      change.segment(layout_.mirrored(wall, corner), pairs) += product(at_mirrors_[wall]->arriving, there);
  }
}

}  // namespace viscoheat
