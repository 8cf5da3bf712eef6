#include "boltzmann/device/sweep.hpp"

#include <omp.h>

#include "algebra/complex_lanes.hpp"
#include "algebra/lapack.hpp"
#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "core/parallel.hpp"
#include "sparse/shifted_solver.hpp"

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
  std::complex<double> rate;
  const MatrixXd& state;
  const Emission& emission;
  int way;           // 0 is forward
  MatrixXd& result;  // which all threads share
  // Through each passage of each part, with a row for each lane.
  MatrixXd entering = MatrixXd::Zero(std::ssize(batch.pairs), state.cols() * layout.simplices.passages),
           passed = entering;
  double* modes = nullptr;   // of this thread
  MatrixXd* sums = nullptr;  // likewise, as the start of a state

  double* at(long unknown, long lane, int part) const {
    return modes + (part * layout.simplices.unknowns() + unknown) * std::ssize(batch.pairs) + lane;
  }
  long passage_at(int wall, int corner, int part) const {
    return part * layout.simplices.passages + layout.simplices.walls[wall].passages.at(corner);
  }

  template <typename S>
  typename S::Vector chances_at(int wall, long lane) const {
    typename S::Vector chances;
    for (int n = 0; n < S::width; ++n)
      chances[n] = (*layout.crossings[wall].chances)[std::max(batch.pairs[lane + n], 0)];
    return chances;
  }

  template <typename S>
  typename S::Vector emitted(int wall, int corner, long lane, int part) const {
    const long place = layout.simplices.dimension * wall + corner;
    const typename S::Vector heat = S::load(&batch.heat[lane]);
    typename S::Vector value = heat * emission.alike(place, part);
    if (layout.crossings[wall].chances) value += heat * chances_at<S>(wall, lane) * emission.chosen(place, part);
    if (const Simplices::Wall& own = layout.simplices.walls[wall]; own.kind == Simplices::Wall::periodic)
      value += own.passing * S::load(&entering(lane, passage_at(wall, corner, part)));
    for (int n = 0; n < S::width && layout.images[wall] != nullptr; ++n)
      if (const int pair = batch.pairs[lane + n]; pair >= 0 && (*layout.images[wall])[pair] >= 0)
        value[n] += state(layout.mirrored(wall, corner) + (*layout.images[wall])[pair], part);
    return value;
  }

  template <typename S>
  void absorb(int wall, int corner, long lane, int part, const typename S::Vector& flow,
              const typename S::Vector& value) {
    const typename S::Vector brought = S::load(&batch.heat[lane]) * flow * value;
    (*sums)(layout.arriving(wall, corner), part) += S::sum(brought) / (2 * layout.emittance[wall]);
    if (const Crossing& crossing = layout.crossings[wall]; crossing.chances)
      (*sums)(layout.crossing(wall, corner), part) +=
          S::sum(brought * chances_at<S>(wall, lane)) / (2 * layout.emittance[wall] * crossing.share);
    if (layout.simplices.walls[wall].kind == Simplices::Wall::periodic) {
      double* place = &passed(lane, passage_at(wall, corner, part));
      S::store(place, flow > 0 ? value : S::load(place));
    }
    for (int n = 0; n < S::width && layout.images[wall] != nullptr; ++n)
      if (flow[n] > 0) result(layout.mirrored(wall, corner) + batch.pairs[lane + n], part) = value[n];
  }

  /// Solves the equations of the CellElement in one cell.
  template <typename S, CellElement element, int parts>
  void cross(int index, int leaving, long lane) {
    using V = typename S::Vector;
    constexpr int nodes = element.nodes(), corners = element.dimension;
    const Simplices::Cell& cell = layout.simplices.cells[index];
    const double weight = element.weight(cell.volume), sign = way == 0 ? 1 : -1;
    const auto loaded = [&](long unknown) {
      return from_parts<parts>([&](int part) { return S::load(at(unknown, lane, part)); });
    };
    const V zero = {};
    const auto loss = from_parts<parts>([&](int part) {
      return weight * (part == 0 ? S::load(&batch.rates[lane]) + rate.real() : zero + rate.imag());
    });
    using Value = std::remove_const_t<decltype(loss)>;
    V net[nodes], out[nodes];
    Value f[nodes], matrix[nodes][nodes];
    const Value total = sum_of<nodes>([&](int k) { return f[k] = loaded(nodes * index + k); });
    unrolled<nodes>([&](int k) { f[k] = weight * (f[k] + total); });
    unrolled<nodes>([&](int k) {
      const Simplices::Facet& facet = cell.facets[k];
      const bool inner = facet.wall < 0, leaves = (leaving >> k & 1) != 0;
      net[k] =
          sum_of<corners>([&](int axis) { return sign * S::load(&batch.velocity[axis][lane]) * facet.normal[axis]; });
      out[k] = inner ? (leaves ? net[k] : zero) : (net[k] > 0 ? net[k] : zero);
      if (inner && leaves) return;
      Value upwind[corners];
      const Value all = sum_of<corners>([&](int n) {
        return upwind[n] = inner ? loaded(facet.across[n])
                                 : from_parts<parts>([&](int part) { return emitted<S>(facet.wall, n, lane, part); });
      });
      unrolled<corners>([&](int n) { f[element.node(k, n)] += (out[k] - net[k]) * (upwind[n] + all); });
    });
    unrolled<nodes * nodes>(
        [&](int n) { matrix[n / nodes][n % nodes] = element.entry(n / nodes, n % nodes, loss, net, out); });
    eliminate(matrix, f);
    unrolled<nodes>([&](int k) {
      for_parts<parts>(f[k], [&](int part, const V& value) { S::store(at(nodes * index + k, lane, part), value); });
      if (const int wall = cell.facets[k].wall; wall >= 0)
        unrolled<corners>([&](int n) {
          for_parts<parts>(f[element.node(k, n)],
                           [&](int part, const V& value) { absorb<S>(wall, n, lane, part, out[k], value); });
        });
    });
  }

  template <CellElement element, int parts>
  void run_with() {
    with_widest_simd([&](auto simd) {
      long start = 0;
      for (const Bundle& bundle : batch.bundles) {
        const long end = start + simd_padded(static_cast<int>(bundle.count)), cells = std::ssize(bundle.order);
        for (long n = 0; n < cells; ++n) {
          const Bundle::Visit& visit = bundle.order[way == 0 ? n : cells - 1 - n];
          for (long lane = start; lane < end; lane += simd.width)
            cross<decltype(simd), element, parts>(visit.cell, way == 0 ? visit.leaving : ~visit.leaving, lane);
        }
        start = end;
      }
    });
  }

  template <int parts>
  void run_in_parts() {
    if (layout.simplices.dimension == 1) run_with<CellElement{1}, parts>();
    if (layout.simplices.dimension == 2) run_with<CellElement{2}, parts>();
    if (layout.simplices.dimension == 3) run_with<CellElement{3}, parts>();
  }

  void run(AlignedDoubles& own_modes, MatrixXd& own_sums) {
    modes = own_modes.data();
    sums = &own_sums;
    if (state.cols() == 1) run_in_parts<1>();
    if (state.cols() == 2) run_in_parts<2>();
  }

  /// A first round, on a copy, shows what enters through the periodic walls over all rounds.
  void find_entering(const AlignedDoubles& sources, AlignedDoubles& copy, MatrixXd& own_sums) {
    const long passages = layout.simplices.passages, first = layout.arriving(0, 0);
    const MatrixXd arrived = own_sums.bottomRows(own_sums.rows() - first);
    copy.assign(sources.begin(), sources.begin() + state.cols() * entering.rows() * layout.simplices.unknowns());
    run(copy, own_sums);
    own_sums.bottomRows(arrived.rows()) = arrived;
    for (long lane = 0; lane < entering.rows(); ++lane) {
      if (batch.pairs[lane] < 0) continue;
      const VectorXd left = passed.row(lane);
      const MatrixXd returned =
          product(batch.returns.at(way)[lane], MatrixXd::Map(left.data(), passages, state.cols()));
      entering.row(lane) = returned.col(0);
      if (state.cols() == 1) continue;
      entering.row(lane).head(passages) -= returned.col(1).tail(passages);
      entering.row(lane).tail(passages) += returned.col(1).head(passages);
    }
  }
};

/// (1 − T)⁻¹, for a T that may have an imaginary part below its real one.
MatrixXd over_all_rounds(const MatrixXd& one_round) {
  const long size = one_round.cols();
  const MatrixXd identity = MatrixXd::Identity(size, size);
  if (one_round.rows() == size) return solve_linear(identity - one_round, identity);
  Eigen::MatrixXcd left(size, size);
  for (long n = 0; n < size; ++n)
    left.col(n) = sparse::joined(identity.col(n) - one_round.col(n).head(size), -one_round.col(n).tail(size));
  const Eigen::MatrixXcd inverse = solve_complex(std::move(left), Eigen::MatrixXcd::Identity(size, size));
  MatrixXd both(2 * size, size);
  both << inverse.real(), inverse.imag();
  return both;
}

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

Sweep::Sweep(const MomentLayout& layout, std::complex<double> s) : layout_(layout), rate_(s) {
  for (Bundle& bundle : bundles_of(layout.gas, layout.simplices)) {
    const int lanes = simd_padded(static_cast<int>(bundle.count));
    if (batches_.empty() || std::ssize(batches_.back().pairs) + lanes > max_bundle) batches_.emplace_back();
    for (int n = 0; n < lanes; ++n)
      batches_.back().pairs.push_back(n < bundle.count ? static_cast<int>(bundle.first + n) : -1);
    batches_.back().bundles.push_back(std::move(bundle));
  }
  for (Batch& batch : batches_) fill_lanes(layout.gas, batch);
  workers_.resize(std::min<std::size_t>(batches_.size(), omp_in_parallel() != 0 ? 1 : omp_get_max_threads()));
  if (layout.simplices.passages > 0) parallel_for(std::ssize(batches_), [&](long n) { find_returns(batches_[n]); });
}

// With T for what one flight takes from passage to passage, that is (1 − T)⁻¹. To leave it to the iteration would take
// as many sweeps as the longest free path has periods.
void Sweep::find_returns(Batch& batch) const {
  const long lanes = std::ssize(batch.pairs), passages = layout_.simplices.passages, parts = sparse::parts_at(rate_);
  const MatrixXd nothing = MatrixXd::Zero(layout_.size(), parts),
                 dark = nothing.topRows(layout_.simplices.wall_corners());
  const Emission no_emission{dark, dark};
  MatrixXd unused = nothing;
  AlignedDoubles modes;
  for (int way = 0; way < 2; ++way) {
    std::vector<MatrixXd>& returns = batch.returns.at(way) = std::vector(lanes, MatrixXd(parts * passages, passages));
    for (long passage = 0; passage < passages; ++passage) {
      Flight flight{layout_, batch, rate_, nothing, no_emission, way, unused};
      flight.entering.col(passage).setOnes();
      modes.assign(parts * lanes * layout_.simplices.unknowns(), 0);
      flight.run(modes, unused);
      for (long lane = 0; lane < lanes; ++lane) returns[lane].col(passage) = flight.passed.row(lane);
    }
    for (long lane = 0; lane < lanes; ++lane)
      returns[lane] = batch.pairs[lane] < 0 ? MatrixXd() : over_all_rounds(returns[lane]);
  }
}

void Sweep::fly(const Batch& batch, const std::array<MatrixXd, 2>& scattered, const MatrixXd& state,
                const Emission& emission, Worker& worker, MatrixXd& result) {
  const int lanes = static_cast<int>(batch.pairs.size()), unknowns = static_cast<int>(layout_.simplices.unknowns()),
            parts = static_cast<int>(state.cols());
  const long each_part = static_cast<long>(lanes) * unknowns;
  const double start = omp_get_wtime();
  for (int parity = 0; parity < 2; ++parity) {
    const int rank = static_cast<int>(batch.bases.at(parity).cols());
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, lanes, parts * unknowns, rank, 1,
                batch.bases.at(parity).data(), lanes, scattered.at(parity).data(), rank, 0,
                worker.modes.at(parity).data(), lanes);
  }
  const double take_off = omp_get_wtime();
  butterfly(worker.modes, parts * each_part);
  for (int way = 0; way < 2; ++way) {
    Flight flight{layout_, batch, rate_, state, emission, way, result};
    if (layout_.simplices.passages > 0) flight.find_entering(worker.modes.at(way), worker.trial, worker.sum);
    flight.run(worker.modes.at(way), worker.sum);
  }
  butterfly(worker.modes, parts * each_part);
  const double landing = omp_get_wtime();
  for (int parity = 0; parity < 2; ++parity)
    for (int part = 0; part < parts; ++part) {
      const int rank = static_cast<int>(batch.bases.at(parity).cols());
      cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, rank, unknowns, lanes, 0.5, batch.bases.at(parity).data(),
                  lanes, &worker.modes.at(parity)[part * each_part], lanes, 1,
                  layout_.moments(worker.sum, parity, part).data(), rank);
    }
#pragma omp atomic
  work.flight_seconds += landing - take_off;
#pragma omp atomic
  work.collision_seconds += omp_get_wtime() - landing + take_off - start;
}

MatrixXd Sweep::operator()(const MatrixXd& state, const Emission& emission, const HeatSources* sources) {
  const long unknowns = layout_.simplices.unknowns();
  std::array<MatrixXd, 2> scattered;
  parallel_for(2, [&](long parity) {
    const SweptModes::Part& part = layout_.gas.parts.at(parity);
    scattered.at(parity) =
        InScatterer{part.kernel, part.inertia}(layout_.moments_in_parts(state, static_cast<int>(parity)), rate_);
  });
  for (long n = 0; n < unknowns && sources != nullptr; ++n)
    scattered[0](layout_.gas.parts[0].place_of(SweptModes::temperature), n) +=
        layout_.gas.parts[0].scales[0] * sources->heating[n];
  if (sources != nullptr && sources->wire_gradient != 0)
    scattered[1].bottomRows<1>().setConstant(layout_.gas.parts[1].scales[SweptModes::wire_flux.column] *
                                             sources->wire_gradient / layout_.gas.specific_heat);

  // A worker always gets the same batches, so that the sums are reproducible.
  MatrixXd result = MatrixXd::Zero(layout_.size(), state.cols());
  parallel_for(std::ssize(workers_), [&](long own) {
    Worker& worker = workers_[own];
    worker.sum.setZero(layout_.summed_size(), state.cols());
    for (AlignedDoubles& modes : worker.modes) modes.resize(max_bundle * unknowns * state.cols());
    for (std::size_t n = own; n < batches_.size(); n += workers_.size())
      fly(batches_[n], scattered, state, emission, worker, result);
  });
  for (const Worker& worker : workers_) result.topRows(worker.sum.rows()) += worker.sum;
  return result;
}

}  // namespace viscoheat
