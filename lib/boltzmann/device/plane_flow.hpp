// The steady Boltzmann equation in a device, on one mesh.
#pragma once

#include "boltzmann/device/sweep.hpp"
#include "core/reporter.hpp"
#include "fem/space.hpp"

namespace viscoheat {

/// Each has a value for each unknown of the Triangles.
struct PlaneFields {
  Eigen::VectorXd warming;                   // T − T̄, K
  std::array<Eigen::VectorXd, 2> heat_flux;  // along x and y, W/m²
  std::array<Eigen::VectorXd, 2> drift;      // m/s
};

struct PlaneFlow {
  PlaneFields fields;
  double span;               // from the lowest to the highest temperature, those of the contacts included, K
  Eigen::VectorXd currents;  // into the device through each boundary, W/m
  double source_power;       // W/m
  double throughput;         // all the heat that enters, and so leaves, W/m
  /// Σ (heat that is fed in) × (T − the contacts' mean) there. Where the currents are given, this is what has an error.
  double heater_warming;
  /// Σ (heat that enters a contact) × (T − the contacts' mean) there, and the same sum of sizes, K W/m. Heat that
  /// enters and leaves through one contact shows here, though not in its current.
  double contact_work, gross_contact_work;
  /// For each cell, a measure of its part in the error of those.
  std::vector<double> roughness;
  int steps;
  Sweep::Work work;
};

/// `space` is of first order. The iteration stops at a relative error of `tolerance`.
PlaneFlow plane_flow(const PlaneModes& gas, const Device& device, const fem::Space& space, double tolerance,
                     Reporter& reporter);

}  // namespace viscoheat
