#include "boltzmann/samples/flake.hpp"

#include "algebra/axes.hpp"
#include "boltzmann/moving_modes.hpp"
#include "boltzmann/samples/ribbons.hpp"
#include "boltzmann/samples/wire.hpp"
#include "core/worse.hpp"

namespace viscoheat {
namespace {

using Eigen::Vector2d;
using Eigen::VectorXd;

constexpr double film_tolerance = 1e-3, bar_tolerance = 5e-3;

/// 1/S − 1. The series avoids the cancellation in a thin flake.
double added_over_own_rate(double x, double p) {
  if (x == 0 || p == 1) return 0;
  const double scattered = -std::expm1(-1 / x), missed = x > 1e3 ? (0.5 - 1 / (6 * x)) / x : 1 - x * scattered;
  return (1 - p) * x * scattered / ((1 - p) * missed + p * scattered);
}

}  // namespace

Flake::Flake(const Relaxons& relaxons, std::size_t row, Matrix3 axes, std::optional<double> grain_size,
             double thickness, double specularity)
    : relaxons_(relaxons),
      row_(row),
      axes_(std::move(axes)),
      grain_size_(grain_size),
      thickness_(thickness),
      specularity_(specularity) {
  Vector2d film;
  for (int axis = 0; axis < 2; ++axis) {
    const PhononGas gas = phonon_gas(relaxons, row, axes_along(axes_.row(axis), axes_.row(2)), 2, grain_size);
    const ExactSlab exact = Ribbons(gas, specularity, film_tolerance).solve(thickness);
    film[axis] = exact.flow.conductivity;
    error_when_wide_ = worse(error_when_wide_, exact.error.total() - exact.error.grazing);
    grazing_error_ = worse(grazing_error_, exact.error.grazing);
  }

  // One factor cannot suit both axes of an anisotropic plane, so it suits their geometric mean.
  gas_ = phonon_gas(relaxons, row, axes_, 2, grain_size);
  const VectorXd unit_rates = face_rates(gas_.rates, gas_.face_speeds);
  const auto excess = [&](double trial) -> Vector2d {
    return conductivity_with(gas_, gas_.rates + trial * unit_rates).diagonal().cwiseQuotient(film).array().log();
  };
  double low = 1.0 / 64, high = 64;
  while (high > 1.002 * low) (excess(std::sqrt(low * high)).sum() > 0 ? low : high) = std::sqrt(low * high);
  factor_ = std::sqrt(low * high);
  error_when_wide_ += excess(factor_).cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
  add_rates(factor_ * unit_rates, gas_);
}

VectorXd Flake::face_rates(const VectorXd& rates, const VectorXd& face_speeds) const {
  VectorXd added = rates;
  for (long n = 0; n < added.size(); ++n)
    added[n] *= factor_ * added_over_own_rate(face_speeds[n] / (rates[n] * thickness_), specularity_);
  return added;
}

double Flake::excess_in_bar(double width) const {
  const double bar = exact_wire(phonon_gas(relaxons_, row_, axes_, 3, grain_size_),
                                {width, thickness_, {0, specularity_}}, bar_tolerance)
                         .conductivity;
  return Slab::ribbon(gas_, 0, film_tolerance).solve(width).flow.conductivity / bar - 1;
}

// The margin is for the shape of the device, which is no bar.
double Flake::error_in(double width) const {
  return error_when_wide_ + (std::isfinite(width) && specularity_ < 1 ? 1.5 * std::abs(excess_in_bar(width)) : 0);
}

}  // namespace viscoheat
