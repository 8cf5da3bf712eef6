#include "boltzmann/samples/slab.hpp"

#include "algebra/linear_algebra.hpp"
#include "boltzmann/subspace.hpp"
#include "core/error.hpp"
#include "core/worse.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int profile_points = 101, residual_depths = 8, max_slab_steps = 24;

/// The solution in the coordinates of the basis:  e = Σ even sinh(κy)/(κ cosh κh),  o = uniform − Σ odd cosh(κy)/cosh
/// κh.
struct Layers {
  double half_width;
  VectorXd decay;      // κ of each layer, in 1/m; one is zero
  MatrixXd even, odd;  // a column for each layer
  VectorXd uniform;

  /// For each layer, cosh(κy)/cosh κh and sinh(κy)/(κ cosh κh), for y ≥ 0.
  std::pair<VectorXd, VectorXd> shapes(double y) const {
    VectorXd cosh = decay, sinh = decay;
    for (long n = 0; n < decay.size(); ++n) {
      const double k = decay[n], wall = std::exp(k * (y - half_width)) / (1 + std::exp(-2 * k * half_width));
      cosh[n] = wall * (1 + std::exp(-2 * k * y));
      sinh[n] = k == 0 ? y : -wall * std::expm1(-2 * k * y) / k;
    }
    return {cosh, sinh};
  }
};

MatrixXd factor_of(const MatrixXd& collisions) {
  std::optional<MatrixXd> factor = cholesky_factor(collisions);
  if (!factor) fail("the collision matrix is not positive definite: use a denser mesh or a wider smearing");
  return std::move(*factor);
}

/// How far a flow has moved. The profile, which converges more slowly, counts for a tenth.
double relative_change(const SlabFlow& flow, const SlabFlow& before) {
  double change = std::abs(flow.conductivity - before.conductivity);
  for (std::size_t n = 0; n < before.profile.size(); ++n)
    change = worse(change, std::abs(flow.profile[n] - before.profile[n]) / 10);
  return change / flow.conductivity;
}

}  // namespace

/// The equations on the span of a basis whose first column is along a.
class Slab::Projection {
 public:
  Projection(const Slab& slab, const Subspace& space, double width)
      : slab_(slab), space_(space), half_width_(width / 2) {}

  // With Ω_o = L Lᵀ and Ω_e = F Fᵀ, the layers are the singular vectors of Lᵀ F. F leaves out a, so that the
  // linear temperature profile has a κ of exactly zero.
  Layers layers(int model) const {
    const long size = space_.size();
    const MatrixXd of_even = space_.collisions(false, slab_.even_[model].kernel),
                   odd_factor = factor_of(space_.collisions(true, slab_.odd_[model].kernel));
    MatrixXd even_factor = MatrixXd::Zero(size, size - 1);
    even_factor.bottomRows(size - 1) = factor_of(of_even.bottomRightCorner(size - 1, size - 1));
    const Eigensystem system = left_singular_system(overlaps(odd_factor, even_factor));

    Layers result{
        half_width_, system.values, product(odd_factor, system.vectors), {}, cholesky_solve(odd_factor, source(model))};
    result.odd = cholesky_solve(odd_factor, result.even);
    const VectorXd amplitudes = amplitudes_of(result);
    for (long n = 0; n < size; ++n) {
      result.even.col(n) *= amplitudes[n];
      result.odd.col(n) *= amplitudes[n];
    }
    return result;
  }

  SlabFlow flow(const Layers& layers, int model) const {
    // Across a film the flux is the same everywhere, and only the layer that does not decay carries it.
    if (slab_.kind_ == Kind::film)
      return {-2 * half_width_ * slab_.heat_.norm() * layers.odd(0, layers.odd.cols() - 1)};
    const VectorXd drive = source(model), of_layers = overlaps(layers.odd, drive);
    const double bulk = drive.dot(layers.uniform) + slab_.odd_[model].local(0, 0);
    SlabFlow result{bulk - of_layers.dot(layers.shapes(half_width_).second) / half_width_};
    for (const double position : profile_positions())
      result.profile.push_back(bulk - of_layers.dot(layers.shapes(std::abs(position) * 2 * half_width_).first));
    return result;
  }

  /// The flux across is a · o, and the first column of the basis is along a. A film's ends differ by one kelvin.
  std::vector<double> crossing(const Layers& layers) const {
    const double scale = slab_.heat_.norm() * (slab_.kind_ == Kind::film ? 2 * half_width_ : 1);
    std::vector<double> fluxes;
    for (const double position : profile_positions()) {
      const VectorXd cosh = layers.shapes(std::abs(position) * 2 * half_width_).first;
      fluxes.push_back(scale * (layers.uniform[0] - layers.odd.row(0).dot(cosh)));
    }
    return fluxes;
  }

  /// The residuals at some depths under a wall, each divided by what a mode would damp it by over that depth.
  MatrixXd corrections(const Layers& layers) const {
    const double typical_path = slab_.heat_.squaredNorm() / slab_.heat_.cwiseAbs2().dot(slab_.opacity_);
    const double deepest = std::min(half_width_, 3 / slab_.opacity_.minCoeff()),
                 shallowest = std::min(half_width_, typical_path) / 300;
    std::array<double, residual_depths> depths{};
    MatrixXd values(space_.size(), 2 * residual_depths), slopes = values;
    for (int n = 0; n < residual_depths; ++n) {
      depths.at(n) = 0.7 * deepest * std::pow(shallowest / deepest, n / (residual_depths - 1.0));
      const auto [cosh, sinh] = layers.shapes(half_width_ - depths.at(n));
      values.col(n) = product(layers.even, sinh);
      values.col(residual_depths + n) = layers.uniform - product(layers.odd, cosh);
      slopes.col(n) = -product(layers.odd, layers.decay.cwiseAbs2().cwiseProduct(sinh));
      slopes.col(residual_depths + n) = product(layers.even, cosh);
    }
    MatrixXd residuals =
        product(space_.columns(), slopes) + scaled_rows(slab_.opacity_, product(space_.columns(), values));
    for (const bool odd : {false, true}) {
      const MovingPart& part = (odd ? slab_.odd_ : slab_.even_).front();
      const long first = odd ? residual_depths : 0;
      const MatrixXd moments = product(space_.moments(odd), values.middleCols(first, residual_depths));
      residuals.middleCols(first, residual_depths) -= product(part.basis, product(part.kernel, moments));
    }
    for (int n = 0; n < 2 * residual_depths; ++n)
      for (long row = 0; row < residuals.rows(); ++row) {
        const double source = n < residual_depths ? 0 : slab_.odd_.front().vectors(row, 0);
        residuals(row, n) = (residuals(row, n) - source) / (slab_.opacity_[row] + 1 / depths.at(n % residual_depths));
      }
    return residuals;
  }

 private:
  VectorXd source(int model) const { return overlaps(space_.columns(), slab_.odd_[model].vectors); }

  /// At the wall y = −h, a contact emits e + o = a/2. A ribbon's wall emits e + o = −p (e − o) plus whatever
  /// multiple of a lets no heat through; the mirror image of a mode is minus its partner, since the source is odd.
  VectorXd amplitudes_of(const Layers& layers) const {
    const double p = slab_.specularity_;
    const VectorXd at_wall = layers.shapes(half_width_).second;
    MatrixXd matrix = (1 - p) * layers.odd, right = (1 - p) * layers.uniform;
    for (long n = 0; n < matrix.cols(); ++n) matrix.col(n) += (1 + p) * at_wall[n] * layers.even.col(n);
    if (slab_.kind_ == Kind::ribbon) {
      for (long n = 0; n < matrix.cols(); ++n) matrix(0, n) = layers.odd(0, n);
      right(0, 0) = layers.uniform[0];
    } else {
      right(0, 0) = -slab_.heat_.norm() / 2;
    }
    return solve_linear(matrix, right);
  }

  const Slab& slab_;
  const Subspace& space_;
  double half_width_;
};

std::vector<double> profile_positions() {
  std::vector<double> positions(profile_points);
  for (int n = 0; n < profile_points; ++n) positions[n] = n / (profile_points - 1.0) - 0.5;
  return positions;
}

Slab Slab::ribbon(const PhononGas& gas, double specularity, double tolerance) {
  if (specularity > 0 && images_in(gas.mirrors, Vector3::UnitY()) == nullptr) fail_without_mirror("walls");
  return {Kind::ribbon, gas, specularity, tolerance};
}

Slab Slab::film(const PhononGas& gas, double tolerance) { return {Kind::film, gas, 0, tolerance}; }

Slab::Slab(Kind kind, const PhononGas& gas, double specularity, double tolerance)
    : kind_(kind), specularity_(specularity), tolerance_(tolerance) {
  const int across = kind == Kind::ribbon ? 1 : 0;
  const std::vector<MovingPair> pairs = moving_pairs(gas, across, tolerance / 1e4);
  if (pairs.empty()) fail("no mode moves from one wall to the other: use a mesh with more points along their normal");

  const std::vector<double> shares = {1, coarser_ranks[0], coarser_ranks[1]};
  const MatrixXd drive = (kind == Kind::ribbon ? 1.0 : 0.0) * gas.heat.cwiseProduct(gas.velocity.col(0));
  even_ = moving_parts(gas, pairs, false, MatrixXd(gas.size(), 0), shares);
  odd_ = moving_parts(gas, pairs, true, drive, shares);

  const VectorXd speeds = moving_rows(pairs, gas.velocity, true).col(across),
                 per_root = speeds.cwiseSqrt().cwiseInverse();
  heat_ = moving_rows(pairs, gas.heat, false).cwiseQuotient(per_root);
  opacity_ = moving_rows(pairs, gas.rates, false).cwiseQuotient(speeds);
  for (std::vector<MovingPart>* parts : {&even_, &odd_})
    for (MovingPart& part : *parts) {
      part.basis = scaled_rows(per_root, part.basis);
      part.vectors = scaled_rows(per_root, part.vectors);
    }

  // With the bulk solutions for both gradients in the basis, a wide slab is exact from the start.
  seeds_ = heat_;
  append_columns(seeds_, odd_.front().vectors);
  seeds_ = relaxed(opacity_, odd_.front().basis, odd_.front().kernel, seeds_);
}

ExactSlab Slab::solve(double width) const {
  Subspace space(opacity_, &even_.front().basis, &odd_.front().basis);
  space.extend(heat_);
  for (long n = 0; n < seeds_.cols(); ++n) space.extend(seeds_.col(n));
  const Projection projection(*this, space, width);
  SlabFlow before{0};
  double last_change = 1;
  for (int step = 1;; ++step) {
    const Layers layers = projection.layers(0);
    const SlabFlow flow = projection.flow(layers, 0);
    const double change = relative_change(flow, before), error = worse(2 * change, last_change / 4);
    if (error <= tolerance_ * 0.9 || step == max_slab_steps) {
      const auto moved = [&](int model) {
        return projection.flow(projection.layers(model), model).conductivity / flow.conductivity - 1;
      };
      // The tenth is for the coldest modes.
      return {flow, {error + tolerance_ / 10, rank_error(moved(1), moved(2))}, projection.crossing(layers)};
    }
    space.extend(projection.corrections(layers), 1e-3);
    before = flow;
    last_change = change;
  }
}

}  // namespace viscoheat
