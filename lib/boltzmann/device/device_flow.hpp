// What a solution of the Boltzmann equation in a device tells.
#pragma once

#include "boltzmann/device/sweep.hpp"

namespace viscoheat {

/// Each has a row for each node of each cell of the mesh in turn, and the vectors have a column for each axis.
struct DeviceFields {
  Eigen::VectorXd warming;    // T − T̄, K
  Eigen::MatrixXd heat_flux;  // W/m²
  Eigen::MatrixXd drift;      // m/s
};

/// A steady flow, or the real or the imaginary part of one that varies as exp(st). The units are those of a plane
/// device.
struct DeviceFlow {
  DeviceFields fields;
  Eigen::MatrixXd quadratic =
      {};  // the warming of each cell of a conductor, as a column for its element of second order
  Eigen::VectorXd averages = {};   // of the warming
  Eigen::VectorXd currents = {};   // into the device through each boundary, W/m
  double source_power = 0;         // W/m
  Eigen::VectorXd delivered = {};  // the currents and that power over s, which makes their integrals over time
  double stored = 0;               // J/m
  /// Σ (heat that is fed in) × (T − the contacts' mean) there. Where the currents are given, this is what has an error.
  double heater_warming = 0;
  /// Σ (heat that enters a contact) × (T − the contacts' mean) there, and the same sum of sizes, K W/m. Heat that
  /// enters and leaves through one contact shows here, though not in its current.
  double contact_work = 0, gross_contact_work = 0;

  double level = 0;       // the mean warming of a steady flow's contacts and baths, K
  double span = 0;        // from the lowest to the highest temperature, those of the contacts included, K
  double throughput = 0;  // all the heat that enters, and so leaves, W/m
  /// For each cell, a measure of its part in the error.
  std::vector<double> roughness = {};
  int steps = 0;
  Sweep::Work work = {};
};

}  // namespace viscoheat
