#include "device/drives.hpp"

#include <numbers>
#include <set>
#include <utility>

#include "core/lists.hpp"

namespace viscoheat {

Drive::Drive(Expression formula, const Device& device, std::optional<int> tag, double level, std::optional<int> region)
    : formula(std::move(formula)), tag(tag), region(region), level(level), times{0} {
  if (!device.transient || !this->formula.depends_on_time()) return;
  constexpr int scattered = 6;
  const double end = device.transient->end();
  for (const double time : landmarks(this->formula, end, 8))
    if (time > 0) times.push_back(time);
  for (int n = 1; n <= scattered; ++n) times.push_back(end * std::fmod(n * std::numbers::phi, 1.0));
}

// The weights differ, so that values of opposite sign do not cancel.
double Drive::shape(const Vector3& position) const {
  double sum = 0, weight = 1;
  for (const double time : times) sum += std::exchange(weight, 0.9 * weight) * formula.unchecked(position, time);
  return std::isfinite(sum) ? sum : NAN;
}

fem::Integration Drive::integration(bool fine) const {
  if (!formula.depends_on_place()) return {tag, {}, fine, region};
  return {tag, [this](const Vector3& position) { return shape(position); }, fine, region};
}

std::vector<Drive> heat_sources(const Device& device) {
  std::vector<Drive> sources;
  if (device.heat_source) sources.emplace_back(*device.heat_source, device, std::nullopt);
  for (int region = 1; region < device.region_count(); ++region)
    if (const std::optional<Expression>& source = device.regions[region - 1].heat_source)
      sources.emplace_back(*source, device, std::nullopt, 0, region);
  return sources;
}

Drive conductance_of(const Interface& interface, const Device& device) {
  return {interface.conductance.value_or(Expression(1)), device, fem::border_with(interface.second), 0,
          interface.first};
}

Drive weight_of(const Average& average, const Device& device) {
  return {average.weight, device, average.boundary, 0, average.region};
}

std::vector<Drive> varying_drives(const Device& device) {
  std::vector<Drive> drives = heat_sources(device);
  const auto add = [&](const std::optional<Expression>& formula, std::optional<int> tag, double level = 0) {
    if (formula) drives.emplace_back(*formula, device, tag, level);
  };
  if (device.transient) add(device.transient->initial_temperature, std::nullopt, device.temperature);
  for (int tag = 0; tag < static_cast<int>(device.boundaries.size()); ++tag) {
    add(device.boundaries[tag].heat_flux, tag);
    add(device.boundaries[tag].conductance, tag);
    add(device.boundaries[tag].temperature, tag, device.temperature);
  }
  for (const Interface& interface : device.interfaces) drives.push_back(conductance_of(interface, device));
  for (const Average& average : device.averages) drives.push_back(weight_of(average, device));
  std::erase_if(
      drives, [](const Drive& drive) { return !drive.formula.depends_on_place() && !drive.formula.depends_on_time(); });
  return drives;
}

std::vector<double> landmarks(const Expression& formula, double reach, std::size_t count) {
  const std::set<double> written(formula.numbers().begin(), formula.numbers().end());
  std::set<double> marks = {0};
  for (const double number : spread_items(std::vector(written.begin(), written.upper_bound(reach)), count))
    marks.insert({-number, number});
  std::vector<double> all;
  for (const double mark : marks) {
    if (!all.empty()) all.push_back((all.back() + mark) / 2);
    all.push_back(mark);
  }
  return all;
}

}  // namespace viscoheat
