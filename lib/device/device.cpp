#include "device/device.hpp"

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {

const Interface* Device::interface_between(int a, int b) const {
  for (const Interface& interface : interfaces)
    if (std::minmax(a, b) == std::minmax(interface.first, interface.second)) return &interface;
  return nullptr;
}

const Boundary& Device::boundary(int tag) const {
  static const Boundary plain_wall{""}, mirror{.name = "", .slip_length = INFINITY};
  return tag >= 0 ? boundaries[tag] : tag == fem::on_axis ? mirror : plain_wall;
}

std::string Device::written(const Vector3& position) const {
  const Vector3 scaled = position / unit;
  return fmt::format("({})", listed(std::span(scaled.data(), dimension()), ", ", "{:g}"));
}

void Device::report_doubts(Reporter& reporter) const {
  for (const std::string& doubt : doubts) reporter.warn(doubt);
}

}  // namespace viscoheat
