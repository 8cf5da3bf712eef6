#include "boltzmann/device/sweep.hpp"

#include <omp.h>

#include "algebra/lapack.hpp"
#include "algebra/linear_algebra.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double flops_per_flight = 125;  // of one mode through one cell, as counted in Flight::cross

/// The flight of the forward or the backward modes of one batch. It turns their sources into their distribution.
struct Flight {
  const MomentLayout& layout;
  const Sweep::Batch& batch;
  const VectorXd& state;
  const VectorXd& wall_temperatures;
  double sign;
  double* modes;
  VectorXd &sum, &result;    // this thread's, and the one that all share
  const MatrixXd& entering;  // through each passage, with a row for each lane
  MatrixXd& leaving_passages;

  double* at(long unknown, long lane) const { return modes + unknown * std::ssize(batch.pairs) + lane; }

  template <typename S>
  typename S::Vector emitted(int wall, int end, long lane) const {
    typename S::Vector value = S::load(&batch.heat[lane]) * wall_temperatures[2 * wall + end];
    if (const Triangles::Wall& own = layout.triangles.walls[wall]; own.kind == Triangles::Wall::periodic)
      value += S::load(&entering(lane, own.passages.at(end)));
    for (int n = 0; n < S::width && layout.images[wall] != nullptr; ++n)
      if (const int pair = batch.pairs[lane + n]; pair >= 0 && (*layout.images[wall])[pair] >= 0)
        value[n] += state[layout.mirrored(wall, end) + (*layout.images[wall])[pair]];
    return value;
  }

  template <typename S>
  void absorb(int wall, int end, long lane, const typename S::Vector& flow, const typename S::Vector& value) const {
    sum[layout.arriving(wall, end)] += S::sum(S::load(&batch.heat[lane]) * flow * value) / (2 * layout.emittance[wall]);
    if (const Triangles::Wall& own = layout.triangles.walls[wall]; own.kind == Triangles::Wall::periodic) {
      double* passed = &leaving_passages(lane, own.passages.at(end));
      S::store(passed, flow > 0 ? value : S::load(passed));
    }
    for (int n = 0; n < S::width && layout.images[wall] != nullptr; ++n)
      if (flow[n] > 0) result[layout.mirrored(wall, end) + batch.pairs[lane + n]] = value[n];
  }

  /// With b = v · n × length on each edge, and all times 6:
  /// Σ_j [Γ A (1 + δ_ij)/2 + b_i + Σ_out b (1 + δ_ij)] f_j = A (S_i + Σ S)/2 + Σ_in |b| (2 f_i + f_other) upwind.
  template <typename S>
  void cross(int index, int leaving, long lane) const {
    using V = typename S::Vector;
    const Triangles::Cell& cell = layout.triangles.cells[index];
    const V vx = sign * S::load(&batch.vx[lane]), vy = sign * S::load(&batch.vy[lane]), zero = {};
    const V source[3] = {S::load(at(3L * index, lane)), S::load(at(3L * index + 1, lane)),
                         S::load(at(3L * index + 2, lane))};
    const V total = source[0] + source[1] + source[2], loss = S::load(&batch.rates[lane]) * (cell.area / 2);
    V b[3], out[3], right[3];
#pragma GCC unroll 3
    for (int k = 0; k < 3; ++k) right[k] = (source[k] + total) * (cell.area / 2);
#pragma GCC unroll 3
    for (int k = 0; k < 3; ++k) {
      const Triangles::Edge& edge = cell.edges[k];
      b[k] = vx * edge.nx + vy * edge.ny;
      out[k] = edge.wall >= 0 ? (b[k] > 0 ? b[k] : zero) : (leaving >> k & 1) != 0 ? b[k] : zero;
      if (edge.wall < 0 && (leaving >> k & 1) != 0) continue;
      const V in = out[k] - b[k];
      const V first = edge.wall < 0 ? S::load(at(edge.across[0], lane)) : emitted<S>(edge.wall, 0, lane),
              second = edge.wall < 0 ? S::load(at(edge.across[1], lane)) : emitted<S>(edge.wall, 1, lane);
      right[edge_node(k, 0)] += in * (2 * first + second);
      right[edge_node(k, 1)] += in * (first + 2 * second);
    }

    // The symmetric part of the matrix is positive definite, so Gauss's method needs no pivots.
    const V row0 = loss + b[0], row1 = loss + b[1], row2 = loss + b[2];
    const V a01 = row0 + out[2], a02 = row0 + out[1], per00 = 1 / (row0 + loss + 2 * (out[1] + out[2]));
    const V l1 = (row1 + out[2]) * per00, l2 = (row2 + out[1]) * per00;
    const V a11 = row1 + loss + 2 * (out[0] + out[2]) - l1 * a01, a12 = row1 + out[0] - l1 * a02;
    const V a21 = row2 + out[0] - l2 * a01, a22 = row2 + loss + 2 * (out[0] + out[1]) - l2 * a02;
    const V r1 = right[1] - l1 * right[0], r2 = right[2] - l2 * right[0], per = 1 / (a11 * a22 - a12 * a21);
    const V f1 = (a22 * r1 - a12 * r2) * per, f2 = (a11 * r2 - a21 * r1) * per;
    const V f[3] = {(right[0] - a01 * f1 - a02 * f2) * per00, f1, f2};
#pragma GCC unroll 3
    for (int k = 0; k < 3; ++k) {
      S::store(at(3L * index + k, lane), f[k]);
      if (const int wall = cell.edges[k].wall; wall >= 0)
        for (int end = 0; end < 2; ++end) absorb<S>(wall, end, lane, out[k], f[edge_node(k, end)]);
    }
  }

  void run() const {
    with_widest_simd([&](auto simd) {
      long start = 0;
      for (const Bundle& bundle : batch.bundles) {
        const long end = start + simd_padded(static_cast<int>(bundle.count)), cells = std::ssize(bundle.order);
        for (long n = 0; n < cells; ++n) {
          const Bundle::Visit& visit = bundle.order[sign > 0 ? n : cells - 1 - n];
          for (long lane = start; lane < end; lane += simd.width)
            cross<decltype(simd)>(visit.cell, sign > 0 ? visit.leaving : ~visit.leaving, lane);
        }
        start = end;
      }
    });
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

void fill_lanes(const PlaneModes& gas, Sweep::Batch& batch) {
  const long lanes = std::ssize(batch.pairs);
  for (int parity = 0; parity < 2; ++parity) batch.bases.at(parity).setZero(lanes, gas.parts.at(parity).basis.cols());
  for (long lane = 0; lane < lanes; ++lane) {
    const int pair = batch.pairs[lane];
    batch.heat.push_back(pair < 0 ? 0 : gas.heat[pair]);
    batch.rates.push_back(gas.rates[std::max(pair, 0)]);
    batch.vx.push_back(pair < 0 ? 0 : gas.vx[pair]);
    batch.vy.push_back(pair < 0 ? 0 : gas.vy[pair]);
    for (int parity = 0; parity < 2 && pair >= 0; ++parity)
      for (long n = 0; n < batch.bases.at(parity).cols(); ++n)
        batch.bases.at(parity)(lane, n) = gas.parts.at(parity).basis(pair, n);
  }
}

}  // namespace

Sweep::Sweep(const MomentLayout& layout) : layout_(layout) {
  for (Bundle& bundle : bundles_of(layout.gas, layout.triangles)) {
    const int lanes = simd_padded(static_cast<int>(bundle.count));
    if (batches_.empty() || std::ssize(batches_.back().pairs) + lanes > max_bundle) batches_.emplace_back();
    for (int n = 0; n < lanes; ++n)
      batches_.back().pairs.push_back(n < bundle.count ? static_cast<int>(bundle.first + n) : -1);
    batches_.back().bundles.push_back(std::move(bundle));
  }
  for (Batch& batch : batches_) fill_lanes(layout.gas, batch);
  workers_.resize(std::min<std::size_t>(batches_.size(), omp_get_max_threads()));
  if (layout.triangles.passages > 0) parallel_for(std::ssize(batches_), [&](long n) { find_returns(batches_[n]); });
}

// With T for what one flight takes from passage to passage, that is (1 − T)⁻¹. To leave it to the iteration would take
// as many sweeps as the longest free path has periods.
void Sweep::find_returns(Batch& batch) const {
  const long lanes = std::ssize(batch.pairs), passages = layout_.triangles.passages;
  const VectorXd nothing = VectorXd::Zero(layout_.size());
  VectorXd unused = nothing;
  AlignedDoubles modes;
  const MatrixXd identity = MatrixXd::Identity(passages, passages);
  for (int way = 0; way < 2; ++way) {
    std::vector<MatrixXd>& returns = batch.returns.at(way) = std::vector(lanes, identity);
    for (long passage = 0; passage < passages; ++passage) {
      MatrixXd entering = MatrixXd::Zero(lanes, passages), leaving = entering;
      entering.col(passage).setOnes();
      modes.assign(lanes * layout_.triangles.unknowns(), 0);
      Flight{layout_, batch, nothing, nothing, way == 0 ? 1.0 : -1.0, modes.data(), unused, unused, entering, leaving}
          .run();
      for (long lane = 0; lane < lanes; ++lane) returns[lane].col(passage) -= leaving.row(lane);
    }
    for (long lane = 0; lane < lanes; ++lane)
      returns[lane] = batch.pairs[lane] < 0 ? MatrixXd() : solve_linear(std::move(returns[lane]), identity);
  }
}

void Sweep::fly(const Batch& batch, int way, const VectorXd& state, const VectorXd& wall_temperatures, Worker& worker,
                VectorXd& result) const {
  const long lanes = std::ssize(batch.pairs);
  MatrixXd entering = MatrixXd::Zero(lanes, layout_.triangles.passages), leaving = entering;
  const auto run = [&](AlignedDoubles& modes, VectorXd& sum) {
    Flight{layout_,      batch, state,  wall_temperatures, way == 0 ? 1.0 : -1.0,
           modes.data(), sum,   result, entering,          leaving}
        .run();
  };
  if (entering.size() > 0) {
    worker.trial.assign(worker.modes.at(way).begin(),
                        worker.modes.at(way).begin() + lanes * layout_.triangles.unknowns());
    worker.trial_sum.resize(worker.sum.size());
    worker.trial_sum.tail(2 * std::ssize(layout_.triangles.walls)).setZero();
    run(worker.trial, worker.trial_sum);
    for (long lane = 0; lane < lanes; ++lane)
      if (batch.pairs[lane] >= 0)
        entering.row(lane) = product(batch.returns.at(way)[lane], VectorXd(leaving.row(lane))).col(0);
  }
  run(worker.modes.at(way), worker.sum);
}

VectorXd Sweep::operator()(const VectorXd& state, const HeatSources* sources) {
  const int unknowns = static_cast<int>(layout_.triangles.unknowns()),
            walls = static_cast<int>(layout_.triangles.walls.size());
  std::array<MatrixXd, 2> scattered;
  parallel_for(2, [&](long parity) { scattered.at(parity) = layout_.scattered(state, static_cast<int>(parity)); });
  VectorXd wall_temperatures = sources != nullptr ? sources->walls : VectorXd(VectorXd::Zero(2L * walls));
  for (int n = 0; n < 2 * walls; ++n) wall_temperatures[n] += layout_.returned(state, n / 2, n % 2);
  for (int n = 0; n < unknowns && sources != nullptr; ++n)
    scattered[0](scattered[0].rows() - 1, n) = layout_.gas.parts[0].scales[0] * sources->heating[n];
  if (sources != nullptr && sources->wire_gradient != 0)
    scattered[1].bottomRows<1>().setConstant(layout_.gas.parts[1].scales[PlaneModes::wire_flux.column] *
                                             sources->wire_gradient / layout_.gas.specific_heat);

  // A worker always gets the same batches, so that the sums are reproducible.
  VectorXd result = VectorXd::Zero(layout_.size());
  parallel_for(std::ssize(workers_), [&](long own) {
    Worker& worker = workers_[own];
    worker.sum.setZero(layout_.arriving(walls, 0));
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
      for (int way = 0; way < 2; ++way) fly(batch, way, state, wall_temperatures, worker, result);
      butterfly(worker.modes, static_cast<long>(lanes) * unknowns);
      const double landing = omp_get_wtime();
      for (int parity = 0; parity < 2; ++parity) {
        const int rank = static_cast<int>(batch.bases.at(parity).cols());
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, rank, unknowns, lanes, 0.5, batch.bases.at(parity).data(),
                    lanes, worker.modes.at(parity).data(), lanes, 1, worker.sum.data() + layout_.moments(parity), rank);
      }
      worker.work.flight_seconds += landing - take_off;
      worker.work.collision_seconds += omp_get_wtime() - landing + take_off - start;
    }
  });
  for (const Worker& worker : workers_) result.head(worker.sum.size()) += worker.sum;

  const auto pairs = static_cast<double>(layout_.gas.size());
  workers_[0].work.flight_flops += 2 * pairs * flops_per_flight * unknowns / 3;
  workers_[0].work.collision_flops += 4 * pairs * static_cast<double>(layout_.arriving(0, 0));
  return result;
}

Sweep::Work Sweep::work() const {
  Work total = workers_[0].work;
  for (std::size_t n = 1; n < workers_.size(); ++n) {
    total.flight_seconds += workers_[n].work.flight_seconds;
    total.collision_seconds += workers_[n].work.collision_seconds;
  }
  return total;
}

}  // namespace viscoheat
