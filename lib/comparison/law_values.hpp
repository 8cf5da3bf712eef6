// What each law finds in a device, at the same places, and the outputs that this makes.
#pragma once

#include <map>

#include "boltzmann/device/refinement.hpp"
#include "comparison/laws.hpp"
#include "vhe/solve_device.hpp"

namespace viscoheat {

/// The fields are at a solution's nodes, then its probes, then its cut points.
struct LawValues : ViscousFlow::Values {
  Eigen::VectorXd stream_function = {};
};

/// Those places. A node on a border is moved a little into its own region. `space` has the solution's nodes.
std::vector<Vector3> report_points(const Solution& frame, const fem::Space& space);

inline bool has_streamlines(const Device& device) {
  return device.steady() && device.dimension() == 2 && device.regions.empty();
}

/// A run's outputs, from a column for each of its flows.
Eigen::MatrixXd at_outputs(const DeviceRun& run, const std::function<Eigen::VectorXd(const DeviceFlow&)>& of_flow);

/// `level` is added to the temperatures.
LawValues exact_values(const ExactDevice& exact, const std::vector<Vector3>& points, double level);

/// A law that has no sound solution here is left out, with a warning.
std::map<HeatLaw, LawValues> simpler_values(Device device, const Material& material, const std::vector<Vector3>& points,
                                            double tolerance, Reporter& reporter);

void add_outputs(const Device& device, const LawName& name, const LawValues& values, Solution& solution);

}  // namespace viscoheat
