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

/// A component ∂_j uⁱ of the drift's gradient.
struct Shear {
  int i, j;
  fem::Term term;
};

/// About an axis, a radial drift also stretches the circle through each point, at the rate uʳ/r.
std::vector<Shear> shears_of(const Equations& e) {
  std::vector<Shear> shears;
  for (int i = 0; i < e.drift_axes; ++i)
    for (int j = 0; j < e.dimension; ++j) shears.push_back({i, j, derivative_of(drift_field(i), j)});
  if (e.axisymmetric && e.drift_axes > 0) shears.push_back({2, 2, fem::over_radius(drift_field(0))});
  return shears;
}

/// T̄ ∫ μⁱʲᵏˡ ∂_j vⁱ ∂_l uᵏ
void add_viscosity(const Equations& e, const Tensor4& viscosity, Form& form) {
  for (const Shear& test : shears_of(e))
    for (const Shear& own : shears_of(e))
      form.add(test.term, own.term, e.medium.temperature * viscosity(test.i, test.j, own.i, own.j));
}

/// T̄ ∫ vⁱ tensorⁱᵏ uᵏ: friction with R, inertia with A.
void add_drift_product(const Equations& e, const Matrix3& tensor, Form& form) {
  for (int i = 0; i < e.drift_axes; ++i)
    for (int k = 0; k < e.drift_axes; ++k)
      form.add(value_of(drift_field(i)), value_of(drift_field(k)), e.medium.temperature * tensor(i, k));
}

/// Whether the equations for two components of the drift have their own coefficients within a factor of four.
bool drifts_alike(const Equations& e, int i, int k) {
  const auto near = [](double a, double b) { return std::max(a, b) <= 4 * std::min(a, b); };
  const Medium& m = e.medium;
  bool alike = near(m.friction(i, i), m.friction(k, k)) && near(m.inertia(i, i), m.inertia(k, k));
  for (int j = 0; j < e.dimension; ++j) alike = alike && near(m.viscosity(i, j, i, j), m.viscosity(k, j, k, j));
  return alike;
}

template <typename FormOf>
fem::Forms forms_of(const Law& law, const FormOf& form_of) {
  std::vector<Form> forms;
  forms.reserve(law.regions.size());
  for (const Equations& equations : law.regions) forms.push_back(form_of(equations));
  return {law.fields, std::move(forms)};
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

double Equations::wall_layer(const Vector3& normal) const {
  const Matrix3 viscosity = medium.viscosity.along(normal);
  const Vector3 coupling = medium.coupling * normal;
  const double conduction = medium.temperature * normal.dot(medium.conductivity * normal);
  double steepest = 0;
  for (int i = 0; i < drift_axes; ++i)
    steepest = std::max(steepest, (medium.friction(i, i) + coupling[i] * coupling[i] / conduction) / viscosity(i, i));
  return 1 / std::sqrt(steepest);
}

fem::Forms Law::stiffness() const {
  return forms_of(*this, [](const Equations& e) { return e.stiffness(); });
}

fem::Forms Law::mass() const {
  return forms_of(*this, [](const Equations& e) { return e.mass(); });
}

fem::Forms Law::energy(double extent) const {
  return forms_of(*this, [&](const Equations& e) { return e.energy(extent); });
}

std::vector<int> Law::first_alike() const {
  std::vector<int> first = {heat_field};
  for (int axis = 0; drift_field(axis) < fields; ++axis) {
    int other = 0;
    const auto alike = [&](const Equations& e) { return e.drift_axes == 0 || drifts_alike(e, other, axis); };
    while (other < axis && !std::all_of(regions.begin(), regions.end(), alike)) ++other;
    first.push_back(drift_field(other));
  }
  return first;
}

}  // namespace viscoheat
