#include "vhe/problem.hpp"

#include "core/error.hpp"

namespace viscoheat {

Problem::Problem(const fem::Space& space, const Device& device, const Law& law)
    : space_(space), device_(device), law_(law), walls_(space, device, law) {
  const auto boundaries = static_cast<int>(device.boundaries.size());
  assemble(space, law.stiffness()).swap(system_.stiffness);
  if (!device.steady()) assemble(space, law.mass()).swap(system_.mass);
  system_.basis = walls_.basis();
  find_current_weights();
  for (int tag = 0; tag < boundaries; ++tag) add_boundary_terms(tag);
  for (const Interface& interface : device.interfaces) add_interface(interface);
  for (const Drive& source : heat_sources(device)) loads_.emplace_back(boundaries, HeatLoad(space, source));
  choose_solver();

  system_.prescribed = [this](double time) { return walls_.prescribed(time); };
  system_.load = [this](double time) {
    Eigen::VectorXd load = Eigen::VectorXd::Zero(space_.size() * fields());
    for (const auto& entry : loads_) fem::field_of(load, heat_field, fields()) -= entry.second.at(time);
    return load;
  };
}

// In a solid the whole factor grows as the square of the unknowns. A transient run uses each factor so often that it
// can afford a large one.
void Problem::choose_solver() {
  const long largest_whole = device_.transient ? 150'000 : device_.steady() ? 15'000 : 8000;
  if (space_.dimension() == 3 && system_.basis.cols() > largest_whole) system_.fields = free_fields();
}

sparse::Fields Problem::free_fields() const {
  std::vector<int> of_unknown;
  for (long column = 0; column < system_.basis.cols(); ++column) {
    double largest = 0;
    int& field = of_unknown.emplace_back();
    for (Sparse::InnerIterator entry(system_.basis, column); entry; ++entry)
      if (std::abs(entry.value()) > largest) {
        largest = std::abs(entry.value());
        field = static_cast<int>(entry.row() % fields());
      }
  }
  return {std::move(of_unknown), law_.first_alike()};
}

/// ∮ h w θ. The points' weights are multiplied by h.
Sparse Problem::heat_exchange(std::vector<fem::WeightedPoint>& points, const Drive& conductance) const {
  for (fem::WeightedPoint& point : points) {
    const double value = conductance(point.position, 0);
    if (value < 0) fail("{} is negative at {}", conductance.formula.name(), device_.written(point.position));
    point.weight *= value;
  }
  Eigen::MatrixXd of_heat = Eigen::MatrixXd::Zero(fields(), fields());
  of_heat(heat_field, heat_field) = 1;
  return assemble_at(space_, points, fields(), [&](const auto&) { return of_heat; });
}

/// −∮ G [w] [θ], where the brackets are the jump from the first region to the second.
void Problem::add_interface(const Interface& interface) {
  const Drive conductance = conductance_of(interface, device_);
  std::vector<fem::WeightedPoint> points = conductance.integration().points(space_);
  const Sparse first_side = heat_exchange(points, conductance);
  const auto beyond = [&](long unknown) {
    return space_.node_beyond(static_cast<int>(unknown / fields()), interface.second) * fields() + heat_field;
  };
  std::vector<Eigen::Triplet<double>> entries;
  for (int column = 0; column < first_side.cols(); ++column)
    for (Sparse::InnerIterator entry(first_side, column); entry; ++entry) {
      const auto row = static_cast<int>(entry.row());
      const double value = entry.value();
      entries.insert(entries.end(), {{row, column, value},
                                     {beyond(row), column, -value},
                                     {row, beyond(column), -value},
                                     {beyond(row), beyond(column), value}});
    }
  system_.stiffness -= sparse::from_entries(entries, first_side.rows(), first_side.cols());
}

void Problem::add_boundary_terms(int tag) {
  const Boundary& boundary = device_.boundaries[tag];
  if (boundary.heat_flux) loads_.emplace_back(tag, HeatLoad(space_, Drive(*boundary.heat_flux, device_, tag)));
  if (boundary.slip_length > 0 && std::isfinite(boundary.slip_length) && fields() > 2)
    system_.stiffness += assemble_at(space_, facet_points(space_, tag), fields(), [&](const fem::WeightedPoint& point) {
      Eigen::MatrixXd friction = Eigen::MatrixXd::Zero(fields(), fields());
      if (equations_at(point).drift_axes > 0)
        friction = equations_at(point).wall_friction(point.normal, boundary.slip_length);
      return friction;
    });
  if (!boundary.conductance) return;

  // The inflow is h (T_bath − T).
  const Drive contact(*boundary.conductance, device_, tag),
      bath(boundary.temperature.value_or(Expression(device_.temperature)), device_, tag, device_.temperature);
  const auto inflow = [&](const Vector3& place) { return contact.shape(place) * bath.shape(place); };
  std::vector<fem::WeightedPoint> points = fem::Integration{tag, inflow}.points(space_);
  const Sparse loss = heat_exchange(points, contact);
  system_.stiffness -= loss;
  std::vector<Eigen::Triplet<double>> entries;
  for (int column = 0; column < loss.cols(); ++column)
    for (Sparse::InnerIterator entry(loss, column); entry; ++entry) entries.emplace_back(tag, column, entry.value());
  from_values_ -= sparse::from_entries(entries, from_values_.rows(), from_values_.cols());
  if (boundary.temperature) loads_.emplace_back(tag, HeatLoad(space_, points, bath));
}

/// −w Q·n at a point of the boundary `tag`, for the nodes that it shares with others: all of it to this boundary,
/// less an equal part from each of those that share the node.
void Problem::add_direct_flux(int tag, const fem::WeightedPoint& point,
                              std::vector<Eigen::Triplet<double>>& entries) const {
  const fem::Shapes shapes = space_.shapes(point);
  const auto nodes = space_.nodes(point.cell);
  const Equations& equations = equations_at(point);
  const Vector3 conduction = equations.medium.conductivity * point.normal,
                coupling = equations.medium.coupling * point.normal;
  Eigen::MatrixXd inflow(shapes.rows(), equations.fields());
  for (long node = 0; node < shapes.rows(); ++node) {
    inflow(node, heat_field) = Vector3(shapes.row(node).tail<3>()).dot(conduction);
    for (int axis = 0; axis < equations.drift_axes; ++axis)
      inflow(node, drift_field(axis)) = -shapes(node, 0) * coupling[axis];
  }
  for (long shared = 0; shared < nodes.size(); ++shared) {
    const auto holders = walls_.holders().find(nodes[shared]);
    if (holders == walls_.holders().end() || holders->second.size() < 2) continue;
    for (const int holder : holders->second) {
      const double weight = point.weight * shapes(shared, 0) *
                            ((holder == tag ? 1 : 0) - 1.0 / static_cast<double>(holders->second.size()));
      for (long n = 0; n < inflow.size(); ++n)
        entries.emplace_back(holder, nodes[n % nodes.size()] * fields() + n / nodes.size(), weight * inflow(n));
    }
  }
}

// The heat that enters at a held node is its reaction. Where boundaries meet, each gets what the local flux says,
// and they share the small remainder.
void Problem::find_current_weights() {
  std::vector<Eigen::Triplet<double>> of_reaction, of_values;
  std::vector<bool> meets(device_.boundaries.size());
  for (const auto& [node, tags] : walls_.holders())
    for (const int tag : tags) {
      of_reaction.emplace_back(tag, node * fields() + heat_field, -1.0 / static_cast<double>(tags.size()));
      if (tags.size() > 1) meets[tag] = true;
    }
  for (int tag = 0; tag < static_cast<int>(meets.size()); ++tag)
    if (meets[tag])
      for (const fem::WeightedPoint& point : facet_points(space_, tag)) add_direct_flux(tag, point, of_values);
  const auto rows = static_cast<long>(meets.size()) + 1;
  from_reaction_ = sparse::from_entries(of_reaction, rows, space_.size() * fields());
  from_values_ = sparse::from_entries(of_values, rows, space_.size() * fields());
}

Eigen::VectorXd Problem::inflows(const sparse::State& state, double time, bool loaded) const {
  Eigen::VectorXd inflows = from_reaction_ * state.reaction + from_values_ * state.values;
  if (loaded)
    for (const auto& [row, load] : loads_) inflows[row] += load.at(time).sum();
  return inflows;
}

}  // namespace viscoheat
