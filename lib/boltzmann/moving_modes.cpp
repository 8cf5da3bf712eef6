#include "boltzmann/moving_modes.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"

namespace viscoheat {

using Eigen::MatrixXd;

std::vector<MovingPair> moving_pairs(const PhononGas& gas, int first_axis, double neglected) {
  const long last_axis = gas.velocity.cols() - 1;
  const auto speed = [&](long n) { return gas.velocity.row(n).tail(last_axis + 1 - first_axis).norm(); };
  constexpr double at_rest = 1e-3;  // m/s

  // The threshold is on a coarse ladder, so that rounding cannot part modes that symmetry makes alike.
  // A mode's flux counts along every kept axis, and by its free path too, which decides its part in κ.
  const auto dropped_share = [&](double threshold) {
    double worst = 0;
    for (long axis = 0; axis <= last_axis; ++axis) {
      std::array<double, 2> flux = {}, conduction = {};
      for (long n = 0; n < gas.size(); ++n) {
        const double own = gas.heat[n] * gas.heat[n] * std::abs(gas.velocity(n, axis));
        flux.at(gas.ballistic_flux[n] < threshold) += own;
        conduction.at(gas.ballistic_flux[n] < threshold) += own * std::abs(gas.velocity(n, axis)) / gas.rates[n];
      }
      worst = std::fmax(worst, std::fmax(flux[1] / flux[0], conduction[1] / conduction[0]));
    }
    return worst;
  };
  double threshold = 0.7 * gas.ballistic_flux.maxCoeff();
  for (int step = 0; step < 200 && dropped_share(threshold) > neglected; ++step) threshold /= 3;

  std::vector<MovingPair> pairs;
  for (int n = 0; n < gas.size(); ++n)
    if (speed(n) > at_rest && gas.ballistic_flux[n] >= threshold)
      pairs.push_back({n, std::signbit(gas.velocity(n, last_axis)) ? -1.0 : 1.0});
  return pairs;
}

std::vector<MovingPair> warm_pairs(const PhononGas& gas) {
  const double least = 1e-12 * gas.specific_heat() / static_cast<double>(gas.size());
  std::vector<MovingPair> pairs;
  for (int n = 0; n < gas.size(); ++n)
    if (gas.heat[n] * gas.heat[n] > least)
      pairs.push_back({n, std::signbit(gas.velocity(n, gas.velocity.cols() - 1)) ? -1.0 : 1.0});
  return pairs;
}

MatrixXd moving_rows(const std::vector<MovingPair>& pairs, const MatrixXd& columns, bool odd) {
  MatrixXd rows(pairs.size(), columns.cols());
  for (long column = 0; column < rows.cols(); ++column)
    for (long row = 0; row < rows.rows(); ++row)
      rows(row, column) = (odd ? pairs[row].sign : 1) * columns(pairs[row].pair, column);
  return rows;
}

// With f = (B K m + s)/Γ in the resting modes, K m = K′ (Bᵀf + t) over the moving ones, where t = Bᵀ s/Γ.
std::vector<MovingPart> moving_parts(const PhononGas& gas, const std::vector<MovingPair>& pairs, bool odd,
                                     const MatrixXd& vectors, const std::vector<double>& rank_shares) {
  std::vector<bool> moves(gas.size());
  for (const MovingPair& pair : pairs) moves[pair.pair] = true;
  std::vector<MovingPair> resting;
  for (int n = 0; n < gas.size(); ++n)
    if (!moves[n]) resting.push_back({n, 1});

  const InScattering& whole = odd ? gas.odd : gas.even;
  const Eigen::VectorXd roots = moving_rows(resting, gas.rates, false).cwiseSqrt().cwiseInverse();
  const MatrixXd own_basis = scaled_rows(roots, moving_rows(resting, whole.basis, odd)),
                 own_vectors = scaled_rows(roots, moving_rows(resting, vectors, odd));
  const MatrixXd gram = overlaps(own_basis, own_basis), passed = overlaps(own_basis, own_vectors);

  std::vector<MovingPart> parts(rank_shares.size());
  parts.front().basis = moving_rows(pairs, whole.basis, odd);
  for (std::size_t n = 0; n < parts.size(); ++n) {
    parts[n].kernel = repeated_scattering(whole.leading_kernel(rank_shares[n]), gram);
    const MatrixXd scattered = product(parts[n].kernel, passed);
    parts[n].vectors = moving_rows(pairs, vectors, odd) + product(parts.front().basis, scattered);
    parts[n].local = overlaps(own_vectors, own_vectors) + overlaps(passed, scattered);
  }
  return parts;
}

MatrixXd relaxed(const Eigen::VectorXd& rates, const MatrixXd& basis, const MatrixXd& kernel, const MatrixXd& sources) {
  const Eigen::VectorXd lifetimes = rates.cwiseInverse();
  const MatrixXd repeated = repeated_scattering(kernel, gram_of(basis, lifetimes));
  return scaled_rows(lifetimes, sources + product(basis, product(repeated, overlaps(basis, lifetimes, sources))));
}

MatrixXd conductivity_with(const PhononGas& gas, const Eigen::VectorXd& rates) {
  const MatrixXd drives = scaled_rows(gas.heat, gas.velocity);
  return overlaps(drives, relaxed(rates, gas.odd.basis, gas.odd.kernel, drives));
}

}  // namespace viscoheat
