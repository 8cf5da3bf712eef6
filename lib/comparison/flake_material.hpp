// The coefficients of a flake, for the simpler laws.
#pragma once

#include "boltzmann/samples/flake.hpp"
#include "transport/material.hpp"

namespace viscoheat {

/// The bulk material of a row of the relaxons, with the rate of a flake's faces in its κ, μ and D. `normal` is that
/// of the faces, in the crystal's axes. The grains shape that rate, but their own is not added.
Material with_faces(Material material, const Relaxons& relaxons, std::size_t row, const Flake& flake,
                    const Vector3& normal, std::optional<double> grain_size);

}  // namespace viscoheat
