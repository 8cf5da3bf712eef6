#include "boltzmann/device/mode_projection.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/simd.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// What makes the energy that a gas conserves that of its `warmth`. The last entry keeps the whole inertia positive.
InScattering even_inertia(const PhononGas& gas) {
  MatrixXd basis = gas.heat;
  append_columns(basis, gas.warmth - gas.heat);
  return {basis / gas.heat.norm(), MatrixXd{{0, 1}, {1, 1}}, {}};
}

/// What gives each of these odd distributions the sum of squares that it had.
InScattering odd_inertia(const MatrixXd& flows, const PhononGas& gas, const ModeProjection& project,
                         const VectorXd& new_rates) {
  MatrixXd old_flows(gas.size(), 0);
  for (const VectorXd flow : flows.colwise()) extend_orthonormal(old_flows, flow, 1e-6);
  const MatrixXd new_flows = scaled_rows(new_rates.cwiseInverse(), project(scaled_rows(gas.rates, old_flows), true)),
                 inverse = symmetric_power(overlaps(new_flows, new_flows), -1);
  return {new_flows, product(inverse, inverse) - inverse, {}};
}

}  // namespace

// Several columns go through together, in the lanes of a vector.
MatrixXd ModeProjection::operator()(const MatrixRef& columns, bool odd) const {
  constexpr long lanes = 8;
  MatrixXd projected(std::ssize(rates), columns.cols());
  parallel_for((columns.cols() + lanes - 1) / lanes, [&](long block) {
    const long first = block * lanes, count = std::min(lanes, columns.cols() - first);
    std::array<const double*, lanes> sources{};
    for (long lane = 0; lane < lanes; ++lane) sources.at(lane) = columns.col(first + std::min(lane, count - 1)).data();
    AlignedDoubles sums(lanes * (rates.size() + weights.rows()));
    with_widest_simd([&](auto simd) {
      using S = decltype(simd);
      for (long n = 0; n < columns.rows(); ++n)
        for (long lane = 0; lane < lanes; lane += S::width) {
          typename S::Vector values;
#pragma GCC unroll 8
          for (int k = 0; k < S::width; ++k) values[k] = sources[lane + k][n];
          if (odd) values *= signs[n];
          double* sum = &sums[lanes * firsts[n] + lane];
          for (long k = 0; k < weights.rows(); ++k)
            S::store(sum + lanes * k, S::load(sum + lanes * k) + weights(k, n) * values);
        }
    });
    for (long lane = 0; lane < count; ++lane)
      for (long row = 0; row < projected.rows(); ++row) projected(row, first + lane) = sums[lanes * row + lane];
  });
  return projected;
}

PhononGas ModeProjection::projected(const PhononGas& gas, const Mirrors& mirrors) const {
  const ModeProjection& project = *this;
  Mirrors new_mirrors;
  for (const auto& [normal, old_images] : mirrors) {
    std::vector<int>& images = new_mirrors.emplace_back(normal, std::vector<int>()).second;
    for (int n = 0; n < std::ssize(leaders); ++n)
      images.push_back(firsts[old_images[leaders[n]]] + n - firsts[leaders[n]]);
  }
  const VectorXd new_rates = VectorXd::Map(rates.data(), std::ssize(rates)),
                 heat = project(gas.rates.cwiseProduct(gas.heat), false).cwiseQuotient(new_rates);
  return {.temperature = gas.temperature,
          .heat = heat,
          .rates = new_rates,
          .frequencies = VectorXd::Map(frequencies.data(), heat.size()),
          .velocity = scaled_rows(heat.cwiseInverse(), project(scaled_rows(gas.heat, gas.velocity), true)),
          .drift = project(gas.drift, true),
          .ballistic_flux = VectorXd::Ones(heat.size()),  // so that none counts as too cold
          .even = {project(gas.even.basis, false), gas.even.kernel, gas.even.places},
          .odd = {project(gas.odd.basis, true), gas.odd.kernel, gas.odd.places},
          .mirrors = new_mirrors,
          .warmth = project(gas.heat, false)};
}

std::array<InScattering, 2> ModeProjection::inertias(const PhononGas& gas, const PhononGas& projected,
                                                     const MatrixXd& flows) const {
  return {even_inertia(projected), odd_inertia(flows, gas, *this, projected.rates)};
}

}  // namespace viscoheat
