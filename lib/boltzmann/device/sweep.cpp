#include "boltzmann/device/sweep.hpp"

#include <omp.h>

#include "algebra/lapack.hpp"
#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A loop that is written out, so that the arrays that it indexes stay in registers.
template <int count>
void unrolled(const auto& body) {
#pragma GCC unroll 16
  for (int n = 0; n < count; ++n) body(n);
}

template <int count>
auto sum_of(const auto& term) {
  auto sum = term(0);
  unrolled<count - 1>([&](int n) { sum += term(n + 1); });
  return sum;
}

/// Turns `right` into the solution. The symmetric part of the matrix is positive definite, so Gauss's method needs no
/// pivots. Cramer's rule for the last two unknowns saves a division.
template <typename V, int size>
void eliminate(V (&matrix)[size][size], V (&right)[size]) {
  constexpr int y = size - 2, z = size - 1;
  unrolled<y>([&](int k) {
    const V per = 1 / matrix[k][k];
    right[k] *= per;
    unrolled<size>([&](int j) { matrix[k][j] *= per; });
    unrolled<size>([&](int i) {
      if (i == k) return;
      const V factor = matrix[i][k];
      right[i] -= factor * right[k];
      unrolled<size>([&](int j) { matrix[i][j] -= factor * matrix[k][j]; });
    });
  });
  const V per = 1 / (matrix[y][y] * matrix[z][z] - matrix[y][z] * matrix[z][y]), first = right[y];
  right[y] = (matrix[z][z] * first - matrix[y][z] * right[z]) * per;
  right[z] = (matrix[y][y] * right[z] - matrix[z][y] * first) * per;
  unrolled<y>([&](int k) { right[k] = right[k] - matrix[k][y] * right[y] - matrix[k][z] * right[z]; });
}

/// The flight of the forward or the backward modes of one batch. It turns their sources into their distribution.
struct Flight {
  const MomentLayout& layout;
  const Sweep::Batch& batch;
  const VectorXd& state;
  const VectorXd& wall_temperatures;
  int way;           // 0 is forward
  VectorXd& result;  // which all threads share
  // Through each passage, with a row for each lane.
  MatrixXd entering = MatrixXd::Zero(std::ssize(batch.pairs), layout.simplices.passages), passed = entering;
  double *modes = nullptr, *arrivals = nullptr;  // of this thread; the latter at each corner of the walls

  double* at(long unknown, long lane) const { return modes + unknown * std::ssize(batch.pairs) + lane; }

  template <typename S>
  typename S::Vector emitted(int wall, int corner, long lane) const {
    typename S::Vector value =
        S::load(&batch.heat[lane]) * wall_temperatures[layout.simplices.dimension * wall + corner];
    if (const Simplices::Wall& own = layout.simplices.walls[wall]; own.kind == Simplices::Wall::periodic)
      value += own.passing * S::load(&entering(lane, own.passages.at(corner)));
    for (int n = 0; n < S::width && layout.images[wall] != nullptr; ++n)
      if (const int pair = batch.pairs[lane + n]; pair >= 0 && (*layout.images[wall])[pair] >= 0)
        value[n] += state[layout.mirrored(wall, corner) + (*layout.images[wall])[pair]];
    return value;
  }

  template <typename S>
  void absorb(int wall, int corner, long lane, const typename S::Vector& flow, const typename S::Vector& value) {
    arrivals[layout.simplices.dimension * wall + corner] +=
        S::sum(S::load(&batch.heat[lane]) * flow * value) / (2 * layout.emittance[wall]);
    if (const Simplices::Wall& own = layout.simplices.walls[wall]; own.kind == Simplices::Wall::periodic) {
      double* place = &passed(lane, own.passages.at(corner));
      S::store(place, flow > 0 ? value : S::load(place));
    }
    for (int n = 0; n < S::width && layout.images[wall] != nullptr; ++n)
      if (flow[n] > 0) result[layout.mirrored(wall, corner) + batch.pairs[lane + n]] = value[n];
  }

  /// Solves the equations of the CellElement in one cell.
  template <typename S, CellElement element>
  void cross(int index, int leaving, long lane) {
    using V = typename S::Vector;
    constexpr int nodes = element.nodes(), corners = element.dimension;
    const Simplices::Cell& cell = layout.simplices.cells[index];
    const double weight = element.weight(cell.volume), sign = way == 0 ? 1 : -1;
    const V zero = {}, loss = S::load(&batch.rates[lane]) * weight;
    V net[nodes], out[nodes], f[nodes], matrix[nodes][nodes];
    const V total = sum_of<nodes>([&](int k) { return f[k] = S::load(at(nodes * index + k, lane)); });
    unrolled<nodes>([&](int k) { f[k] = (f[k] + total) * weight; });
    unrolled<nodes>([&](int k) {
      const Simplices::Facet& facet = cell.facets[k];
      const bool inner = facet.wall < 0, leaves = (leaving >> k & 1) != 0;
      net[k] =
          sum_of<corners>([&](int axis) { return sign * S::load(&batch.velocity[axis][lane]) * facet.normal[axis]; });
      out[k] = inner ? (leaves ? net[k] : zero) : (net[k] > 0 ? net[k] : zero);
      if (inner && leaves) return;
      V upwind[corners];
      const V all = sum_of<corners>([&](int n) {
        return upwind[n] = inner ? S::load(at(facet.across[n], lane)) : emitted<S>(facet.wall, n, lane);
      });
      unrolled<corners>([&](int n) { f[element.node(k, n)] += (out[k] - net[k]) * (upwind[n] + all); });
    });
    unrolled<nodes * nodes>(
        [&](int n) { matrix[n / nodes][n % nodes] = element.entry(n / nodes, n % nodes, loss, net, out); });
    eliminate(matrix, f);
    unrolled<nodes>([&](int k) {
      S::store(at(nodes * index + k, lane), f[k]);
      if (const int wall = cell.facets[k].wall; wall >= 0)
        unrolled<corners>([&](int n) { absorb<S>(wall, n, lane, out[k], f[element.node(k, n)]); });
    });
  }

  template <CellElement element>
  void run_with() {
    with_widest_simd([&](auto simd) {
      long start = 0;
      for (const Bundle& bundle : batch.bundles) {
        const long end = start + simd_padded(static_cast<int>(bundle.count)), cells = std::ssize(bundle.order);
        for (long n = 0; n < cells; ++n) {
          const Bundle::Visit& visit = bundle.order[way == 0 ? n : cells - 1 - n];
          for (long lane = start; lane < end; lane += simd.width)
            cross<decltype(simd), element>(visit.cell, way == 0 ? visit.leaving : ~visit.leaving, lane);
        }
        start = end;
      }
    });
  }

  void run(AlignedDoubles& own_modes, double* own_arrivals) {
    modes = own_modes.data();
    arrivals = own_arrivals;
    if (layout.simplices.dimension == 1) run_with<CellElement{1}>();
    if (layout.simplices.dimension == 2) run_with<CellElement{2}>();
    if (layout.simplices.dimension == 3) run_with<CellElement{3}>();
  }

  /// A first round, on a copy, shows what enters through the periodic walls over all rounds.
  void find_entering(const AlignedDoubles& sources, AlignedDoubles& copy) {
    copy.assign(sources.begin(), sources.begin() + entering.rows() * layout.simplices.unknowns());
    run(copy, std::vector<double>(layout.simplices.wall_corners()).data());
    for (long lane = 0; lane < entering.rows(); ++lane)
      if (batch.pairs[lane] >= 0)
        entering.row(lane) = product(batch.returns.at(way)[lane], VectorXd(passed.row(lane))).col(0);
  }
};

/// (x, y) becomes (x + y, x − y): from even and odd to forward and backward, or back but for a factor of two.
void butterfly(std::array<AlignedDoubles, 2>& modes, long count) {
  with_widest_simd([&](auto simd) {
    using S = decltype(simd);
    double *first = modes[0].data(), *second = modes[1].data();
    for (long n = 0; n < count; n += S::width) {
      const auto x = S::load(first + n), y = S::load(second + n);
      S::store(first + n, x + y);
      S::store(second + n, x - y);
    }
  });
}

void fill_lanes(const SweptModes& gas, Sweep::Batch& batch) {
  const long lanes = std::ssize(batch.pairs);
  for (int parity = 0; parity < 2; ++parity) batch.bases.at(parity).setZero(lanes, gas.parts.at(parity).basis.cols());
  for (long lane = 0; lane < lanes; ++lane) {
    const int pair = batch.pairs[lane];
    batch.heat.push_back(pair < 0 ? 0 : gas.heat[pair]);
    batch.rates.push_back(gas.rates[std::max(pair, 0)]);
    for (int axis = 0; axis < gas.velocity.cols(); ++axis)
      batch.velocity.at(axis).push_back(pair < 0 ? 0 : gas.velocity(pair, axis));
    for (int parity = 0; parity < 2 && pair >= 0; ++parity)
      batch.bases.at(parity).row(lane) = gas.parts.at(parity).basis.row(pair);
  }
}

}  // namespace

Sweep::Sweep(const MomentLayout& layout) : layout_(layout) {
  for (Bundle& bundle : bundles_of(layout.gas, layout.simplices)) {
    const int lanes = simd_padded(static_cast<int>(bundle.count));
    if (batches_.empty() || std::ssize(batches_.back().pairs) + lanes > max_bundle) batches_.emplace_back();
    for (int n = 0; n < lanes; ++n)
      batches_.back().pairs.push_back(n < bundle.count ? static_cast<int>(bundle.first + n) : -1);
    batches_.back().bundles.push_back(std::move(bundle));
  }
  for (Batch& batch : batches_) fill_lanes(layout.gas, batch);
  workers_.resize(std::min<std::size_t>(batches_.size(), omp_get_max_threads()));
  if (layout.simplices.passages > 0) parallel_for(std::ssize(batches_), [&](long n) { find_returns(batches_[n]); });
}

// With T for what one flight takes from passage to passage, that is (1 − T)⁻¹. To leave it to the iteration would take
// as many sweeps as the longest free path has periods.
void Sweep::find_returns(Batch& batch) const {
  const long lanes = std::ssize(batch.pairs), passages = layout_.simplices.passages;
  const VectorXd nothing = VectorXd::Zero(layout_.size());
  VectorXd unused = nothing;
  AlignedDoubles modes;
  const MatrixXd identity = MatrixXd::Identity(passages, passages);
  for (int way = 0; way < 2; ++way) {
    std::vector<MatrixXd>& returns = batch.returns.at(way) = std::vector(lanes, identity);
    for (long passage = 0; passage < passages; ++passage) {
      Flight flight{layout_, batch, nothing, nothing, way, unused};
      flight.entering.col(passage).setOnes();
      modes.assign(lanes * layout_.simplices.unknowns(), 0);
      flight.run(modes, unused.data());
      for (long lane = 0; lane < lanes; ++lane) returns[lane].col(passage) -= flight.passed.row(lane);
    }
    for (long lane = 0; lane < lanes; ++lane)
      returns[lane] = batch.pairs[lane] < 0 ? MatrixXd() : solve_linear(std::move(returns[lane]), identity);
  }
}

VectorXd Sweep::operator()(const VectorXd& state, const HeatSources* sources) {
  const int unknowns = static_cast<int>(layout_.simplices.unknowns()), corners = layout_.simplices.wall_corners(),
            dimension = layout_.simplices.dimension;
  std::array<MatrixXd, 2> scattered;
  parallel_for(2, [&](long parity) {
    scattered.at(parity) =
        product(layout_.gas.parts.at(parity).kernel, layout_.moments(state, static_cast<int>(parity)));
  });
  VectorXd wall_temperatures = sources != nullptr ? sources->walls : VectorXd(VectorXd::Zero(corners));
  for (int n = 0; n < corners; ++n) wall_temperatures[n] += layout_.returned(state, n / dimension, n % dimension);
  for (int n = 0; n < unknowns && sources != nullptr; ++n)
    scattered[0](scattered[0].rows() - 1, n) = layout_.gas.parts[0].scales[0] * sources->heating[n];
  if (sources != nullptr && sources->wire_gradient != 0)
    scattered[1].bottomRows<1>().setConstant(layout_.gas.parts[1].scales[SweptModes::wire_flux.column] *
                                             sources->wire_gradient / layout_.gas.specific_heat);

  // A worker always gets the same batches, so that the sums are reproducible.
  VectorXd result = VectorXd::Zero(layout_.size());
  parallel_for(std::ssize(workers_), [&](long own) {
    Worker& worker = workers_[own];
    worker.sum.setZero(layout_.arriving(0, 0) + corners);
    for (AlignedDoubles& modes : worker.modes) modes.resize(static_cast<std::size_t>(max_bundle) * unknowns);
    for (std::size_t n = own; n < batches_.size(); n += workers_.size()) {
      const Batch& batch = batches_[n];
      const int lanes = static_cast<int>(batch.pairs.size());
      const double start = omp_get_wtime();
      for (int parity = 0; parity < 2; ++parity) {
        const int rank = static_cast<int>(batch.bases.at(parity).cols());
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, lanes, unknowns, rank, 1, batch.bases.at(parity).data(),
                    lanes, scattered.at(parity).data(), rank, 0, worker.modes.at(parity).data(), lanes);
      }
      const double take_off = omp_get_wtime();
      butterfly(worker.modes, static_cast<long>(lanes) * unknowns);
      for (int way = 0; way < 2; ++way) {
        Flight flight{layout_, batch, state, wall_temperatures, way, result};
        if (layout_.simplices.passages > 0) flight.find_entering(worker.modes.at(way), worker.trial);
        flight.run(worker.modes.at(way), &worker.sum[layout_.arriving(0, 0)]);
      }
      butterfly(worker.modes, static_cast<long>(lanes) * unknowns);
      const double landing = omp_get_wtime();
      for (int parity = 0; parity < 2; ++parity) {
        const int rank = static_cast<int>(batch.bases.at(parity).cols());
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, rank, unknowns, lanes, 0.5, batch.bases.at(parity).data(),
                    lanes, worker.modes.at(parity).data(), lanes, 1, layout_.moments(worker.sum, parity).data(), rank);
      }
#pragma omp atomic
      work.flight_seconds += landing - take_off;
#pragma omp atomic
      work.collision_seconds += omp_get_wtime() - landing + take_off - start;
    }
  });
  for (const Worker& worker : workers_) result.head(worker.sum.size()) += worker.sum;
  return result;
}

}  // namespace viscoheat
