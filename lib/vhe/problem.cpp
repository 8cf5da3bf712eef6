#include "vhe/problem.hpp"

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {

Problem::Problem(const fem::Space& space, const Device& device, const Equations& equations)
    : space_(space), device_(device), equations_(equations), walls_(space, device, equations) {
  const auto boundaries = static_cast<int>(device.boundaries.size());
  assemble(space, equations.stiffness()).swap(system_.stiffness);
  if (!device.steady()) assemble(space, equations.mass()).swap(system_.mass);
  system_.basis = walls_.basis();
  find_current_weights();
  for (int tag = 0; tag < boundaries; ++tag) add_boundary_terms(tag);
  if (device.heat_source) loads_.emplace_back(boundaries, HeatLoad(space, Drive(*device.heat_source, device, {})));

  system_.prescribed = [this](double time) { return walls_.prescribed(time); };
  system_.load = [this](double time) {
    Eigen::VectorXd load = Eigen::VectorXd::Zero(space_.size() * fields());
    for (const auto& entry : loads_) fem::field_of(load, heat_field, fields()) -= entry.second.at(time);
    return load;
  };
}

void Problem::add_boundary_terms(int tag) {
  const Boundary& boundary = device_.boundaries[tag];
  if (boundary.heat_flux) loads_.emplace_back(tag, HeatLoad(space_, Drive(*boundary.heat_flux, device_, tag)));
  if (boundary.slip_length > 0 && std::isfinite(boundary.slip_length) && equations_.drift_axes > 1)
    system_.stiffness += assemble_at(space_, facet_points(space_, tag), fields(), [&](const fem::WeightedPoint& point) {
      return equations_.wall_friction(point.normal, boundary.slip_length);
    });
  if (!boundary.conductance) return;

  // The inflow is h (T_bath − T).
  const Drive contact(*boundary.conductance, device_, tag),
      bath(boundary.temperature.value_or(Expression(device_.temperature)), device_, tag, device_.temperature);
  const auto inflow = [&](const Vector3& place) { return contact.shape(place) * bath.shape(place); };
  std::vector<fem::WeightedPoint> points = fem::Integration{tag, inflow}.points(space_);
  for (fem::WeightedPoint& point : points) {
    const double conductance = contact(point.position, 0);
    if (conductance < 0) fail("the conductance of {} is negative", excerpt(boundary.name));
    point.weight *= conductance;
  }
  const Eigen::VectorXd heat = Eigen::VectorXd::Unit(fields(), heat_field);
  const fem::Sparse loss =
      assemble_at(space_, points, fields(), [&](const auto&) -> Eigen::MatrixXd { return heat * heat.transpose(); });
  system_.stiffness -= loss;
  const Eigen::VectorXd total_loss = loss * Eigen::VectorXd::Ones(loss.cols());
  from_values_ -= fem::Sparse(Eigen::VectorXd::Unit(from_values_.rows(), tag).sparseView()) *
                  fem::Sparse(total_loss.transpose().sparseView());
  if (boundary.temperature) loads_.emplace_back(tag, HeatLoad(space_, points, bath));
}

/// −w Q·n at a point of the boundary `tag`, for the nodes that it shares with others: all of it to this boundary,
/// less an equal part from each of those that share the node.
void Problem::add_direct_flux(int tag, const fem::WeightedPoint& point,
                              std::vector<Eigen::Triplet<double>>& entries) const {
  const fem::Shapes shapes = space_.shapes(point);
  const auto nodes = space_.nodes(point.cell);
  Eigen::MatrixXd inflow(shapes.rows(), fields());
  inflow.col(heat_field) = shapes.rightCols<3>() * (equations_.medium.conductivity * point.normal);
  inflow.rightCols(equations_.drift_axes) =
      -shapes.col(0) * (equations_.medium.coupling * point.normal).head(equations_.drift_axes).transpose();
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
  for (fem::Sparse* matrix : {&from_reaction_, &from_values_})
    matrix->resize(static_cast<long>(meets.size()) + 1, space_.size() * fields());
  from_reaction_.setFromTriplets(of_reaction.begin(), of_reaction.end());
  from_values_.setFromTriplets(of_values.begin(), of_values.end());
}

Eigen::VectorXd Problem::inflows(const fem::State& state, double time, bool loaded) const {
  Eigen::VectorXd inflows = from_reaction_ * state.reaction + from_values_ * state.values;
  if (loaded)
    for (const auto& [row, load] : loads_) inflows[row] += load.at(time).sum();
  return inflows;
}

}  // namespace viscoheat
