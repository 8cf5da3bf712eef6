#include "vhe/law.hpp"

namespace viscoheat {
namespace {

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
  std::vector<fem::Form> forms;
  forms.reserve(law.regions.size());
  for (const Equations& equations : law.regions) forms.push_back(form_of(equations));
  return {law.fields, std::move(forms)};
}

}  // namespace

bool Law::is_black(const Boundary& boundary, int region) const {
  return regions[region].impacts && boundary.fixes_temperature() &&
         (boundary.contact == Contact::black || (kinetic && boundary.contact == Contact::unstated));
}

fem::Forms Law::frozen(const fem::Space& space, const Eigen::VectorXd& values,
                       const std::function<fem::Form(const Equations&)>& form_of) const {
  fem::Forms forms = forms_of(*this, form_of);
  for (int cell = 0; cell < space.cell_count() && nonlinear; ++cell) {
    const int region = space.mesh().cells[cell].region;
    double theta = 0;
    for (const long node : space.nodes(cell)) theta += values[node * fields + heat_field] / space.element().size();
    forms.by_cell.push_back(local[region] ? form_of(local[region]->nearest(theta)) : forms.in(region));
  }
  return forms;
}

fem::Forms Law::stiffness() const {
  return forms_of(*this, [](const Equations& e) { return e.stiffness(); });
}

fem::Forms Law::mass() const {
  return forms_of(*this, [](const Equations& e) { return e.mass(); });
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
