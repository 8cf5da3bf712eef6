#include "vhe/problem.hpp"

#include "core/error.hpp"

namespace viscoheat {

Problem::Problem(const fem::Space& space, const Device& device, const Law& law, double tolerance)
    : space_(space), device_(device), law_(law), walls_(space, device, law), wall_terms_(space, device, law) {
  const auto boundaries = static_cast<int>(device.boundaries.size());
  assemble(space, law.stiffness()).swap(system_.stiffness);
  if (const Sparse of_walls = wall_terms_.stiffness(); of_walls.nonZeros() > 0) system_.stiffness += of_walls;
  if (!device.steady()) assemble(space, law.mass()).swap(system_.mass);
  system_.basis = walls_.basis();
  find_current_weights();
  for (int tag = 0; tag < boundaries; ++tag)
    if (const std::optional<Expression>& flux = device.boundaries[tag].heat_flux)
      loads_.emplace_back(tag, HeatLoad(space, Drive(*flux, device, tag)));
  for (const Drive& source : heat_sources(device)) loads_.emplace_back(boundaries, HeatLoad(space, source));
  choose_solver();

  system_.prescribed = [this](double time) { return walls_.prescribed(time); };
  system_.load = [this](double time) {
    Eigen::VectorXd load = wall_terms_.load(time);
    fem::field_of(load, heat_field, fields()) -= heating(time);
    return load;
  };
  if (!law.nonlinear) return;
  cell_excess_.emplace(space, law);
  // A contact's current comes from a jump that may be a small part of θ. So where steps are cheap, they go far.
  system_.excess = excess(std::max(1e-12, tolerance * (device.transient ? 1e-2 : system_.fields ? 1e-3 : 1e-6)));
}

sparse::Excess Problem::excess(double tolerance) const {
  using Eigen::VectorXd;
  // A frozen form has the equation for momentum times its own T, and not T̄. That keeps it symmetric, and is near
  // enough to guide the iteration.
  const auto frozen = [this](const VectorXd& values) {
    std::array<Sparse, 2> matrices = {
        assemble(space_, law_.frozen(space_, values, &Equations::stiffness)) + wall_terms_.stiffness(values), {}};
    if (device_.transient) matrices[1] = assemble(space_, law_.frozen(space_, values, &Equations::mass));
    return matrices;
  };
  return {[this](const VectorXd& values) { return cell_excess_->content(values); },
          [this](const VectorXd& values, const VectorXd& rates, double time, double share) -> VectorXd {
            return cell_excess_->forces(values, rates) + wall_terms_.excess(values, time, share);
          },
          frozen, tolerance};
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

Eigen::VectorXd Problem::heating(double time) const {
  Eigen::VectorXd powers = Eigen::VectorXd::Zero(space_.size());
  for (const auto& entry : loads_) powers += entry.second.at(time);
  return powers;
}

Eigen::VectorXd Problem::inflows(const sparse::State& state, double time, bool loaded) const {
  Eigen::VectorXd inflows = from_reaction_ * state.reaction + from_values_ * state.values;
  wall_terms_.add_inflows(state.values, time, loaded, inflows);
  if (loaded)
    for (const auto& [row, load] : loads_) inflows[row] += load.at(time).sum();
  return inflows;
}

}  // namespace viscoheat
