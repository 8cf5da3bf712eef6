#include "device/device.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {

std::string Region::label() const { return name.empty() ? "the crystal" : "the region " + excerpt(name); }

std::size_t Transient::horizon(std::size_t output) const {
  const double spacing = times[output] - (output > 0 ? times[output - 1] : 0),
               reach = times[output] + spacing * static_cast<double>(times.size());
  return std::upper_bound(times.begin(), times.end(), reach) - times.begin() - 1;
}

std::vector<double> Transient::largest_in_sight(std::vector<double> sizes) const {
  for (std::size_t n = 1; n < sizes.size(); ++n) sizes[n] = std::max(sizes[n], sizes[n - 1]);
  std::vector<double> largest(sizes.size());
  for (std::size_t n = 0; n < sizes.size(); ++n) largest[n] = std::max(sizes[horizon(n)], 1e-6 * sizes.back());
  return largest;
}

bool Device::needs_input() const {
  return std::any_of(mesh.cells.begin(), mesh.cells.end(), [](const fem::Cell& cell) { return cell.region == 0; });
}

std::vector<Interface> Device::resisting_borders(bool kinetic) const {
  std::vector<Interface> all = interfaces;
  if (kinetic) all.insert(all.end(), unstated_borders.begin(), unstated_borders.end());
  return all;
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
