#include "comparison/flake_material.hpp"

#include "algebra/linear_algebra.hpp"
#include "boltzmann/moving_modes.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// As the pairs of a Tensor4. The sources hold no energy, so it changes nothing that energy is made to relax here.
MatrixXd viscosity_of(const PhononGas& gas, const MatrixXd& momenta) {
  const VectorXd energy = gas.heat.normalized();
  MatrixXd stresses(gas.size(), 9);
  for (int n = 0; n < 9; ++n) {
    const VectorXd stress = momenta.col(n / 3).cwiseProduct(gas.velocity.col(n % 3));
    stresses.col(n) = stress - energy.dot(stress) * energy;
  }
  const long rank = gas.even.basis.cols();
  MatrixXd basis = gas.even.basis, kernel = -MatrixXd::Identity(rank + 1, rank + 1);
  append_columns(basis, std::sqrt(energy.cwiseAbs2().dot(gas.rates)) * energy);
  kernel.topLeftCorner(rank, rank) = gas.even.kernel;
  return symmetric_in_derivatives({overlaps(stresses, relaxed(gas.rates, basis, kernel, stresses))}).pairs;
}

/// What the gas lacks of the bulk value, such as the part of the zone boundary, shrinks as the whole does.
MatrixXd carried_over(const MatrixXd& bulk, const MatrixXd& without_faces, const MatrixXd& with_faces) {
  return with_faces + with_faces.trace() / without_faces.trace() * (bulk - without_faces);
}

}  // namespace

Material with_faces(Material material, const Relaxons& relaxons, std::size_t row, const Flake& flake,
                    const Vector3& normal, std::optional<double> grain_size) {
  PhononGas gas = phonon_gas(relaxons, row, Matrix3::Identity(), 3, {});
  const VectorXd with_grains = gas.rates + column_norms(gas.velocity.transpose()) / grain_size.value_or(INFINITY),
                 rates = flake.face_rates(with_grains, product(gas.velocity, normal).cwiseAbs());
  const MatrixXd momenta = product(gas.drift, std::sqrt(gas.temperature) * material.specific_momentum);
  const MatrixXd conductivity = conductivity_with(gas, gas.rates), viscosity = viscosity_of(gas, momenta);
  add_rates(rates, gas);
  material.conductivity = carried_over(material.conductivity, conductivity, conductivity_with(gas, gas.rates));
  material.viscosity.pairs = carried_over(material.viscosity.pairs, viscosity, viscosity_of(gas, momenta));
  const MatrixXd friction = gram_of(momenta, rates);
  const Matrix3& inertia = material.specific_momentum;
  for (int i = 0; i < 3; ++i)
    for (int k = 0; k < 3; ++k)
      material.momentum_dissipation(i, k) += friction(i, k) / std::sqrt(inertia(i, i) * inertia(k, k));
  return material;
}

}  // namespace viscoheat
