// Devices with conductors and contacts, for the tests of the Boltzmann solver.
#pragma once

#include "boltzmann/devices.hpp"

namespace viscoheat::test {

class RealDevices : public ExactDevices {
 protected:
  const double capacity = film_gas.specific_heat(), ballistic = kappa / path, lifetime = path * capacity / ballistic;

  /// Its properties are multiples of the crystal's.
  std::string conductor(const std::string& name, const std::string& place, double conductivity,
                        const std::string& more = "") const {
    return fmt::format(
        "[[region]]\nname = '{}'\n{}\nthermal_conductivity = '{} W/mK'\nspecific_heat = '{} J/m3K'\n{}\n", name, place,
        conductivity * kappa, 2 * capacity, more);
  }
  static std::string joint(const std::string& first, const std::string& second, double conductance,
                           const char* contact = "grey") {
    return fmt::format("[[interface]]\nbetween = ['{}', '{}']\nconductance = '{} W/m2K'\ncontact = '{}'\n", first,
                       second, conductance, contact);
  }
  Solution solved(const Device& device, double tolerance) {
    return solve_by_every_law(device, relaxons, tolerance, 4e9, silent);
  }

  /// A heated metal and an oxide on a crystal, with every kind of wall. `pulse` multiplies the heater.
  Device chip(double paths, const std::string& pulse, const std::string& rest) const {
    const double size = paths * path, conductance = std::min(ballistic, kappa / size);
    return device(paths, "polygon = [[0, 0], [3, 0], [3, 1.5], [0, 1.5]]",
                  "probes = [[1.5, 0.5]]\n" +
                      conductor("metal", "polygon = [[0, 1], [1, 1], [1, 1.5], [0, 1.5]]", 2,
                                fmt::format("heat_source = '{} * {}'", kappa / (size * size), pulse)) +
                      conductor("oxide", "polygon = [[1, 1], [3, 1], [3, 1.5], [1, 1.5]]", 0.2) +
                      joint("metal", "crystal", conductance, "low_pass") + joint("oxide", "metal", conductance / 2) +
                      fmt::format("[[boundary]]\nsegment = [[0, 0], [3, 0]]\nconductance = '{} W/m2K'\n"
                                  "[[boundary]]\nsegment = [[3, 0], [3, 1.5]]\ntemperature = 120.1\n"
                                  "[[boundary]]\nsegment = [[0, 0], [0, 1.5]]\nslip_length = 'inf'\n"
                                  "[[average]]\nregion = 'metal'\n[[average]]\nregion = 'crystal'\n{}",
                                  conductance, rest));
  }
};

}  // namespace viscoheat::test
