#include "boltzmann/device/sweep.hpp"

#include <omp.h>

#include "algebra/small_product.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"
#include "sparse/shifted_solver.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

/// The unknowns of one matrix product. Its lanes then stay in the processor's cache, on their way to the flights.
constexpr long unknowns_at_once = 64;

long lanes_in(const std::vector<Family>& families) {
  long lanes = 0;
  for (const Family& family : families) lanes += std::ssize(family) * family.front().lanes();
  return lanes;
}

void fill_bases(const SweptModes& gas, SweepPlan::Batch& batch) {
  for (int parity = 0; parity < 2; ++parity) {
    const MatrixXd& whole = gas.parts.at(parity).basis;
    const long lanes = batch.lanes = lanes_in(batch.families), padded = simd_padded(static_cast<int>(whole.cols()));
    AlignedDoubles &by_moment = batch.by_moment.at(parity), &by_lane = batch.by_lane.at(parity);
    by_moment.resize(lanes * whole.cols());
    by_lane.resize(lanes * padded);
    for (long row = 0; const Family& family : batch.families)
      for (const Bundle& bundle : family)
        for (long lane = 0; lane < bundle.lanes(); ++lane, ++row)
          for (long moment = 0; moment < whole.cols(); ++moment) {
            by_moment[moment * lanes + row] = bundle.shares.at(parity)[lane] * whole(bundle.pairs[lane], moment);
            by_lane[row * padded + moment] = by_moment[moment * lanes + row] / 2;
          }
  }
}

/// Between the even and the odd part of a batch, e and o, and its flights, e ± o, for one part of some unknowns.
/// The way back lacks a factor of two.
template <bool to_flights>
void exchange(std::array<AlignedDoubles, 2>& by_parity, long lanes, const std::vector<Flight>& flights, long first,
              long count, int part) {
  with_widest_simd([&]<typename S>(S) {
    for (long n = 0, start = 0; n < std::ssize(flights); start += flights[n].bundle.lanes(), n += 2) {
      const long width = flights[n].bundle.lanes(), stride = width * flights[n].parts;
      double *even = &by_parity[0][start], *odd = &by_parity[1][start], *forward = flights[n].at(first, part),
             *backward = flights[n + 1].at(first, part);
      for (long k = 0; k < count; ++k, even += lanes, odd += lanes, forward += stride, backward += stride)
        for (long lane = 0; lane < width; lane += S::width) {
          const auto x = S::load((to_flights ? even : forward) + lane),
                     y = S::load((to_flights ? odd : backward) + lane);
          S::store((to_flights ? forward : even) + lane, x + y);
          S::store((to_flights ? backward : odd) + lane, x - y);
        }
    }
  });
}

}  // namespace

SweepPlan::SweepPlan(const MomentLayout& layout) : layout(layout) {
  const std::vector<MirrorImage> images = mirror_group(layout.mirrors, layout.gas.size(), layout.simplices.dimension);
  circuits = circuits_of(layout.simplices, images);
  for (Family& family : families_of(layout.gas, layout.simplices, images)) {
    if (batches.empty() ||
        lanes_in(batches.back().families) + std::ssize(family) * family.front().lanes() > batch_lanes)
      batches.emplace_back();
    batches.back().families.push_back(std::move(family));
  }
  for (Batch& batch : batches) fill_bases(layout.gas, batch);
}

Sweep::Sweep(const SweepPlan& plan, std::complex<double> s) : plan_(plan), rate_(s), parts_(sparse::parts_at(s)) {
  double each_direction = 1;  // bytes
  for (const SweepPlan::Batch& batch : plan.batches)
    for (const Family& family : batch.families)
      for (const Circuit& circuit : plan.circuits)
        each_direction += 16.0 * parts_ * circuit.late_slots * static_cast<double>(family.front().lanes());
  const LaneKrylov fresh(std::lround(memory_for_circuits / each_direction), parts_ == 2);
  for (const SweepPlan::Batch& batch : plan.batches)
    solvers_.emplace_back(batch.families.size() * plan.circuits.size(), fresh);
  workers_.resize(std::min<std::size_t>(plan.batches.size(), omp_in_parallel() != 0 ? 1 : omp_get_max_threads()));
}

std::vector<Flight> Sweep::flights_of(const SweepPlan::Batch& batch, Worker& worker) const {
  const long places = Flight::places(plan_.layout.simplices, parts_);
  worker.modes.resize(std::max<std::size_t>(worker.modes.size(), 2 * places * batch.lanes));
  std::vector<Flight> flights;
  for (double* values = worker.modes.data(); const Family& family : batch.families)
    for (const Bundle& bundle : family)
      for (const double sign : {1.0, -1.0})
        flights.push_back(
            {plan_.layout, bundle, sign, parts_, std::exchange(values, values + places * bundle.lanes())});
  return flights;
}

void Sweep::scatter(const SweepPlan::Batch& batch, const std::vector<Flight>& flights) const {
  const long unknowns = plan_.layout.simplices.unknowns(), lanes = batch.lanes;
  std::array<AlignedDoubles, 2> by_parity;
  by_parity.fill(AlignedDoubles(lanes * unknowns_at_once));
  for (long first = 0; first < unknowns; first += unknowns_at_once)
    for (int part = 0; part < parts_; ++part) {
      const long count = std::min(unknowns_at_once, unknowns - first);
      for (int parity = 0; parity < 2; ++parity) {
        const MatrixXd& scattered = scattered_.at(parity);
        small_product({static_cast<int>(count), static_cast<int>(scattered.rows()), static_cast<int>(lanes)},
                      &scattered(0, part * unknowns + first), batch.by_moment.at(parity).data(),
                      by_parity.at(parity).data());
      }
      exchange<true>(by_parity, lanes, flights, first, count, part);
    }
}

void Sweep::gather(const SweepPlan::Batch& batch, const std::vector<Flight>& flights, MatrixXd& sum) const {
  AlignedDoubles gathered;
  const long unknowns = plan_.layout.simplices.unknowns(), lanes = batch.lanes;
  std::array<AlignedDoubles, 2> by_parity;
  by_parity.fill(AlignedDoubles(lanes * unknowns_at_once));
  for (long first = 0; first < unknowns; first += unknowns_at_once)
    for (int part = 0; part < parts_; ++part) {
      const long count = std::min(unknowns_at_once, unknowns - first);
      exchange<false>(by_parity, lanes, flights, first, count, part);
      for (int parity = 0; parity < 2; ++parity) {
        auto moments = plan_.layout.moments(sum, parity, part).middleCols(first, count);
        const int padded = simd_padded(static_cast<int>(moments.rows()));
        gathered.resize(std::max<std::size_t>(gathered.size(), padded * count));
        small_product({static_cast<int>(count), static_cast<int>(lanes), padded}, by_parity.at(parity).data(),
                      batch.by_lane.at(parity).data(), gathered.data());
        moments += MatrixXd::Map(gathered.data(), padded, count).topRows(moments.rows());
      }
    }
}

// What a circuit loses acts as a source at every collision, and diffusion makes (size / free path)² of those.
Eigen::VectorXd Sweep::tolerances_of(const Bundle& bundle) const {
  const Simplices& simplices = plan_.layout.simplices;
  Eigen::VectorXd tolerances(bundle.lanes());
  for (long lane = 0; lane < bundle.lanes(); ++lane) {
    const double path = plan_.layout.gas.velocity.row(bundle.pairs[lane]).norm() / std::abs(bundle.rates[lane] + rate_),
                 spread = std::max(std::pow(path / simplices.extent, 2), rate_.real() / bundle.rates[lane]);
    tolerances[lane] = std::max(tolerance * std::min(spread, 1.0), 1e-14);
  }
  return tolerances;
}

void Sweep::go_round(const Circuit& circuit, const Flight* flights, LaneKrylov& solver, Worker& worker) const {
  const long lanes = flights->bundle.lanes(), size = lanes * Flight::places(plan_.layout.simplices, parts_);
  // `start` gives the flight of a leg, with its sources and what its walls emit.
  const auto round = [&](const MatrixXd& earlier, const auto& start) {
    MatrixXd passed = MatrixXd::Zero(lanes, static_cast<long>(parts_) * circuit.slots);
    for (const Circuit::Leg& leg : circuit.legs) {
      const Flight flight = start(flights[2 * leg.image + (leg.sign > 0 ? 0 : 1)]);
      leg.let_in(flight, earlier, passed);
      flight.fly(rate_);
      leg.let_out(flight, passed);
    }
    return MatrixXd(passed.leftCols(earlier.cols()));
  };
  const auto trial_round = [&](const MatrixXd& earlier, bool driven) {
    return round(earlier, [&](Flight flight) {
      driven ? worker.trial.assign(flight.values, flight.values + size) : worker.trial.assign(size, 0);
      flight.values = worker.trial.data();
      return flight;
    });
  };
  std::optional<MatrixXd> earlier = MatrixXd::Zero(lanes, static_cast<long>(parts_) * circuit.late_slots);
  if (circuit.late_slots > 0)
    earlier =
        solver.solve([&](const MatrixXd& entering) -> MatrixXd { return entering - trial_round(entering, false); },
                     trial_round(*earlier, true), tolerances_of(flights->bundle));
  if (!earlier)
    fail("some modes go between the mirrors or the periodic walls too often to be followed: give a grain size");
  round(*earlier, std::identity());
}

MatrixXd Sweep::operator()(const MatrixXd& state, const Emission& emission, const HeatSources* sources) {
  const MomentLayout& layout = plan_.layout;
  parallel_for(2, [&](long parity) {
    const SweptModes::Part& part = layout.gas.parts.at(parity);
    scattered_.at(parity) =
        InScatterer{part.kernel, part.inertia}(layout.moments_in_parts(state, static_cast<int>(parity)), rate_);
  });
  for (long n = 0; n < layout.simplices.unknowns() && sources != nullptr; ++n)
    scattered_[0](layout.gas.parts[0].place_of(SweptModes::temperature), n) +=
        layout.gas.parts[0].scales[0] * sources->heating[n];
  if (sources != nullptr && sources->wire_gradient != 0)
    scattered_[1].bottomRows<1>().setConstant(layout.gas.parts[1].scales[SweptModes::wire_flux.column] *
                                              sources->wire_gradient / layout.gas.specific_heat);

  // A worker always gets the same batches, so that the sums are reproducible.
  parallel_for(std::ssize(workers_), [&](long own) {
    Worker& worker = workers_[own];
    worker.sum.setZero(layout.size(), parts_);
    for (std::size_t n = own; n < plan_.batches.size(); n += workers_.size()) {
      const SweepPlan::Batch& batch = plan_.batches[n];
      const double start = omp_get_wtime();
      const std::vector<Flight> flights = flights_of(batch, worker);
      scatter(batch, flights);
      const double take_off = omp_get_wtime();
      const std::size_t each_family = flights.size() / batch.families.size();
      for (std::size_t first = 0, solver = 0; first < flights.size(); first += each_family) {
        for (std::size_t k = first; k < first + each_family; ++k) flights[k].emit(emission);
        for (const Circuit& circuit : plan_.circuits) go_round(circuit, &flights[first], solvers_[n][solver++], worker);
        for (std::size_t k = first; k < first + each_family; ++k) flights[k].absorb(worker.sum);
      }
      const double landing = omp_get_wtime();
      gather(batch, flights, worker.sum);
#pragma omp atomic
      work.flight_seconds += landing - take_off;
#pragma omp atomic
      work.collision_seconds += omp_get_wtime() - landing + take_off - start;
    }
  });
  MatrixXd result = std::move(workers_.front().sum);
  for (std::size_t n = 1; n < workers_.size(); ++n) result += workers_[n].sum;
  return result;
}

}  // namespace viscoheat
