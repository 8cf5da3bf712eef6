#include "vhe/walls.hpp"

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "device/drives.hpp"

namespace viscoheat {

Walls::Walls(const fem::Space& space, const Device& device, const Law& law)
    : space_(space),
      device_(device),
      fields_(law.fields),
      borders_(device.resisting_borders(law.kinetic)),
      constraints_(space.size(), fields_),
      jumps_(Eigen::VectorXd::Zero(space.size())) {
  tie_periodic_pairs();
  for (int node = 0; node < space.size(); ++node)
    constraints_.keep_fields(node, law.regions[space.regions()[node]].fields());
  for (const fem::Facet& facet : space.boundary()) constrain_facet(facet, law);
  tie_perfect_contacts();
  if (device.steady()) check_level();
}

void Walls::tie_periodic_pairs() {
  for (const fem::PeriodicPair& pair : space_.mesh().periodic)
    for (const auto& [node, twin] : space_.twin_nodes(pair)) {
      constraints_.tie(node, twin);
      jumps_[twin] -= device_.boundaries[pair.from].temperature_drop;
    }
}

const Interface* Walls::border_between(int a, int b) const {
  const auto found = std::find_if(borders_.begin(), borders_.end(), [&](const auto& one) { return one.joins(a, b); });
  return found == borders_.end() ? nullptr : &*found;
}

void Walls::constrain_facet(const fem::Facet& facet, const Law& law) {
  const Boundary& boundary = device_.boundary(facet.tag);
  const int region = space_.mesh().cells[facet.cell].region;
  const Equations& equations = law.regions[region];
  const bool periodic = space_.mesh().is_periodic(facet.tag), held = law.holds_temperature(boundary, region),
             slips = law.lets_slip(boundary);
  for (const int local : space_.local_nodes(facet)) {
    const int node = space_.nodes(facet.cell)[local];
    if (periodic || held)
      if (std::vector<int>& tags = holders_[node]; std::count(tags.begin(), tags.end(), facet.tag) == 0)
        tags.push_back(facet.tag);
    if (held) constraints_.forbid(node, Eigen::VectorXd::Unit(fields_, heat_field));
    if (periodic || equations.drift_axes == 0) continue;
    for (int axis = 0; axis < equations.drift_axes && !slips; ++axis)
      constraints_.forbid(node, Eigen::VectorXd::Unit(fields_, drift_field(axis)));
    if (!slips) continue;
    const Vector3 normal = space_.mesh().area_normal(facet, space_.element().point(local)).normalized();
    if (law.lets_cross(facet.tag, boundary, region, normal)) continue;
    Eigen::VectorXd across = Eigen::VectorXd::Zero(fields_);
    across.tail(equations.drift_axes) = normal.head(equations.drift_axes);
    constraints_.forbid(node, across);
  }
}

// Each side of a border has a drift of its own, so only the temperature is tied. What holds one side holds both.
void Walls::tie_perfect_contacts() {
  fem::DisjointSets contacts(space_.size());
  std::set<int> touching;
  for (const fem::Facet& facet : space_.boundary()) {
    const int own = space_.mesh().cells[facet.cell].region, other = fem::region_beyond(facet.tag);
    if (!fem::is_border(facet.tag) || border_between(own, other) != nullptr) continue;
    for (const int local : space_.local_nodes(facet)) {
      const int node = space_.nodes(facet.cell)[local];
      contacts.join(node, space_.node_beyond(node, other));
      touching.insert(node);
    }
  }
  std::map<int, std::set<int>> tags;  // by root
  for (const int node : touching) {
    const int root = contacts.root(node);
    constraints_.tie_first_field(node, root);
    if (!holders_.contains(node)) continue;
    tags[root].insert(holders_[node].begin(), holders_[node].end());
    if (jumps_[node] != 0) jumps_[root] = jumps_[node];
  }
  for (const int node : touching)
    if (const auto held = tags.find(contacts.root(node)); held != tags.end()) {
      holders_[node].assign(held->second.begin(), held->second.end());
      jumps_[node] = jumps_[held->first];
    }
}

void Walls::check_level() {
  fem::DisjointSets parts(space_.size());
  for (int cell = 0; cell < space_.cell_count(); ++cell)
    for (const int node : space_.nodes(cell))
      parts.join(constraints_.root(node), constraints_.root(space_.nodes(cell)[0]));
  for (const fem::Facet& facet : space_.boundary()) {
    const int node = space_.nodes(facet.cell)[space_.local_nodes(facet).front()], other = fem::region_beyond(facet.tag);
    const Interface* interface = border_between(space_.regions()[node], other);
    if (interface == nullptr) continue;
    const Expression conductance = conductance_of(*interface, device_).formula;
    if (conductance.depends_on_place() || conductance({0, 0, 0}, 0) != 0)
      parts.join(constraints_.root(node), constraints_.root(space_.node_beyond(node, other)));
  }
  const auto part_of = [&](int cell) { return parts.root(constraints_.root(space_.nodes(cell)[0])); };
  std::set<int> loose;
  for (int cell = 0; cell < space_.cell_count(); ++cell) loose.insert(part_of(cell));
  const bool connected = loose.size() == 1;
  for (const fem::Facet& facet : space_.boundary())
    if (device_.boundary(facet.tag).temperature || device_.boundary(facet.tag).conductance)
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
            "{} and {} meet at {} with different temperatures, so the current between them would be infinite: "
            "leave a gap, or give one a conductance",
            excerpt(device_.boundaries[known.second].name), excerpt(boundary.name),
            device_.written(space_.positions()[node]));
    }
  Eigen::VectorXd values = Eigen::VectorXd::Zero(space_.size() * fields_);
  for (const auto& held : holders_) {
    const auto level = levels.find(constraints_.root(held.first));
    values[held.first * fields_ + heat_field] = jumps_[held.first] + (level == levels.end() ? 0 : level->second.first);
  }
  return values;
}

}  // namespace viscoheat
