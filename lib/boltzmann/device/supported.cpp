#include "boltzmann/device/supported.hpp"

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {

void check_supported(const Device& device) {
  const auto refuse = [](bool present, std::string_view what) {
    if (present) fail("bte-solve cannot solve a device with {}; vhe-solve can", what);
  };
  refuse(!device.regions.empty(), "[[region]]: it describes one crystal");
  refuse(!device.interfaces.empty(), "[[interface]]");
  refuse(!device.averages.empty(), "[[average]]");
  refuse(device.transient.has_value(), "[transient]: it finds steady flows");
  refuse(!device.frequencies.empty(), "[frequency]: it finds steady flows");
  refuse(device.nonlinear, "nonlinear = true");
  refuse(device.axisymmetric(), "axisymmetric = true");
  refuse(device.dimension() == 3, "a 3D geometry: it solves 1D and 2D devices");
  if (device.thickness && device.dimension() == 1)
    fail("a thickness needs a 2D geometry, which is then cut from a flake");
  if (device.thickness && (*device.thickness < 1e-10 || *device.thickness > 1))
    fail("the thickness must be from 100 pm to 1 m");
  bool driven = false;
  for (const Boundary& boundary : device.boundaries) {
    refuse(boundary.conductance || boundary.contact == Contact::perfect,
           fmt::format("the conductance of {}: its contacts are black", excerpt(boundary.name)));
    refuse(boundary.slip_length > 0.0 && !boundary.is_mirror(),
           fmt::format("the finite slip_length of {}: its walls are diffuse, or mirrors for \"inf\"",
                       excerpt(boundary.name)));
    driven = driven || boundary.temperature || boundary.temperature_drop != 0;
  }
  if (!driven) fail("no boundary has a temperature or a temperature_drop, so nothing sets the level of a steady flow");
}

}  // namespace viscoheat
