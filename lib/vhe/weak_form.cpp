#include "vhe/weak_form.hpp"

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
  const std::vector<Equations::Shear> shears = e.shears();
  for (const Equations::Shear& test : shears)
    for (const Equations::Shear& own : shears)
      form.add(test.term, own.term, e.medium.temperature * viscosity(test.i, test.j, own.i, own.j));
}

/// T̄ ∫ vⁱ tensorⁱᵏ uᵏ: friction with R, inertia with A.
void add_drift_product(const Equations& e, const Matrix3& tensor, Form& form) {
  for (int i = 0; i < e.drift_axes; ++i)
    for (int k = 0; k < e.drift_axes; ++k)
      form.add(value_of(drift_field(i)), value_of(drift_field(k)), e.medium.temperature * tensor(i, k));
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

// A slip length b gives μⁱʲᵏˡ nʲ nˡ / b, from u_t = −b ∂u_t/∂n.
Matrix3 Equations::wall_friction(const Vector3& normal, std::optional<double> slip_length) const {
  if (slip_length) return medium.viscosity.along(normal) / *slip_length;
  return rotated(impacts->on(normal).friction, Matrix3::Identity() - normal * normal.transpose());
}

double Equations::wall_layer(const Vector3& normal) const {
  const Matrix3 viscosity = medium.viscosity.along(normal);
  const Vector3 coupling = medium.coupling * normal;
  const double conduction = medium.temperature * normal.dot(medium.conductivity * normal);
  double steepest = 0;
  for (int i = 0; i < drift_axes; ++i)
    steepest = std::max(steepest, (medium.friction(i, i) + coupling[i] * coupling[i] / conduction) / viscosity(i, i));
  return 1 / std::sqrt(steepest);
}

// About an axis, a radial drift also stretches the circle through each point, at the rate uʳ/r.
std::vector<Equations::Shear> Equations::shears() const {
  std::vector<Shear> all;
  for (int i = 0; i < drift_axes; ++i)
    for (int j = 0; j < dimension; ++j) all.push_back({i, j, derivative_of(drift_field(i), j)});
  if (axisymmetric && drift_axes > 0) all.push_back({2, 2, fem::over_radius(drift_field(0))});
  return all;
}

}  // namespace viscoheat
