// Devices for the tests of the Boltzmann solver.
#pragma once

#include "boltzmann/gases.hpp"
#include "comparison/device_by_law.hpp"
#include "device/device_file.hpp"
#include "device/periodic_cell.hpp"

namespace viscoheat::test {

/// An orthorhombic crystal, and devices of it whose unit is a number of free paths.
class ExactDevices : public testing::Test {
 protected:
  const Relaxons& relaxons = shared_relaxons("mmm", 60);
  const PhononGas film_gas = phonon_gas(relaxons, 0, Matrix3::Identity(), 1, {});
  const double kappa = streaming_conductivity(relaxons)(0, 0), path = free_path(film_gas, kappa);
  Reporter silent;

  Device device(double paths, const std::string& geometry, const std::string& rest) const {
    return parse_device(fmt::format("temperature = {}\ngeometry = {{ unit = \"{:.17g} m\", {} }}\n{}", gas_temperature,
                                    paths * path, geometry, rest),
                        nullptr);
  }

  /// Of this length and of unit width, 1 K warmer on the left than on the right.
  Device strip(double paths, int length, const std::string& walls = "") const {
    return device(paths, fmt::format("polygon = [[0, 0], [{0}, 0], [{0}, 1], [0, 1]]", length),
                  fmt::format("boundary = [{{ segment = [[0, 0], [0, 1]], temperature = 121 }}, {{ segment = [[{0}, "
                              "0], [{0}, 1]], temperature = 120 }}, "
                              "{{ segment = [[0, 0], [{0}, 0]]{1} }}, {{ segment = [[0, 1], [{0}, 1]]{1} }}]",
                              length, walls));
  }

  Device funnel(double paths) const {
    return device(paths, "polygon = [[0, 1], [1, 1], [1, 0], [4, 0], [4, 3], [1, 3], [1, 2], [0, 2]]",
                  "boundary = [{ segment = [[0, 1], [0, 2]], temperature = 121 }, { segment = [[4, 0], [4, 3]], "
                  "temperature = 120 }]");
  }

  /// A square whose base is one contact at this temperature, or two that meet in its middle.
  Device on_base(double paths, const std::string& temperature, bool split) const {
    return device(
        paths, "polygon = [[0, 0], [2, 0], [2, 2], [0, 2]]",
        fmt::format(fmt::runtime(split ? "boundary = [{{ segment = [[0, 0], [1, 0]], temperature = '{0}' }}, {{ "
                                         "segment = [[1, 0], [2, 0]], temperature = '{0}' }}]"
                                       : "boundary = [{{ segment = [[0, 0], [2, 0]], temperature = '{0}' }}]"),
                    temperature));
  }

  /// This many unit squares in a row, periodic along x with 1 K across each, and along y too if `both_ways`.
  Device cells(double paths, int count, const std::string& holes, bool both_ways) const {
    return device(paths, fmt::format("polygon = [[0, 0], [{0}, 0], [{0}, 1], [0, 1]]{1}", count, holes),
                  fmt::format("boundary = [{{ segment = [[0, 0], [0, 1]], periodic = 'right', temperature_drop = {0} "
                              "}}, {{ name = 'right', segment = [[{0}, 0], [{0}, 1]] }}, {{ segment = [[0, 0], [{0}, "
                              "0]]{1} }}, {{ name = 'top', segment = [[0, 1], [{0}, 1]] }}]",
                              count, both_ways ? ", periodic = 'top'" : ""));
  }

  double effective_conductivity(const Device& cell, double tolerance) {
    return cell_conductivity(cell, exact(cell, tolerance).run.flows[0].currents).value();
  }

  /// The same on the device's own mesh, which is enough where the flow is smooth.
  double unrefined_conductivity(const Device& cell, const std::optional<PhononGas>& gas = {}) {
    const SweptModes modes(gas ? *gas : gas_in(cell, relaxons), 1, 1e-3);
    return cell_conductivity(cell, device_flow(modes, cell, fem::Space(cell.mesh, 1), 1e-6, silent).currents).value();
  }

  /// From 0 to 1, with these boundaries.
  Device line(double paths, const std::string& boundaries) const {
    return device(paths, "interval = [0, 1]", fmt::format("boundary = [{}]", boundaries));
  }

  DeviceFlow flow_in(const Device& device) {
    const SweptModes modes(gas_in(device, relaxons), 1, 1e-4, {ProblemKind::device, Simplices(device.mesh, device)});
    return device_flow(modes, device, fem::Space(device.mesh, 1), 1e-7, silent);
  }

  ExactDevice exact(const Device& device, double tolerance) {
    return solve_exactly(device, gas_in(device, relaxons), tolerance, 4e9, silent);
  }
};

}  // namespace viscoheat::test
