#include "boltzmann/device/supported.hpp"

#include <set>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {

void check_supported(const Device& device) {
  const auto refuse = [](bool present, std::string_view what) {
    if (present) fail("bte-solve cannot solve a device with {}; vhe-solve can", what);
  };
  refuse(!device.needs_input(), "no room for INPUT's crystal");
  for (const Region& region : device.regions)
    if (region.substance.is_crystal())
      fail(
          "bte-solve solves one crystal, and {} is a second: give it a thermal_conductivity and a specific_heat, or "
          "use vhe-solve",
          region.label());
  refuse(device.nonlinear, "nonlinear = true");
  if (device.axisymmetric())
    fail(
        "bte-solve cannot solve a device with axisymmetric = true; pump-probe can if it is flat layers, and vhe-solve "
        "can");
  if (device.thickness && device.dimension() != 2)
    fail("a thickness needs a 2D geometry, which is then cut from a flake");
  if (device.thickness && (*device.thickness < 1e-10 || *device.thickness > 1))
    fail("the thickness must be from 100 pm to 1 m");
  if (device.thickness && !device.steady())
    fail(
        "a device with a thickness must be steady, since one rate stands for its faces; --grating with --thickness "
        "follows a membrane in time");
  bool driven = !device.steady();
  std::set<int> on_crystal;
  for (const fem::Facet& facet : device.mesh.boundary())
    if (device.mesh.cells[facet.cell].region == 0) on_crystal.insert(facet.tag);
  for (int tag = 0; const Boundary& boundary : device.boundaries) {
    refuse(
        on_crystal.contains(tag++) && boundary.contact == Contact::perfect,
        fmt::format("the infinite conductance of {}: the best contact to a crystal is black", excerpt(boundary.name)));
    refuse(boundary.slip_length > 0.0 && !boundary.is_mirror(),
           fmt::format("the finite slip_length of {}: its walls are diffuse, or mirrors for \"inf\"",
                       excerpt(boundary.name)));
    driven = driven || boundary.temperature || boundary.conductance || boundary.temperature_drop != 0;
  }
  if (!driven) fail("no boundary has a temperature or a temperature_drop, so nothing sets the level of a steady flow");
}

}  // namespace viscoheat
