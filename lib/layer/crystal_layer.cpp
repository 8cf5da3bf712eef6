#include "layer/crystal_layer.hpp"

#include "boltzmann/sampling_error.hpp"
#include "core/error.hpp"
#include "core/worse.hpp"
#include "transport/from_relaxons.hpp"
#include "transport/medium.hpp"

namespace viscoheat {

CrystalLayer::CrystalLayer(const Relaxons& relaxons, std::size_t row, const Matrix3& axes,
                           std::optional<double> grain_size, const LayerShape& shape)
    : relaxons(relaxons),
      row(row),
      axes(axes),
      grain_size(grain_size),
      shape(shape),
      flux(relaxons.phonons, relaxons.spectra.at(row).temperature, axes.row(2)) {
  const Medium medium = medium_of(material_from(relaxons.phonons, relaxons.spectra.at(row)), grain_size);
  conductor = {rotated(medium.conductivity, axes), medium.specific_heat};
  for_each_mode(relaxons.phonons, medium.temperature,
                [&](const ThermalMode& mode) { top_speed = std::max(top_speed, mode.velocity().norm()); });
  if (!(least_eigenvalue(conductor.conductivity, 3) > 1e-9 * conductor.conductivity.trace() &&
        flux.ballistic() > 1e-7 * conductor.specific_heat * top_speed))
    fail("the modes of this mesh do not carry heat in all three directions: use more mesh points along each axis");
}

Ports CrystalLayer::simple_ports(double kx, double ky, Complex s) const {
  const double contact = 0.5 / flux.ballistic(), above = shape.absorption_depth ? 0 : contact;
  const Ports ports = fourier_ports(conductor, shape, kx, ky, s);
  Ports simple = {ports[insulated_below] + above, impedance_on(ports, 1 / contact) + above,
                  ports[heated_below] + contact};
  if (shape.covered) {
    const Ports from_below = {ports[heated_below], ports[heated_below_cooled_above], ports[heated_above]};
    simple.insert(simple.end(), {ports[heated_above] + contact, impedance_between(ports, 1 / contact, 0),
                                 impedance_between(ports, 1 / contact, 1 / contact),
                                 impedance_on(from_below, 1 / contact) + contact});
  }
  return simple;
}

// Which modes matter depends on the depth that the heat reaches, so shorter lengths are tried too.
double CrystalLayer::pace_uncertainty(double length) const {
  double worst = 0;
  for (const double share : {1.0, 0.1, 0.01, 0.001})
    for (const int axis : {0, 1, 2})
      worst = worse(worst, sampling_error(relaxons, row, axes, axis, grain_size,
                                          [&](const Vector3& velocity) { return velocity.norm() / (share * length); }));
  return worst;
}

double CrystalLayer::heat_uncertainty() const {
  const Phonons& phonons = relaxons.phonons;
  Eigen::VectorXd heat = Eigen::VectorXd::Zero(std::ssize(phonons.points));
  for_each_mode(phonons, relaxons.spectra[row].temperature,
                [&](const ThermalMode& mode) { heat[mode.star] += mode.point.weight * mode.a * mode.a; });
  return 2 * phonons.uncertainty_of_sum(heat) / heat.sum();
}

}  // namespace viscoheat
