#include "device/runs.hpp"

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"
#include "fem/time_stepper.hpp"

namespace viscoheat {

Run steady_run(const Problem& problem) {
  fem::State state = steady_state(problem.system());
  const Eigen::VectorXd inflows = problem.inflows(state, 0);
  if (problem.floating()) {
    const double net = problem.system().load(0).sum();
    if (std::abs(net) > 1e-6 * inflows.cwiseAbs().sum())
      fail("heat is fed into a periodic device that has no fixed temperature, so it has no steady state");
    const Eigen::VectorXd volumes = node_volumes(problem.space());
    auto heat = fem::field_of(state.values, heat_field, problem.fields());
    heat.array() -= heat.dot(volumes) / volumes.sum();
  }
  return {state.values, inflows};
}

Run frequency_run(const Problem& problem, const std::vector<double>& frequencies, Reporter& reporter) {
  const fem::LinearSystem& system = problem.system();
  const auto count = static_cast<long>(frequencies.size());
  std::vector<std::array<fem::State, 2>> responses(count);
  const fem::HarmonicSolver solver(system);
  parallel_for(count, [&](long n) {
    responses[n] = solver.response(2 * pi * frequencies[n]);
    reporter.progress("frequencies", static_cast<double>(n) / static_cast<double>(count));
  });
  reporter.progress("frequencies", 1);
  Run run{Eigen::MatrixXd(system.stiffness.rows(), 2 * count),
          Eigen::MatrixXd(problem.inflows(responses[0][0], 0).size(), 2 * count)};
  for (long column = 0; column < 2 * count; ++column) {
    const fem::State& state = responses[column / 2].at(column % 2);
    run.values.col(column) = state.values;
    run.inflows.col(column) = problem.inflows(state, 0, column % 2 == 0);
  }
  return run;
}

std::vector<double> output_times(const Transient& transient) {
  std::vector<double> times(transient.outputs);
  for (int n = 0; n < transient.outputs; ++n) times[n] = transient.end * n / (transient.outputs - 1);
  return times;
}

Run transient_run(const Problem& problem, const Device& device, double tolerance, std::optional<double> amplitude,
                  Reporter& reporter) {
  const Transient& transient = device.transient.value();
  const std::vector<double> times = output_times(transient);
  Eigen::VectorXd start = Eigen::VectorXd::Zero(problem.system().stiffness.rows());
  for (long node = 0; node < problem.space().size(); ++node)
    start[node * problem.fields() + heat_field] =
        transient.initial_temperature(problem.space().positions()[node], 0) - device.temperature;
  fem::TimeStepper stepper(problem.system(), start, times[1], amplitude > 0.0 ? tolerance * *amplitude : INFINITY);

  Eigen::VectorXd delivered = 0 * problem.inflows(stepper.state(), 0);
  Run run{Eigen::MatrixXd(start.size(), times.size()), Eigen::MatrixXd(delivered.size(), times.size()),
          Eigen::MatrixXd(delivered.size(), times.size())};
  for (long n = 0; n < transient.outputs; ++n) {
    if (n > 0)
      stepper.advance([&](double time, double weight, const fem::State& stage) {
        delivered += weight * problem.inflows(stage, time);
      });
    run.values.col(n) = stepper.state().values;
    run.inflows.col(n) = problem.inflows(stepper.state(), times[n]);
    run.delivered.col(n) = delivered;
    run.amplitude = std::max(run.amplitude, stepper.norm(stepper.state().values));
    reporter.progress("time steps", times[n] / transient.end);
  }
  run.time_error = run.amplitude > 0 ? stepper.largest_error() / run.amplitude : 0;
  return run;
}

}  // namespace viscoheat
