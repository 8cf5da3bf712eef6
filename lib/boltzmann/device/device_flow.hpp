// The steady Boltzmann equation in a device, on one mesh, and how far its flow moves from one model to another.
#pragma once

#include "boltzmann/device/sweep.hpp"
#include "core/reporter.hpp"
#include "fem/space.hpp"

namespace viscoheat {

/// Each has a row for each unknown of the Simplices, and the vectors have a column for each axis.
struct DeviceFields {
  Eigen::VectorXd warming;    // T − T̄, K
  Eigen::MatrixXd heat_flux;  // W/m²
  Eigen::MatrixXd drift;      // m/s
};

/// The units are those of a plane device.
struct DeviceFlow {
  DeviceFields fields;
  double span = 0;           // from the lowest to the highest temperature, those of the contacts included, K
  Eigen::VectorXd currents;  // into the device through each boundary, W/m
  double source_power = 0;   // W/m
  double throughput = 0;     // all the heat that enters, and so leaves, W/m
  /// Σ (heat that is fed in) × (T − the contacts' mean) there. Where the currents are given, this is what has an error.
  double heater_warming = 0;
  /// Σ (heat that enters a contact) × (T − the contacts' mean) there, and the same sum of sizes, K W/m. Heat that
  /// enters and leaves through one contact shows here, though not in its current.
  double contact_work = 0, gross_contact_work = 0;
  /// For each cell, a measure of its part in the error of those.
  std::vector<double> roughness = {};
  int steps = 0;
  Sweep::Work work = {};
};

/// `space` is of first order. The iteration stops at a relative error of `tolerance`.
DeviceFlow device_flow(const SweptModes& gas, const Device& device, const fem::Space& space, double tolerance,
                       Reporter& reporter);

/// The mean of a flow's warming around each node of `coarse`, weighted by that node's shape function. The flow is on
/// `mesh`. Such means converge as fast as the currents do, while values at points follow the rays of single modes.
Eigen::VectorXd local_warming(const fem::Space& coarse, const fem::SimplexMesh& mesh, const DeviceFlow& flow);

/// Every error of a device is judged by this. It is the largest of these changes, each as a share:
/// - that of any boundary's current, over all the heat that passes;
/// - that of the contacts' work, and that of the heaters' mean rise in temperature;
/// - the root mean square of that of the local warming on `coarse`, over the span of the temperature.
/// Each flow is on the mesh before it.
double relative_change(const fem::Space& coarse, const fem::SimplexMesh& mesh, const DeviceFlow& flow,
                       const fem::SimplexMesh& other_mesh, const DeviceFlow& other);

}  // namespace viscoheat
