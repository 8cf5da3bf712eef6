// One law of heat flow in a device: the equations of each region, and what it makes of the walls.
#pragma once

#include "device/device.hpp"
#include "vhe/local_equations.hpp"

namespace viscoheat {

struct Law {
  int fields;                      // of each node; an ordinary conductor uses only the first
  std::vector<Equations> regions;  // at the reference temperature
  /// At other temperatures; null for a region that is known at one only. A linear law has them roughly.
  std::vector<std::shared_ptr<const LocalEquations>> local = {};
  bool kinetic = false, nonlinear = false;

  bool follows_temperature(int region) const { return nonlinear && local[region]; }
  /// `part(equations)`, a number or a matrix, where the temperature is θ above the reference.
  template <typename Part>
  auto at(int region, double theta, const Part& part) const {
    return follows_temperature(region) ? local[region]->interpolated(theta, part) : part(regions[region]);
  }

  /// What a boundary does where it lies on a region.
  bool is_black(const Boundary& boundary, int region) const;
  bool holds_temperature(const Boundary& boundary, int region) const {
    return boundary.fixes_temperature() && !is_black(boundary, region);
  }
  bool lets_slip(const Boundary& boundary) const { return boundary.slip_length ? *boundary.slip_length > 0 : kinetic; }
  bool lets_cross(int tag, const Boundary& boundary, int region, const Vector3& normal) const {
    return kinetic && !boundary.slip_length && (boundary.passes_heat() || fem::is_border(tag)) &&
           normal.dot(regions[region].open * normal) > 0;
  }

  fem::Forms stiffness() const;
  fem::Forms mass() const;
  /// Any form, with the coefficients that each cell has at its mean temperature in `values`.
  fem::Forms frozen(const fem::Space& space, const Eigen::VectorXd& values,
                    const std::function<fem::Form(const Equations&)>& form_of) const;
  /// For each field, the first whose equation is nearly its own. In a cubic crystal all of the drift's are.
  std::vector<int> first_alike() const;
};

}  // namespace viscoheat
