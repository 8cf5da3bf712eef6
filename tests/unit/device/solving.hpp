// Solving a device from its text.
#pragma once

#include "device/device_file.hpp"
#include "support/materials.hpp"
#include "vhe/solve_device.hpp"

namespace viscoheat::test {

inline const Material graphite = material_at(published("graphite"), 70);

inline Solution solved(const std::string& text, double tolerance, const Material& material = graphite) {
  Reporter silent;
  return solve_device(parse_device(text, nullptr), material, {tolerance}, silent);
}

inline double value(const Solution& solution, const char* name, long row = 0, long step = 0) {
  return solution[name].values(row, step);
}

}  // namespace viscoheat::test
