// A plane device that repeats, seen as a uniform medium.
#pragma once

#include "device/device.hpp"

namespace viscoheat {

/// The mean heat flux along the mean gradient, over that gradient, in W/(m K). Holes count in the cell's area, and
/// a strip is as wide as its outline. `currents` are those into the device through each boundary.
/// None unless temperature drops alone drive the device, and fit one gradient.
std::optional<double> cell_conductivity(const Device& device, const Eigen::VectorXd& currents);

}  // namespace viscoheat
