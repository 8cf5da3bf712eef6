// What a mesh of wavevectors gets wrong in a solution of the Boltzmann equation.
#pragma once

#include "boltzmann/phonon_gas.hpp"
#include "core/reporter.hpp"

namespace viscoheat {

/// Warns if the modes that meet on the zone boundary, whose heat the Boltzmann solvers leave out, hold over 1% of κ
/// along a direction.
void check_spread(const Spectrum& spectrum, const Vector3& direction, Reporter& reporter);

/// A mode on a mirror plane of the mesh flies exactly along a wall in that plane, and never meets it. But it stands for
/// a whole slice of wavevectors, which do. This is the gas in which each such mode is two, tilted either way to the
/// middle of that slice. The unit normals are in the gas's axes. None if no mode flies along those walls.
/// Modes whose free path is well under `least_path` hardly meet a wall anyway, and stay as they are. Each gets this
/// `share` of its tilt.
std::optional<PhononGas> with_grazing_modes_tilted(const PhononGas& gas, const std::vector<Vector3>& normals,
                                                   double least_path = 0, double share = 1);

/// The gas to solve in place of a mesh's own, if any, and another that shows the error which its grazing modes leave.
struct GrazingChoice {
  std::optional<PhononGas> best, other;
};

/// A solid keeps its modes, and tilted ones show the error: it has a better remedy in a run without a mesh. A free
/// layer has none, and its grazing modes would carry most of the heat. So it gets the tilted modes, and half the tilt
/// shows the error.
GrazingChoice choose_for_grazing(const PhononGas& gas, const std::vector<Vector3>& normals, double least_path = 0);

/// Warns if the error that those modes cause is large.
void warn_of_grazing(double error, const Provenance& run, Reporter& reporter);

}  // namespace viscoheat
