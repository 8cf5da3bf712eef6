// The few numbers by which every error of a device is judged, and what each is measured against.
//
// In a steady or a periodic flow the change from one model to another is the largest of these, each as a share:
// - that of any boundary's current, over all the heat that passes;
// - that of the contacts' work, and that of the heaters' mean rise in temperature;
// - that of any average, and in a flow that changes of any probe, over the largest of them;
// - the root mean square of that of the local warming, over the span of the temperature.
// A transient has the heat that was delivered in the place of the currents and the work. Its probes and averages count
// against the span too, and each size is the largest that is in sight of an output.
#pragma once

#include "boltzmann/device/device_flow.hpp"
#include "fem/space.hpp"

namespace viscoheat {

/// A row for each number, and a column for each time or frequency.
struct Marks {
  Eigen::MatrixXcd values;
  Eigen::MatrixXd weights;  // one over what it is measured against
  long local_rows = 0;      // the first ones, which count together

  double change_to(const Eigen::MatrixXcd& others) const;
};

class Gauges {
 public:
  /// The flows are on `space`, and their local warming is taken on `coarse`. Both are of first order.
  Gauges(const Device& device, const fem::Space& coarse, const fem::Space& space, double specific_heat);

  /// A column for each flow.
  Eigen::MatrixXd read(const std::vector<DeviceFlow>& flows) const;
  /// Of one steady flow, or of two parts for each frequency.
  Marks marks_of(const std::vector<DeviceFlow>& flows) const;
  /// Of readings at the outputs of a transient.
  Marks marks_in_time(const Eigen::MatrixXd& readings) const;
  /// The weights that a transient would have, if these were the largest of its readings.
  Eigen::VectorXd weights_in_time(const Eigen::VectorXd& sizes) const;

 private:
  struct Scales {
    double span, sensed, heater, work, current, delivered;  // zero for what does not count
  };
  Eigen::VectorXd weights_for(const Scales& scales) const;

  const Device& device_;
  Sparse local_;                      // from the warming in the cells
  std::optional<fem::Space> probed_;  // of second order, if any probe counts
  Sparse continuous_, probes_;        // to that, and from it
  Eigen::VectorXd volumes_;
  double specific_heat_;
  long sensors_;  // the probes that count, and the averages
};

/// Takes the warming in the cells of `mesh` to its mean around each node of `coarse`, weighted by that node's shape
/// function. Such means converge as fast as the currents do, while values at points follow the rays of single modes.
Sparse local_means(const fem::Space& coarse, const fem::SimplexMesh& mesh);

}  // namespace viscoheat
