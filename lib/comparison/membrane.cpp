#include "comparison/membrane.hpp"

#include "stack/prediction.hpp"

namespace viscoheat {

MembraneGrating membrane_grating(const Relaxons& relaxons, std::size_t row, const Matrix3& axes,
                                 const Comparison& request, double period, std::vector<double> times) {
  times.push_back(0);
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  Stack stack{.temperature = relaxons.spectra[row].temperature,
              .layers = {{.name = "membrane", .thickness = *request.thickness}},
              .absorption_depth = INFINITY,
              .crystal = 0,
              .grain_size = request.grain_size,
              .pump = {.period = period},
              .timing = {Timing::Kind::pulse, times}};
  stack.axes << axes.row(0), -axes.row(2), axes.row(1);
  check_limits(stack);
  Reporter silent;
  Prediction prediction(stack, &relaxons, request.tolerance, silent);
  const Signal signal = prediction.signal(prediction.stack());
  // The error of a pulse is largest at its start.
  MembraneGrating result{{}, prediction.errors(prediction.stack(), signal).front()};
  for (std::size_t n = 0; n < times.size(); ++n) result.signal[times[n]] = signal[n].real() / signal[0].real();
  return result;
}

}  // namespace viscoheat
