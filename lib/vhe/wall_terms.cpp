#include "vhe/wall_terms.hpp"

#include <set>

#include "algebra/products.hpp"
#include "core/error.hpp"

namespace viscoheat {

using Eigen::VectorXd;

WallTerms::WallTerms(const fem::Space& space, const Device& device, const Law& law)
    : space_(space), device_(device), law_(law) {
  for (int tag = 0; tag < std::ssize(device.boundaries); ++tag) {
    const Boundary& boundary = device.boundaries[tag];
    if (!boundary.conductance && !(boundary.temperature && (law.kinetic || boundary.contact == Contact::black)))
      continue;
    const Drive contact(boundary.conductance.value_or(Expression(1)), device, tag),
        bath(boundary.temperature.value_or(Expression(device.temperature)), device, tag, device.temperature);
    add_contact(contact, boundary.conductance.has_value(),
                {tag, [&](const Vector3& place) { return contact.shape(place) * bath.shape(place); }});
  }
  for (const Interface& interface : device.resisting_borders(law.kinetic)) {
    const Drive conductance = conductance_of(interface, device);
    add_contact(conductance, interface.conductance.has_value(), conductance.integration());
  }
  find_jumps();
  linear_conductances_ = conductances(VectorXd::Zero(std::ssize(contacts_)));
  if (law.fields > 2) find_slipping_walls();
}

void WallTerms::add_contact(const Drive& conductance, bool stated, const fem::Integration& integration) {
  const int tag = integration.tag.value();
  integration.for_each_point(space_, [&](const fem::WeightedPoint& point) {
    const double value = conductance(point.position, 0);
    if (value < 0) fail("{} is negative at {}", conductance.formula.name(), device_.written(point.position));
    if (value == 0) return;
    if (stated || fem::is_border(tag) || law_.is_black(device_.boundaries[tag], region_of(point)))
      contacts_.push_back({point, tag, stated ? std::optional(value) : std::nullopt});
  });
}

void WallTerms::find_jumps() {
  std::vector<Eigen::Triplet<double>> jumps, means;
  for (int column = 0; const ContactPoint& point : contacts_) {
    const fem::Shapes shapes = space_.element().at(point.point);
    const auto add = [&](int node, double value, double sign) {
      jumps.emplace_back(node * law_.fields + heat_field, column, sign * value);
      means.emplace_back(node * law_.fields + heat_field, column, value / 2);
    };
    for (int local = 0; local < shapes.rows(); ++local) {
      if (shapes(local, 0) == 0) continue;
      const int node = space_.nodes(point.cell)[local];
      add(node, shapes(local, 0), 1);
      if (fem::is_border(point.tag)) add(space_.node_beyond(node, fem::region_beyond(point.tag)), shapes(local, 0), -1);
    }
    ++column;
  }
  jumps_ = sparse::from_entries(jumps, space_.size() * law_.fields, std::ssize(contacts_));
  means_ = sparse::from_entries(means, jumps_.rows(), jumps_.cols());
}

void WallTerms::find_slipping_walls() {
  std::set<int> tags;
  for (const fem::Facet& facet : space_.boundary()) tags.insert(facet.tag);
  for (const int tag : tags) {
    const Boundary& boundary = device_.boundary(tag);
    if (!law_.lets_slip(boundary) || boundary.is_mirror() || space_.mesh().is_periodic(tag)) continue;
    for (const fem::WeightedPoint& point : facet_points(space_, tag))
      if (const Equations& equations = law_.regions[region_of(point)]; equations.drift_axes > 0)
        slipping_.push_back({point, boundary.slip_length, equations.wall_friction(point.normal, boundary.slip_length),
                             space_.element().at(point.point).col(0)});
  }
}

const VectorXd& WallTerms::baths(double time) const {
  if (time == time_of_baths_) return baths_;
  baths_.conservativeResize(std::ssize(contacts_));
  for (long n = 0; const ContactPoint& point : contacts_) {
    const std::optional<Expression>& temperature = device_.boundary(point.tag).temperature;
    if (std::isnan(time_of_baths_) || (temperature && temperature->depends_on_time()))
      baths_[n] = temperature ? (*temperature)(point.position, time) - device_.temperature : 0;
    ++n;
  }
  time_of_baths_ = time;
  return baths_;
}

VectorXd WallTerms::conductances(const VectorXd& thetas) const {
  VectorXd weighted(thetas.size());
  for (long n = 0; const ContactPoint& point : contacts_) {
    const auto black_resistance = [&](int region) -> double {
      if (!law_.regions[region].impacts) return 0;
      return 0.5 /
             law_.at(region, thetas[n], [&](const Equations& e) { return e.impacts->on(point.normal).conductance; });
    };
    const auto resistance = [&] {
      return black_resistance(region_of(point)) +
             (fem::is_border(point.tag) ? black_resistance(fem::region_beyond(point.tag)) : 0);
    };
    weighted[n] = point.weight * (point.stated ? *point.stated : 1 / resistance());
    ++n;
  }
  return weighted;
}

VectorXd WallTerms::outflows(const VectorXd& values, const VectorXd& baths) const {
  const VectorXd jumps = jumps_.transpose() * values - baths;
  return jumps.cwiseProduct(law_.nonlinear ? conductances(means_.transpose() * values + baths / 2)
                                           : linear_conductances_);
}

VectorXd WallTerms::values_at(const SlipPoint& point, const VectorXd& values) const {
  VectorXd sum = VectorXd::Zero(law_.fields);
  for (long local = 0; local < point.shapes.size(); ++local)
    sum += point.shapes[local] * values.segment(first_unknown(point, local), law_.fields);
  return sum;
}

Matrix3 WallTerms::friction(const SlipPoint& point, double theta) const {
  return law_.at(region_of(point), theta,
                 [&](const Equations& e) { return e.wall_friction(point.normal, point.slip_length); });
}

Eigen::MatrixXd WallTerms::over_fields(const Matrix3& friction) const {
  const int axes = law_.fields - 1;
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(law_.fields, law_.fields);
  matrix.bottomRightCorner(axes, axes) = device_.temperature * friction.topLeftCorner(axes, axes);
  return matrix;
}

Sparse WallTerms::stiffness(const VectorXd& values) const {
  const bool local = values.size() > 0;
  VectorXd weighted = linear_conductances_;
  if (local) {
    VectorXd thetas = means_.transpose() * values;
    for (long n = 0; n < thetas.size(); ++n) thetas[n] *= fem::is_border(contacts_[n].tag) ? 1 : 2;
    weighted = conductances(thetas);
  }
  const Sparse scaled = jumps_ * weighted.asDiagonal(), transposed = jumps_.transpose(), exchange = scaled * transposed;
  const auto friction_at = [&](std::size_t n) {
    const SlipPoint& point = slipping_[n];
    return over_fields(local ? friction(point, values_at(point, values)[heat_field]) : point.linear);
  };
  return assemble_at(space_, {slipping_.begin(), slipping_.end()}, law_.fields, friction_at) - exchange;
}

VectorXd WallTerms::load(double time) const {
  return jumps_ * VectorXd(-linear_conductances_.cwiseProduct(baths(time)));
}

VectorXd WallTerms::excess(const VectorXd& values, double time, double share) const {
  const VectorXd thetas = share * baths(time), jumps = jumps_.transpose() * values - thetas;
  VectorXd forces = jumps_ * VectorXd(linear_conductances_.cwiseProduct(jumps) - outflows(values, thetas));
  for (const SlipPoint& point : slipping_) {
    if (!law_.follows_temperature(region_of(point))) continue;
    const VectorXd own = values_at(point, values),
                   stress = point.weight * product(over_fields(friction(point, own[heat_field]) - point.linear), own);
    for (long local = 0; local < point.shapes.size(); ++local)
      forces.segment(first_unknown(point, local), law_.fields) += point.shapes[local] * stress;
  }
  return forces;
}

void WallTerms::add_inflows(const VectorXd& values, double time, bool loaded, VectorXd& inflows) const {
  const VectorXd powers = outflows(values, (loaded ? 1.0 : 0.0) * baths(time));
  for (long n = 0; n < powers.size(); ++n)
    if (contacts_[n].tag >= 0) inflows[contacts_[n].tag] -= powers[n];
}

}  // namespace viscoheat
