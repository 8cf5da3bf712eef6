#include "comparison/simpler_laws.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "transport/conduction.hpp"
#include "transport/plane_wave.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The medium in the problem's axes, on as many of them as it gives, with the κ that multiplies ∇T.
std::pair<Medium, int> medium_for(const SimplerLaw& simpler, int least_dimension) {
  const Medium whole = medium_of(simpler.material, simpler.size).turned(simpler.axes);
  if (simpler.law == HeatLaw::fourier) return {whole, 0};
  int dimension = least_dimension;
  while (dimension < 3 && !whole.missing(dimension + 1)) ++dimension;
  const Conduction conduction = simpler.law == HeatLaw::diffusive ? Conduction::diffusive : Conduction::total;
  return {with_conduction(whole.restricted(dimension), dimension, conduction), dimension};
}

/// With the temperature gradient across the slab eliminated, the drift obeys  μ u″ = (R + g gᵀ/(T̄κ)) u − drive/T̄,
/// where g is the column of G for the normal. Returns the flux drive · u: its mean, and its profile.
SlabFlow drift_flux(const Medium& medium, int dimension, int normal, const Vector3& drive, double width) {
  const Matrix3 viscosity = medium.viscosity.along(Vector3::Unit(normal));
  MatrixXd shear(dimension, dimension), resistance = shear;
  for (int i = 0; i < dimension; ++i)
    for (int k = 0; k < dimension; ++k) {
      shear(i, k) = viscosity(i, k);
      resistance(i, k) = medium.friction(i, k) + medium.coupling(i, normal) * medium.coupling(k, normal) /
                                                     (medium.temperature * medium.conductivity(normal, normal));
    }
  if (dimension == 0) return {0, std::vector<double>(profile_positions().size())};
  const MatrixXd scale = symmetric_power(shear, -0.5);
  const Eigensystem layers = eigensystem(product(scale, product(resistance, scale)));
  const VectorXd parts = overlaps(product(scale, layers.vectors), VectorXd(drive.head(dimension)));

  const std::vector<double> positions = profile_positions();
  SlabFlow flow{0, std::vector<double>(positions.size())};
  for (int n = 0; n < dimension; ++n) {
    const double bulk = parts[n] * parts[n] / (medium.temperature * layers.values[n]),
                 x = std::sqrt(layers.values[n]) * width / 2;
    flow.conductivity += bulk * (x < 1e-3 ? x * x / 3 : 1 - std::tanh(x) / x);
    for (std::size_t at = 0; at < positions.size(); ++at)
      flow.profile[at] += bulk * std::expm1(-x * (1 + 2 * positions[at])) * std::expm1(-x * (1 - 2 * positions[at])) /
                          (1 + std::exp(-2 * x));
  }
  return flow;
}

}  // namespace

ExponentialSum SimplerLaw::grating(double period) const {
  const Medium medium = medium_for(*this, 1).first;
  const double k = 2 * pi / period;
  if (law == HeatLaw::fourier) return {{medium.conductivity(0, 0) * k * k / medium.specific_heat}, {1.0}};
  const Grating waves = PlaneWaves(medium, Vector3::UnitX()).grating(period);
  return {{waves.rates.data(), waves.rates.data() + 4}, {waves.weights.data(), waves.weights.data() + 4}};
}

// No heat crosses the ribbon, so a crystal of low symmetry sets up a gradient across it.
SlabFlow SimplerLaw::ribbon(double width) const {
  const auto [medium, dimension] = medium_for(*this, 2);
  const Matrix3& kappa = medium.conductivity;
  const double tilt = kappa(1, 0) / kappa(1, 1), conduction = kappa(0, 0) - kappa(0, 1) * tilt;
  SlabFlow flow = drift_flux(medium, dimension, 1, medium.coupling.col(0) - tilt * medium.coupling.col(1), width);
  flow.conductivity += conduction;
  for (double& flux : flow.profile) flux += conduction;
  return flow;
}

// The flux Q is uniform, the drive is g Q/κ, and the mean gradient is (g · u − Q)/κ.
SlabFlow SimplerLaw::film(double thickness) const {
  const auto [medium, dimension] = medium_for(*this, 1);
  const double kappa = medium.conductivity(0, 0);
  return {kappa / (1 - drift_flux(medium, dimension, 0, medium.coupling.col(0), thickness).conductivity / kappa)};
}

}  // namespace viscoheat
