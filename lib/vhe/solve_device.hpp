// From a device and a material to a solution.
#pragma once

#include "solution/solution.hpp"
#include "vhe/adapt.hpp"

namespace viscoheat {

/// Warns if the tolerance is not met, and where the linear, hydrodynamic theory is stretched.
/// `input` is the crystal that fills what no region covers.
Solution solve_device(const Device& device, const std::optional<Substance>& input, const SolverSettings& settings,
                      Reporter& reporter);

/// A steady device, solved once, whose fields can then be looked up anywhere. Another solver sets them beside its own.
class SteadyFlow {
 public:
  /// Vectors have their components for each point in turn, as an Output has. Points outside the device have NaN.
  struct Values {
    Eigen::VectorXd heat_currents;  // into the device, through each boundary
    Eigen::VectorXd temperature, drift_velocity, heat_flux;
  };
  struct Both {
    Values viscous, fourier;
  };

  /// The device must be steady. Warns if the tolerance is not met.
  SteadyFlow(const Device& device, const Material& material, const SolverSettings& settings, Reporter& reporter);

  Both at(const std::vector<Vector3>& points) const;
  /// The viscous one and Fourier's. The device must be plane, and of one crystal.
  std::array<Eigen::VectorXd, 2> stream_functions_at(const std::vector<Vector3>& points) const;

 private:
  double temperature_;
  DeviceEquations equations_;
  Solved solved_;
};

}  // namespace viscoheat
