#include "comparison/gratings.hpp"

#include "algebra/spacing.hpp"
#include "boltzmann/samples/slab.hpp"
#include "comparison/first_dip.hpp"
#include "stack/prediction.hpp"

namespace viscoheat {
namespace {

constexpr double decay_times = 15;  // a signal is followed for this many times 1/GratingPace::rate

/// In a membrane, the conductivity along it sets the pace.
GratingPace pace_of(const Comparison& request, const Relaxons& relaxons, std::size_t row, const Matrix3& axes) {
  const Spectrum& spectrum = relaxons.spectra[row];
  double along = rotated(conductivity(spectrum), axes)(0, 0);
  if (request.thickness)
    along = Slab::ribbon(phonon_gas(relaxons, row, axes, 2, request.grain_size), request.face_specularity, 0.1)
                .solve(*request.thickness)
                .flow.conductivity;
  return {relaxons.phonons, spectrum.temperature, axes.row(0), along};
}

}  // namespace

Gratings::Gratings(const Comparison& request, const Relaxons& relaxons, std::size_t row, const Matrix3& axes)
    : request_(request), relaxons_(relaxons), row_(row), axes_(axes), pace_(pace_of(request, relaxons, row, axes)) {
  if (!request.thickness) gas_ = phonon_gas(relaxons, row, axes, 1, request.grain_size);
}

GratingSignal Gratings::solve(double period, const std::vector<double>& times) const {
  const std::vector<double> own_times = evenly_until(decay_times / pace_.rate(period), even_grating_times);
  std::vector<double> judged = own_times;
  judged.insert(judged.end(), times.begin(), times.end());
  if (gas_) {
    const ExactGrating exact = exact_grating(*gas_, pace_, period, judged, request_.tolerance);
    return {exact.signal, first_dip(exact.signal, own_times), exact.error};
  }
  const auto exact = in_membrane(period, judged);
  const auto signal = [amplitudes = exact.first](double time) { return amplitudes.at(time); };
  return {signal, first_dip(signal, own_times), exact.second};
}

// A free membrane is a stack of one layer, which the pulse heats evenly.
std::pair<std::map<double, double>, ErrorBudget> Gratings::in_membrane(double period, std::vector<double> times) const {
  times.push_back(0);
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  Stack stack{.temperature = relaxons_.spectra[row_].temperature,
              .layers = {{.name = "membrane", .thickness = *request_.thickness}},
              .absorption_depth = INFINITY,
              .crystal = 0,
              .grain_size = request_.grain_size,
              .face_specularity = request_.face_specularity,
              .pump = {.period = period},
              .timing = {Timing::Kind::pulse, times}};
  stack.axes << axes_.row(0), -axes_.row(2), axes_.row(1);
  check_limits(stack);
  Reporter silent;
  Prediction prediction(stack, &relaxons_, request_.tolerance, silent);
  const Signal signal = prediction.signal(prediction.stack());
  std::map<double, double> amplitudes;
  for (std::size_t n = 0; n < times.size(); ++n) amplitudes[times[n]] = signal[n].real() / signal[0].real();
  return {amplitudes, prediction.errors(prediction.stack(), signal).front()};  // a pulse's is largest at its start
}

std::vector<double> covering_times(const Comparison& request, const Relaxons& relaxons, const Matrix3& axes) {
  double slowest = INFINITY, fastest = 0;
  for (const double temperature : request.temperatures) {
    const GratingPace pace = pace_of(request, relaxons, temperature_row(relaxons, temperature), axes);
    slowest = std::min(slowest, pace.rate(request.sizes.back()));
    fastest = std::max(fastest, pace.rate(request.sizes.front()));
  }
  return resolving_until(0.05 / fastest, 0.2 / fastest, decay_times / slowest, even_grating_times);
}

}  // namespace viscoheat
