#include "layer/layer_waves.hpp"

#include <numeric>

#include "algebra/linear_algebra.hpp"
#include "boltzmann/phonon_gas.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXcd;
using Eigen::VectorXcd;

Eigenpairs<Complex, Complex> waves_of(MatrixXcd matrix) {
  if (!matrix.allFinite()) fail_unsound_matrix();
  return complex_eigensystem(std::move(matrix));
}

double largest_entry(const MatrixXcd& matrix) { return std::sqrt(matrix.cwiseAbs2().maxCoeff()); }

enum class FaceState { insulated, cooled, heated };

/// Of the top and the bottom. Where neither is heated, the light is.
std::array<FaceState, 2> face_states(Load load, const LayerShape& shape) {
  using enum FaceState;
  const FaceState lit = shape.absorption_depth ? insulated : heated;
  const std::array<std::array<FaceState, 2>, 7> states = {{{lit, insulated},
                                                           {lit, cooled},
                                                           {insulated, heated},
                                                           {heated, insulated},
                                                           {cooled, insulated},
                                                           {cooled, cooled},
                                                           {cooled, heated}}};
  return states.at(load);
}

/// What one wave does at a face, where it has u and w.
struct WaveAtFace {
  /// `side` is 1 at the top and −1 at the bottom. Fills `excess` from its second entry on, with what the wave carries
  /// away from the face beyond what the face emits.
  WaveAtFace(const Complex* u, const Complex* w, double side, const Eigen::VectorXd& crossing, double specularity,
             Eigen::Ref<VectorXcd> excess)
      : inflow(side * w[0]), temperature(u[0] + inflow) {
    for (long i = 1; i < excess.size(); ++i) excess[i] = (1 - specularity) * u[i] + side * (1 + specularity) * w[i];
    if (crossing.size() == 0 || crossing[0] > 1 - 1e-9) return;
    Complex chosen = 0;  // how much more of what arrives crosses than with one chance for all
    for (long i = 1; i < crossing.size(); ++i) chosen += crossing[i] * (u[i] - side * w[i]);
    temperature += chosen / crossing[0];
    const Complex jump = (2.0 * inflow + chosen / (1 - crossing[0])) / crossing[0];
    for (long i = 1; i < crossing.size(); ++i) excess[i] -= crossing[i] * jump;
  }

  Complex inflow, temperature;  // the flux over the length of a, and θ times it
};

}  // namespace

LayerWaves::LayerWaves(const LayerEquations& equations, const LayerShape& shape, double k, Complex s)
    : equations_(equations), shape_(shape) {
  if (shape.specularity > 0 && !equations.mirrored) fail_without_mirror("faces");
  const long n = equations.size();
  MatrixXcd generator = MatrixXcd::Zero(2 * n, 2 * n);  // (u, w)′ = −generator · (u, w)
  const long beside = equations.mirrored ? n : 0;
  for (long j = 0; j < n; ++j)
    for (long i = 0; i < n; ++i) {
      const Complex flight(0, k * equations.along(i, j));
      generator(i, n + j) = s * equations.identity(i, j) + equations.of_w(i, j);
      generator(n + i, j) = s * equations.identity(i, j) + equations.of_u(i, j);
      generator(i, beside + j) += flight;
      generator(n + i, n - beside + j) += flight;
    }
  if (equations.mirrored)
    find_mirrored_waves(generator.block(n, 0, n, n), generator.block(0, n, n, n));
  else
    find_any_waves(generator);

  driven_ = VectorXcd::Zero(2 * n);
  if (!shape.absorption_depth) return;
  for (long i = 0; i < n; ++i)
    driven_[n + i] = equations.identity(i, 0) / (equations.heat * equations.identity(0, 0) * shape.heated_depth());
  for (long i = 0; i < 2 * n; ++i) generator(i, i) -= 1 / *shape.absorption_depth;
  driven_ = solve_complex(std::move(generator), driven_);
}

// The squares of the decay constants span more digits than a number has. So they are found from 1/(λ² + shift), which
// keeps those of the slow waves, and leaves the rounding to waves that die within a small part of a free path.
void LayerWaves::find_mirrored_waves(const MatrixXcd& on_u, const MatrixXcd& on_w) {
  const long n = on_u.rows();
  const MatrixXcd paths = solve_complex(on_w, MatrixXcd::Identity(n, n));
  const double longest = largest_entry(paths), fastest = largest_entry(on_u),
               stored = std::abs(solve_complex(on_u, MatrixXcd::Identity(n, 1))(0, 0));
  const double slowest = 1 / std::max(longest, std::sqrt(longest * stored)),
               shift = slowest * std::min(1e8 * slowest, fastest);
  const auto [values, u] = waves_of(solve_complex(on_u + shift * paths, paths));
  // Either equation gives w. Each is taken where it does not magnify the errors of u.
  const MatrixXcd of_slow = complex_product(paths, u), of_fast = complex_product(on_u, u);
  decay_.resize(2 * n);
  waves_.resize(2 * n, 2 * n);
  for (long j = 0; j < n; ++j) {
    const Complex decay = decay_[j] = decay_[n + j] = std::sqrt(1.0 / values[j] - shift), length = 1.0 / decay;
    const bool slow = std::norm(decay) < fastest / longest;
    for (long i = 0; i < n; ++i) {
      waves_(i, j) = waves_(i, n + j) = u(i, j);
      waves_(n + i, j) = slow ? decay * of_slow(i, j) : length * of_fast(i, j);
      waves_(n + i, n + j) = -waves_(n + i, j);
    }
  }
}

// The inverse keeps the digits of the slow waves.
void LayerWaves::find_any_waves(const MatrixXcd& generator) {
  const long count = generator.rows();
  const auto system = waves_of(solve_complex(generator, MatrixXcd::Identity(count, count)));
  std::vector<long> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](long a, long b) { return system.values[a].real() > system.values[b].real(); });
  decay_.resize(count);
  waves_.resize(count, count);
  for (long j = 0; j < count; ++j) {
    const Complex decay = (2 * j < count ? 1.0 : -1.0) / system.values[order[j]];
    decay_[j] = {std::abs(decay.real()), decay.imag()};
    waves_.col(j) = system.vectors.col(order[j]);
  }
}

// Each face has a condition for each coordinate. The first gives its flux or its temperature.
LayerWaves::Flow LayerWaves::flow(Load load, std::size_t setting) const {
  const long n = equations_.size(), count = std::isinf(shape_.thickness) ? n : 2 * n;
  const std::array<FaceState, 2> states = face_states(load, shape_);
  const long heated = std::find(states.begin(), states.end(), FaceState::heated) - states.begin();
  MatrixXcd conditions(count, count + 1);  // the last column is for the driven part
  VectorXcd temperatures(count + 1);       // of the face that is heated
  for (long j = 0; j <= count; ++j) {
    const Complex* wave = j < count ? &waves_(0, j) : driven_.data();
    const Complex decay = j < count ? decay_[j] : 1 / shape_.absorption_depth.value_or(INFINITY),
                  far = count > n ? std::exp(-decay * shape_.thickness) : 0;
    const long home = j < n || j == count ? 0 : 1;
    for (long face = 0; face < count / n; ++face) {
      Eigen::Ref<VectorXcd> rows = conditions.col(j).segment(face * n, n);
      const WaveAtFace own(wave, wave + n, face == 0 ? 1 : -1, equations_.crossings[setting].at(face),
                           shape_.specularity, rows);
      rows[0] = states.at(face) == FaceState::cooled ? own.temperature : own.inflow;
      if (face != home) rows *= far;
      if (face == heated) temperatures[j] = face == home ? own.temperature : far * own.temperature;
    }
  }
  const double absorbed = heated == 2 ? 1 : 0;
  MatrixXcd given = -absorbed * conditions.col(count);
  if (absorbed == 0) given(heated * n, 0) = 1 / equations_.heat;
  Flow result{solve_complex(conditions.leftCols(count), given), absorbed, 0};
  if (absorbed > 0) result.impedance = mean_temperature(result);
  for (long j = 0; j < count && absorbed == 0; ++j)
    result.impedance += result.amplitudes[j] * temperatures[j] / equations_.heat;
  return result;
}

Complex LayerWaves::mean_temperature(const Flow& flow) const {
  const long n = equations_.size(), count = flow.amplitudes.size();
  const double beta = 1 / *shape_.absorption_depth, h = shape_.thickness;
  Complex sum = 0;
  for (long j = 0; j <= count; ++j) {
    const Complex* wave = j < count ? &waves_(0, j) : driven_.data();
    const Complex decay = j < count ? decay_[j] : beta;
    Complex energy = 0;
    for (long i = 0; i < n; ++i) energy += equations_.identity(i, 0) * wave[i];
    sum += (j < count ? flow.amplitudes[j] : 1) * energy *
           (count == n            ? 1.0 / (beta + decay)
            : j < n || j == count ? h * mean_exponential((beta + decay) * h)
                                  : h * mean_exponential(beta * h, decay * h));
  }
  return sum / (equations_.heat * equations_.identity(0, 0) * shape_.heated_depth());
}

Ports LayerWaves::ports() const {
  Ports ports;
  for (std::size_t setting = 0; setting < equations_.crossings.size(); ++setting)
    for (const Load load : shape_.loads())
      if (!std::isfinite(std::norm(ports.emplace_back(flow(load, setting).impedance)))) fail_unsound_matrix();
  return ports;
}

MatrixXcd LayerWaves::at(const Flow& flow, double depth) const {
  const long n = equations_.size();
  MatrixXcd sizes = MatrixXcd::Zero(2 * n, 2);
  for (long j = 0; j < flow.amplitudes.size(); ++j) {
    sizes(j, 0) = flow.amplitudes[j] * std::exp(-decay_[j] * (j < n ? depth : shape_.thickness - depth));
    sizes(j, 1) = (j < n ? -1.0 : 1.0) * decay_[j] * sizes(j, 0);
  }
  MatrixXcd field = complex_product(waves_, sizes);
  const double beta = 1 / shape_.absorption_depth.value_or(INFINITY), light = flow.absorbed * std::exp(-beta * depth);
  for (long i = 0; i < 2 * n; ++i) {
    field(i, 0) += light * driven_[i];
    field(i, 1) -= beta * light * driven_[i];
  }
  return field;
}

}  // namespace viscoheat
