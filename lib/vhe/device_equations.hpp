// From the materials of a device to its equations.
#pragma once

#include "vhe/law.hpp"

namespace viscoheat {

struct DeviceEquations {
  Law viscous, fourier;
};

/// The parts of a device as regions, from 0 on. `input` is the input's crystal. If the regions leave no room for that,
/// it is not needed, and a conductor without cells holds its place.
std::vector<Region> all_regions(const Device& device, const std::optional<Substance>& input);

/// Takes a region's axes to those of the mesh. About an axis those are r, z and the azimuth.
Matrix3 to_mesh_axes(const Device& device, const Region& region);

/// With size effects, each crystal's orientation, the walls and the choice of conductivity.
DeviceEquations equations_of(const Device& device, const std::optional<Substance>& input, Reporter& reporter);

}  // namespace viscoheat
