#include "vhe/weak_form.hpp"

#include <utility>

#include "core/error.hpp"

namespace viscoheat {
namespace {

using fem::derivative_of;
using fem::Form;
using fem::value_of;

/// sign · ∫ κʲˡ ∂_j w ∂_l θ
void add_conduction(const Equations& e, double sign, Form& form) {
  for (int j = 0; j < e.dimension; ++j)
    for (int l = 0; l < e.dimension; ++l)
      form.add(derivative_of(heat_field, j), derivative_of(heat_field, l), sign * e.medium.conductivity(j, l));
}

/// ∫ Gⁱʲ (uⁱ ∂_j w + vⁱ ∂_j θ)
void add_coupling(const Equations& e, Form& form) {
  for (int i = 0; i < e.drift_axes; ++i)
    for (int j = 0; j < e.dimension; ++j) {
      form.add(derivative_of(heat_field, j), value_of(drift_field(i)), e.medium.coupling(i, j));
      form.add(value_of(drift_field(i)), derivative_of(heat_field, j), e.medium.coupling(i, j));
    }
}

/// T̄ ∫ μⁱʲᵏˡ ∂_j vⁱ ∂_l uᵏ
void add_viscosity(const Equations& e, const Tensor4& viscosity, Form& form) {
  for (int i = 0; i < e.drift_axes; ++i)
    for (int j = 0; j < e.dimension; ++j)
      for (int k = 0; k < e.drift_axes; ++k)
        for (int l = 0; l < e.dimension; ++l)
          form.add(derivative_of(drift_field(i), j), derivative_of(drift_field(k), l),
                   e.medium.temperature * viscosity(i, j, k, l));
}

/// T̄ ∫ vⁱ tensorⁱᵏ uᵏ: friction with R, inertia with A.
void add_drift_product(const Equations& e, const Matrix3& tensor, Form& form) {
  for (int i = 0; i < e.drift_axes; ++i)
    for (int k = 0; k < e.drift_axes; ++k)
      form.add(value_of(drift_field(i)), value_of(drift_field(k)), e.medium.temperature * tensor(i, k));
}

/// Moving μⁱʲʲⁱ to μⁱⁱʲʲ does not change the equations, only what is natural at a slipping wall: it becomes
/// ∂u_t/∂n, on curved walls too.
Medium in_weak_form(Medium medium) {
  for (Matrix3* tensor : {&medium.inertia, &medium.friction, &medium.conductivity})
    *tensor = (*tensor + tensor->transpose()).eval() / 2;
  Tensor4& mu = medium.viscosity;
  mu.pairs = (mu.pairs + mu.pairs.transpose()).eval() / 2;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      if (i != j) mu(i, i, j, j) += std::exchange(mu(i, j, j, i), 0 * mu(i, j, j, i));
  return medium;
}

/// Whether a gradient along the device drives a drift across the axes that it lacks.
bool drifts_across(const Medium& medium, int dimension) {
  const auto leaks = [&](const Matrix3& tensor) {
    return (tensor.bottomLeftCorner(3 - dimension, dimension).array().abs() > 0.02 * std::abs(tensor(0, 0))).any();
  };
  return leaks(medium.coupling) || leaks(medium.friction);
}

}  // namespace

Form Equations::stiffness() const {
  Form form(fields());
  add_conduction(*this, -1, form);
  add_coupling(*this, form);
  add_viscosity(*this, medium.viscosity, form);
  add_drift_product(*this, medium.friction, form);
  return form;
}

Form Equations::mass() const {
  Form form(fields());
  form.add(value_of(heat_field), value_of(heat_field), -medium.specific_heat);
  add_drift_product(*this, medium.inertia, form);
  return form;
}

Form Equations::energy(double extent) const {
  Form form(fields());
  add_conduction(*this, 1, form);
  add_viscosity(*this, Tensor4{medium.viscosity.pairs.diagonal().asDiagonal()}, form);
  add_drift_product(*this, medium.friction, form);
  // Without this, the rounding errors of a uniform temperature would be all that there is.
  form.add(value_of(heat_field), value_of(heat_field), 1e-6 * medium.conductivity(0, 0) / (extent * extent));
  return form;
}

/// T̄ ∮ vⁱ μⁱʲᵏˡ nʲ nˡ uᵏ / b, from u_t = −b ∂u_t/∂n.
Eigen::MatrixXd Equations::wall_friction(const Vector3& normal, double slip_length) const {
  Eigen::MatrixXd friction = Eigen::MatrixXd::Zero(fields(), fields());
  friction.bottomRightCorner(drift_axes, drift_axes) =
      medium.temperature / slip_length * medium.viscosity.along(normal).topLeftCorner(drift_axes, drift_axes);
  return friction;
}

double Equations::wall_layer() const {
  double steepest = 0;
  for (int i = 0; i < drift_axes; ++i)
    for (int j = 0; j < dimension; ++j) {
      const double resistance =
          medium.friction(i, i) + std::pow(medium.coupling(i, j), 2) / (medium.temperature * medium.conductivity(j, j));
      steepest = std::max(steepest, resistance / medium.viscosity(i, j, i, j));
    }
  return 1 / std::sqrt(steepest);
}

DeviceEquations equations_of(const Device& device, const Material& material, Reporter& reporter) {
  const int dimension = device.dimension();
  const Medium whole = in_weak_form(medium_of(material, device.grain_size)).turned(device.rotation);
  DeviceEquations equations{{whole.restricted(dimension), dimension, dimension},
                            {whole.restricted(dimension), dimension, 0}};
  if (drifts_across(whole, dimension))
    reporter.warn(fmt::format(
        "this crystal would also drift across the device's {} axes, and that drift is held at zero", dimension));
  if (device.diffusive) {
    Medium& medium = equations.viscous.medium;
    medium.conductivity -= medium.drift_conductivity(dimension);
    if (!medium.conductivity.allFinite() || !(least_eigenvalue(medium.conductivity, dimension) > 0))
      fail(
          "conductivity = \"diffusive\" is not positive here, since the drift alone conducts more than κ: use "
          "\"total\", or a larger grain_size");
  }
  return equations;
}

}  // namespace viscoheat
