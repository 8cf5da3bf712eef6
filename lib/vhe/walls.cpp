#include "vhe/walls.hpp"

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {

Walls::Walls(const fem::Space& space, const Device& device, const Equations& equations)
    : space_(space),
      device_(device),
      fields_(equations.fields()),
      constraints_(space.size(), fields_),
      jumps_(Eigen::VectorXd::Zero(space.size())) {
  tie_periodic_pairs();
  for (const fem::Facet& facet : space.boundary()) constrain_facet(facet, equations);
  if (device.steady()) check_level();
}

void Walls::tie_periodic_pairs() {
  for (const fem::PeriodicPair& pair : space_.mesh().periodic)
    for (const auto& [node, twin] : space_.twin_nodes(pair)) {
      constraints_.tie(node, twin);
      jumps_[twin] -= device_.boundaries[pair.from].temperature_drop;
    }
}

void Walls::constrain_facet(const fem::Facet& facet, const Equations& equations) {
  static const Boundary plain_wall{""};
  const Boundary& boundary = facet.tag == fem::unnamed ? plain_wall : device_.boundaries[facet.tag];
  const bool periodic = space_.mesh().is_periodic(facet.tag);
  for (const int local : space_.local_nodes(facet)) {
    const int node = space_.nodes(facet.cell)[local];
    if (periodic || boundary.fixes_temperature())
      if (std::vector<int>& tags = holders_[node]; std::count(tags.begin(), tags.end(), facet.tag) == 0)
        tags.push_back(facet.tag);
    if (boundary.fixes_temperature()) constraints_.forbid(node, Eigen::VectorXd::Unit(fields_, heat_field));
    if (periodic || equations.drift_axes == 0) continue;
    for (int axis = 0; axis < equations.drift_axes && boundary.slip_length == 0; ++axis)
      constraints_.forbid(node, Eigen::VectorXd::Unit(fields_, drift_field(axis)));
    if (boundary.slip_length == 0) continue;
    Eigen::VectorXd normal = Eigen::VectorXd::Zero(fields_);
    normal.tail(equations.drift_axes) =
        space_.mesh().area_normal(facet, space_.element().point(local)).normalized().head(equations.drift_axes);
    constraints_.forbid(node, normal);
  }
}

void Walls::check_level() {
  fem::DisjointSets parts(space_.size());
  for (int cell = 0; cell < space_.cell_count(); ++cell)
    for (const int node : space_.nodes(cell))
      parts.join(constraints_.root(node), constraints_.root(space_.nodes(cell)[0]));
  const auto part_of = [&](int cell) { return parts.root(constraints_.root(space_.nodes(cell)[0])); };
  std::set<int> loose;
  for (int cell = 0; cell < space_.cell_count(); ++cell) loose.insert(part_of(cell));
  const bool connected = loose.size() == 1;
  for (const fem::Facet& facet : space_.boundary())
    if (facet.tag != fem::unnamed &&
        (device_.boundaries[facet.tag].temperature || device_.boundaries[facet.tag].conductance))
      loose.erase(part_of(facet.cell));
  if (loose.empty()) return;
  if (!connected || jumps_.isZero(0))
    fail("{} has no fixed temperature, so it has no steady state: give a [[boundary]] a temperature or a conductance",
         connected ? "the device" : "a separate part of the device");
  floating_ = true;
  constraints_.forbid(0, Eigen::VectorXd::Unit(fields_, heat_field));
}

Eigen::VectorXd Walls::prescribed(double time) const {
  constexpr double same_temperature = 1e-6;      // K
  std::map<int, std::pair<double, int>> levels;  // by root: θ less the jump, and the boundary that set it
  for (const auto& [node, tags] : holders_)
    for (const int tag : tags) {
      const Boundary& boundary = device_.boundaries[tag];
      if (!boundary.temperature) continue;
      const double level = (*boundary.temperature)(space_.positions()[node], time) - device_.temperature - jumps_[node];
      const auto& known = levels.try_emplace(constraints_.root(node), level, tag).first->second;
      if (std::abs(known.first - level) > same_temperature)
        fail(
            "{} and {} meet at ({:g}) with different temperatures, so the current between them would be infinite: "
            "leave a gap, or give one a conductance",
            excerpt(device_.boundaries[known.second].name), excerpt(boundary.name),
            fmt::join(space_.positions()[node].head(space_.dimension()) / device_.unit, ", "));
    }
  Eigen::VectorXd values = Eigen::VectorXd::Zero(space_.size() * fields_);
  for (const auto& held : holders_) {
    const auto level = levels.find(constraints_.root(held.first));
    values[held.first * fields_ + heat_field] = jumps_[held.first] + (level == levels.end() ? 0 : level->second.first);
  }
  return values;
}

}  // namespace viscoheat
