#include "transport/plane_wave.hpp"

#include "algebra/linear_algebra.hpp"
#include "core/constants.hpp"

namespace viscoheat {

double Grating::signal(double time) const {
  double sum = 0;
  for (int n = 0; n < 4; ++n) sum += (weights[n] * std::exp(-time * rates[n])).real();
  return sum;
}

std::complex<double> Grating::leading_root() const {
  Eigen::Vector4d sizes = weights.cwiseAbs();
  long first = 0, second = 0;
  sizes.maxCoeff(&first);
  sizes[first] = -1;
  sizes.maxCoeff(&second);
  const std::complex<double> root =
      rates[sizes[second] > 0 && rates[second].real() < rates[first].real() ? second : first];
  return {root.real(), std::abs(root.imag())};
}

int PlaneWaves::axes_for(const Medium& medium, const Vector3& direction) {
  int dimension = direction.z() != 0 ? 3 : direction.y() != 0 ? 2 : 1;
  while (dimension < 3 && !medium.missing(dimension + 1)) ++dimension;
  return dimension;
}

PlaneWaves::PlaneWaves(const Medium& whole, const Vector3& direction, Conduction conduction) {
  const Vector3 n = direction.normalized();
  const int dimension = axes_for(whole, n);
  const Medium medium = with_conduction(whole.restricted(dimension), dimension, conduction);

  Matrix3 inertia = medium.inertia;
  for (int axis = dimension; axis < 3; ++axis) inertia(axis, axis) = inertia(0, 0);
  const Matrix3 scale = symmetric_power(inertia, -0.5);
  diffusivity_ = n.dot(medium.conductivity * n) / medium.specific_heat;
  coupling_ = scale * medium.coupling * n / std::sqrt(medium.temperature * medium.specific_heat);
  viscosity_ = scale * medium.viscosity.along(n) * scale;
  friction_ = scale * medium.friction * scale;
  // The D for which C W²/D is the drift's conductivity along n.
  effective_friction_ = medium.friction.isZero(0) ? 0
                                                  : medium.specific_heat * coupling_.squaredNorm() /
                                                        n.dot(medium.drift_conductivity(dimension) * n);
}

// With u a quarter period behind T, the amplitudes obey d/dt = −matrix.
Grating PlaneWaves::grating_at(double k) const {
  Eigen::MatrixXd matrix(4, 4);
  matrix(0, 0) = diffusivity_ * k * k;
  for (int i = 0; i < 3; ++i) {
    matrix(0, 1 + i) = -k * coupling_[i];
    matrix(1 + i, 0) = k * coupling_[i];
    for (int j = 0; j < 3; ++j) matrix(1 + i, 1 + j) = viscosity_(i, j) * k * k + friction_(i, j);
  }
  const auto [rates, vectors] = general_eigensystem(matrix);
  const Eigen::MatrixXcd at_rest = solve_complex(vectors, Eigen::MatrixXcd::Identity(4, 1));
  Grating grating{rates, {}};
  for (int n = 0; n < 4; ++n) grating.weights[n] = vectors(0, n) * at_rest(n, 0);
  return grating;
}

// At critical damping two roots meet, and their weights have no finite value. Next to it the signal is the same.
Grating PlaneWaves::grating(double period) const {
  const Grating exact = grating_at(2 * pi / period);
  return exact.weights.norm() < 1e6 ? exact : grating_at(2 * pi / period * (1 + 1e-9));
}

double PlaneWaves::relaxation_time() const {
  const double d = effective_friction_, w2 = coupling_.squaredNorm();
  return w2 / (diffusivity_ * d * d + d * w2);
}

double PlaneWaves::velocity() const {
  return (diffusivity_ * effective_friction_ + coupling_.squaredNorm()) / coupling_.norm();
}

std::pair<double, double> PlaneWaves::window() const {
  constexpr double lowest = -10, highest = 0, step = 0.01;  // decades of a metre
  const auto oscillates = [&](double decade) {
    const std::complex<double> root = grating(std::pow(10, decade)).leading_root();
    return root.imag() > 1e-7 * root.real();
  };
  const auto edge = [&](double inside, double outside) {
    for (int halving = 0; halving < 30; ++halving)
      (oscillates((inside + outside) / 2) ? inside : outside) = (inside + outside) / 2;
    return std::pow(10, inside);
  };
  double first = not_given, last = not_given;
  for (int n = 0; lowest + n * step <= highest; ++n)
    if (oscillates(lowest + n * step)) {
      last = lowest + n * step;
      first = std::fmin(first, last);
    }
  return std::isnan(first) ? std::pair(first, last) : std::pair(edge(first, first - step), edge(last, last + step));
}

}  // namespace viscoheat
