#include "vhe/runs.hpp"

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"
#include "core/worse.hpp"
#include "sparse/time_stepper.hpp"

namespace viscoheat {

Run steady_run(const Problem& problem) {
  sparse::State state = steady_state(problem.system());
  const Eigen::VectorXd inflows = problem.inflows(state, 0);
  if (problem.floating()) {
    const double net = problem.system().load(0).sum();
    if (std::abs(net) > 1e-6 * inflows.cwiseAbs().sum())
      fail("heat is fed into a periodic device that has no fixed temperature, so it has no steady state");
    const Eigen::VectorXd volumes = node_volumes(problem.space());
    auto heat = fem::field_of(state.values, heat_field, problem.fields());
    heat.array() -= heat.dot(volumes) / volumes.sum();
  }
  // The currents balance only as far as an iteration has converged.
  const double imbalance = state.error > 0 ? std::abs(inflows.sum()) / (1e-300 + inflows.cwiseAbs().sum() / 2) : 0;
  return {.values = state.values, .inflows = inflows, .error = worse(state.error, imbalance)};
}

Run frequency_run(const Problem& problem, const std::vector<double>& frequencies, Reporter& reporter) {
  const sparse::System& system = problem.system();
  const auto count = static_cast<long>(frequencies.size());
  std::vector<std::array<sparse::State, 2>> responses(count);
  const sparse::HarmonicSolver solver(system);
  parallel_for(count, [&](long n) {
    responses[n] = solver.response(2 * pi * frequencies[n]);
    reporter.progress("frequencies", static_cast<double>(n) / static_cast<double>(count));
  });
  reporter.progress("frequencies", 1);
  Run run{Eigen::MatrixXd(system.stiffness.rows(), 2 * count),
          Eigen::MatrixXd(problem.inflows(responses[0][0], 0).size(), 2 * count)};
  for (long column = 0; column < 2 * count; ++column) {
    const sparse::State& state = responses[column / 2].at(column % 2);
    run.values.col(column) = state.values;
    run.inflows.col(column) = problem.inflows(state, 0, column % 2 == 0);
  }
  return run;
}

Run transient_run(const Problem& problem, const Device& device, const std::vector<TimeProfile>& profiles,
                  double tolerance, const std::vector<double>& amplitudes, Reporter& reporter) {
  const Transient& transient = device.transient.value();
  const std::vector<double>& times = transient.times;
  const fem::Space& space = problem.space();
  // The steps start from the nearest field with the right energy, which matters where the formula jumps.
  const Drive initial(transient.initial_temperature, device, {}, device.temperature);
  Eigen::VectorXd start = Eigen::VectorXd::Zero(problem.system().stiffness.rows());
  fem::field_of(start, heat_field, problem.fields()) = field_with_moments(space, HeatLoad(space, initial).at(0));
  const auto smooth = [&](double time, double length) {
    constexpr double rough_tolerance = 1e-2;
    return std::all_of(profiles.begin(), profiles.end(), [&](const TimeProfile& profile) {
      return profile.smooth_over(time, length, amplitudes.empty() ? rough_tolerance : tolerance / 4);
    });
  };
  const sparse::System& system = problem.system();
  sparse::TimeStepper stepper(system, start, smooth);

  Eigen::VectorXd delivered = 0 * problem.inflows(stepper.state(), 0);
  Run run{Eigen::MatrixXd(start.size(), times.size()), Eigen::MatrixXd(delivered.size(), times.size()),
          Eigen::MatrixXd(delivered.size(), times.size()), Eigen::RowVectorXd(times.size())};
  Eigen::VectorXd one_kelvin = Eigen::VectorXd::Zero(start.size());
  fem::field_of(one_kelvin, heat_field, problem.fields()).setOnes();
  const Eigen::VectorXd capacities = system.mass * one_kelvin;  // negative, as the equation for energy is
  std::vector<double> norms(times.size()), errors(times.size());
  for (long n = 0; n < std::ssize(times); ++n) {
    if (times[n] > 0)
      errors[n] =
          stepper.advance(times[n], amplitudes.empty() || amplitudes[n] == 0 ? INFINITY : tolerance * amplitudes[n],
                          [&](double time, double weight, const sparse::State& stage) {
                            delivered += weight * problem.inflows(stage, time);
                            run.error = worse(run.error, stage.error);
                          });
    const Eigen::VectorXd& values = stepper.state().values;
    run.values.col(n) = values;
    run.inflows.col(n) = problem.inflows(stepper.state(), sparse::just_before(times[n]));
    run.delivered.col(n) = delivered;
    run.stored[n] = -capacities.dot(values) - (system.excess ? system.excess->content(values).sum() : 0);
    norms[n] = stepper.norm(values);
    reporter.progress("time steps", static_cast<double>(n + 1) / static_cast<double>(times.size()));
  }
  for (long node = 0; node < space.size() && times[0] == 0; ++node)
    run.values(node * problem.fields() + heat_field, 0) = initial(space.positions()[node], 0);
  run.amplitudes = transient.largest_in_sight(norms);
  for (std::size_t n = 0; n < times.size(); ++n)
    if (run.amplitudes[n] > 0) run.error = worse(run.error, errors[n] / run.amplitudes[n]);
  return run;
}

}  // namespace viscoheat
