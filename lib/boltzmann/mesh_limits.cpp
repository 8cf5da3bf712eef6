#include "boltzmann/mesh_limits.hpp"

#include <fmt/format.h>

namespace viscoheat {

void check_spread(const Spectrum& spectrum, const Vector3& direction, Reporter& reporter) {
  const auto along = [&](const Matrix3& tensor) { return direction.dot(Vector3(tensor * direction)); };
  if (const double share = along(spectrum.zone_boundary_conductivity) / along(conductivity(spectrum)); share > 0.01)
    reporter.warn(fmt::format(
        "at {:g} K, bands that meet on the zone boundary carry {:.0f}% of the heat along ({:.3g}, {:.3g}, {:.3g}), and "
        "the Boltzmann solution leaves that out: use a mesh with odd divisions",
        spectrum.temperature, 100 * share, direction[0], direction[1], direction[2]));
}

}  // namespace viscoheat
