// How the walls of a device lie to the mirror planes of its gas, and to its periods.
#pragma once

#include "boltzmann/device/enclosure.hpp"

namespace viscoheat {

/// Those of the gas's mirrors that are walls of the device.
Mirrors mirrors_at_walls(const PhononGas& gas, const Triangles& triangles);

/// The mirror planes of the mesh along which a diffuse wall or an open lane runs, and their images in the walls that
/// are mirrors.
std::vector<Vector3> grazed_normals(const PhononGas& gas, const Triangles& triangles, const Enclosure& enclosure);

/// Whether a periodic device has a wall that stands in the way of flights along a period.
bool casts_endless_shadows(const Triangles& triangles);

}  // namespace viscoheat
