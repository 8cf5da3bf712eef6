// From a device and a material to a solution.
#pragma once

#include "solution/solution.hpp"
#include "vhe/adapt.hpp"

namespace viscoheat {

/// Warns if the tolerance is not met, and where the linear, hydrodynamic theory is stretched.
/// `input` is the crystal that fills what no region covers.
Solution solve_device(const Device& device, const std::optional<Substance>& input, const SolverSettings& settings,
                      Reporter& reporter);

/// A device, solved once, whose fields can then be looked up anywhere. Another solver sets them beside its own.
class ViscousFlow {
 public:
  /// Each has a column for each snapshot, as a Run has. Vectors have their components for each point in turn, as an
  /// Output has. Points outside the device have NaN.
  struct Values {
    Eigen::MatrixXd heat_currents;  // into the device, through each boundary
    Eigen::MatrixXd temperature, drift_velocity, heat_flux;
    Eigen::MatrixXd averages = {}, delivered = {}, stored = {};  // the last two of a transient
  };
  struct Both {
    Values viscous, fourier;
  };

  /// The device must outlive this. Warns if the tolerance is not met.
  ViscousFlow(const Device& device, const Material& material, const SolverSettings& settings, Reporter& reporter);

  Both at(const std::vector<Vector3>& points) const;
  /// The viscous one and Fourier's. The device must be steady, plane, and of one crystal.
  std::array<Eigen::VectorXd, 2> stream_functions_at(const std::vector<Vector3>& points) const;

 private:
  const Device& device_;
  DeviceEquations equations_;
  Solved solved_;
};

}  // namespace viscoheat
