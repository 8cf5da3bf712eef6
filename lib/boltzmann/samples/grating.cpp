#include "boltzmann/samples/grating.hpp"

#include "algebra/linear_algebra.hpp"
#include "boltzmann/subspace.hpp"
#include "core/worse.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int max_krylov_steps = 160;

/// Solves (shift + the generator) x = right, exactly, by Woodbury's identity. Vectors are e above o.
class ShiftedInverse {
 public:
  ShiftedInverse(const PhononGas& gas, const VectorXd& streaming, double shift)
      : gas_(gas), along_(gas.size()), across_(gas.size()) {
    for (long n = 0; n < gas.size(); ++n) {
      const double rate = shift + gas.rates[n], norm = rate * rate + streaming[n] * streaming[n];
      along_[n] = rate / norm;
      across_[n] = streaming[n] / norm;
    }
    const long even = gas.even.basis.cols(), odd = gas.odd.basis.cols();
    MatrixXd gram(even + odd, even + odd), kernel = MatrixXd::Zero(even + odd, even + odd);
    const MatrixXd mixed = overlaps(gas.odd.basis, across_, gas.even.basis);
    gram.block(0, 0, even, even) = overlaps(gas.even.basis, along_, gas.even.basis);
    gram.block(even, even, odd, odd) = overlaps(gas.odd.basis, along_, gas.odd.basis);
    gram.block(even, 0, odd, even) = mixed;
    gram.block(0, even, even, odd) = MatrixXd(-mixed.transpose());
    kernel.block(0, 0, even, even) = gas.even.kernel;
    kernel.block(even, even, odd, odd) = gas.odd.kernel;
    kernel_ = repeated_scattering(kernel, gram);
  }

  VectorXd operator()(VectorXd right) const {
    const long size = gas_.size(), even = gas_.even.basis.cols(), odd = gas_.odd.basis.cols();
    const VectorXd free = without_scattering(right);
    VectorXd moments(even + odd);
    moments.head(even) = overlaps(gas_.even.basis, free.head(size));
    moments.tail(odd) = overlaps(gas_.odd.basis, free.tail(size));
    const VectorXd scattered = product(kernel_, moments);
    right.head(size) += product(gas_.even.basis, scattered.head(even));
    right.tail(size) += product(gas_.odd.basis, scattered.tail(odd));
    return without_scattering(right);
  }

 private:
  VectorXd without_scattering(VectorXd vector) const {
    for (long n = 0, size = gas_.size(); n < size; ++n) {
      const double even = vector[n], odd = vector[size + n];
      vector[n] = along_[n] * even - across_[n] * odd;
      vector[size + n] = across_[n] * even + along_[n] * odd;
    }
    return vector;
  }

  const PhononGas& gas_;
  VectorXd along_, across_;  // the real and imaginary part of 1/(shift + Γ − i k v)
  MatrixXd kernel_;
};

/// The signal on some even distributions, of which the first is θ⁰, and some odd ones. `coupling` is k v between them.
ExponentialSum projected_signal(const PhononGas& gas, const Subspace& evens, const Subspace& odds,
                                const MatrixXd& coupling, double rank_share) {
  const long even = evens.size(), odd = odds.size();
  MatrixXd generator(even + odd, even + odd);
  generator.block(0, 0, even, even) = evens.collisions(false, gas.even.leading_kernel(rank_share));
  for (long n = 0; n < even; ++n) generator(0, n) = generator(n, 0) = 0;  // energy is conserved beyond rounding
  generator.block(even, even, odd, odd) = odds.collisions(true, gas.odd.leading_kernel(rank_share));
  generator.block(0, even, even, odd) = coupling;
  generator.block(even, 0, odd, even) = MatrixXd(-coupling.transpose());

  const auto [values, vectors] = general_eigensystem(generator);
  Eigen::MatrixXcd start = Eigen::MatrixXcd::Zero(even + odd, 1);
  start(0, 0) = 1;
  start = solve_complex(vectors, start);
  ExponentialSum sum;
  for (long n = 0; n < values.size(); ++n) {
    sum.rates.emplace_back(std::max(values[n].real(), 0.0), values[n].imag());
    sum.weights.push_back(vectors(0, n) * start(n, 0));
  }
  return sum;
}

double largest_difference(const ExponentialSum& a, const ExponentialSum& b, const std::vector<double>& times) {
  double largest = 0;
  for (const double time : times) largest = worse(largest, std::abs(a(time) - b(time)));
  return largest;
}

}  // namespace

double ExponentialSum::operator()(double time) const {
  double sum = 0;
  for (std::size_t n = 0; n < rates.size(); ++n)
    if (!(rates[n].real() * time > 40)) sum += (weights[n] * std::exp(-time * rates[n])).real();
  return sum;
}

GratingPace::GratingPace(const Phonons& phonons, double temperature, const Vector3& direction, double conductivity) {
  const double capacity = specific_heat(phonons, temperature);
  const Matrix3 squares = tensor_sum(phonons, temperature, [](const ThermalMode& mode) -> Matrix3 {
    return mode.a * mode.a * mode.velocity() * mode.velocity().transpose();
  });
  diffusivity_ = conductivity / capacity;
  speed_ = std::sqrt(direction.dot(squares * direction) / capacity);
}

double GratingPace::rate(double period) const {
  const double k = 2 * pi / period;
  return 1 / (1 / (diffusivity_ * k * k) + 1 / (k * speed_));
}

ExactGrating exact_grating(const PhononGas& gas, const GratingPace& pace, double period,
                           const std::vector<double>& times, double tolerance) {
  const long size = gas.size();
  const VectorXd streaming = 2 * pi / period * gas.velocity.col(0);
  const double rate = pace.rate(period);
  std::vector<ShiftedInverse> inverses;
  for (const double multiple : {0.1, 0.5, 2.0, 12.0}) inverses.emplace_back(gas, streaming, multiple * rate);

  // With the heat flux in the space, the signal is right at the shortest times too.
  Subspace even(gas.rates, &gas.even.basis, nullptr), odd(gas.rates, nullptr, &gas.odd.basis);
  even.extend(gas.heat);
  odd.extend(streaming.cwiseProduct(gas.heat));
  MatrixXd krylov = MatrixXd::Zero(2 * size, 1);
  krylov.col(0).head(size) = even.columns();

  std::vector<ExponentialSum> earlier;
  for (int step = 1, last_check = 0, next_check = 4;; ++step) {
    const bool grew = extend_orthonormal(krylov, inverses[step % inverses.size()](krylov.col(step - 1)), 1e-13);
    if (grew && step < next_check) continue;
    even.extend(unit_columns(krylov.topRightCorner(size, step - last_check)));
    odd.extend(unit_columns(krylov.bottomRightCorner(size, step - last_check)));
    last_check = step;
    next_check = step + std::max(4, step / 3);

    const MatrixXd coupling = overlaps(even.columns(), streaming, odd.columns());
    const auto signal_at = [&](double rank_share) { return projected_signal(gas, even, odd, coupling, rank_share); };
    const ExponentialSum signal = signal_at(1);
    // The error does not fall evenly, so the last two spaces before this one are both asked.
    const double error = !grew ? 0
                         : earlier.size() < 2
                             ? 1
                             : worse(2 * largest_difference(signal, earlier.back(), times),
                                     largest_difference(signal, earlier[earlier.size() - 2], times) / 2);
    if (error <= tolerance || next_check > max_krylov_steps) {
      const auto change = [&](double share) { return largest_difference(signal, signal_at(share), times); };
      return {signal, {worse(error, 1e-9), rank_error(change(coarser_ranks[0]), change(coarser_ranks[1]))}};
    }
    earlier.push_back(signal);
  }
}

}  // namespace viscoheat
