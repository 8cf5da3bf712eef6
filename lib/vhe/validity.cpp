#include "vhe/validity.hpp"

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "core/lists.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

const Eigen::MatrixXd& values_or_amplitudes(const Solution& solution, const std::string& name) {
  return solution[solution.kind == Solution::Kind::frequency ? name + "_amplitude" : name].values;
}

/// The least of a region's mean width and the sizes of its walls with a thermal condition.
double smallest_feature(const Device& device, const fem::Space& space, int region, double volume) {
  const int dimension = device.axisymmetric() ? 3 : device.dimension();
  std::set<int> tags;
  for (const fem::Facet& facet : space.boundary())
    if (space.mesh().cells[facet.cell].region == region) tags.insert(facet.tag);
  double walls = 0, smallest = INFINITY;
  for (const int tag : tags) {
    double area = 0;
    fem::Integration{.tag = tag, .region = region}.for_each_point(space,
                                                                  [&](const auto& point) { area += point.weight; });
    const Boundary& boundary = device.boundary(tag);
    const bool contact = boundary.temperature || boundary.heat_flux;
    if (contact && dimension > 1) smallest = std::min(smallest, std::pow(area, 1.0 / (dimension - 1)));
    // A mirror or a periodic seam does not confine the phonons.
    if (contact || (!space.mesh().is_periodic(tag) && std::isfinite(boundary.slip_length))) walls += area;
  }
  return std::min(smallest, 2 * volume / walls);
}

/// The nodes of one crystal, gathered into boxes of about a mean free path. The flux at a corner is infinite in these
/// equations, but its mean over such a box is what the phonons there must carry.
class FluxMeter {
 public:
  FluxMeter(const Solution& solution, const fem::Space& space, const Equations& equations, int region)
      : solution_(solution), ballistic_(equations.ballistic), weights_(Eigen::VectorXd::Zero(space.size())) {
    const int dimension = space.dimension();
    for (const auto corners : solution.cells.colwise()) {
      if (space.regions()[corners[0]] != region) continue;
      Matrix3 sides = Matrix3::Identity();
      for (int k = 0; k < dimension; ++k)
        sides.col(k) = space.positions()[corners[k + 1]] - space.positions()[corners[0]];
      for (const int node : corners) weights_[node] += std::abs(sides.determinant()) / std::tgamma(dimension + 2);
    }
    Eigen::AlignedBox3d whole;
    for (int node = 0; node < space.size(); ++node)
      if (weights_[node] > 0) whole.extend(space.positions()[node]);
    Vector3 sizes = Vector3::Ones();
    for (int axis = 0; axis < dimension; ++axis)
      sizes[axis] = std::min(equations.medium.conductivity(axis, axis) / ballistic_[axis], whole.sizes()[axis] / 4);
    least_volume_ = sizes.prod() / 4;
    for (int node = 0; node < space.size(); ++node) {
      const Vector3 place = (space.positions()[node] - whole.min()).cwiseQuotient(sizes) * (1 - 1e-9);
      if (weights_[node] > 0)
        boxes_[{std::floor(place.x()), std::floor(place.y()), std::floor(place.z())}].push_back(node);
    }
  }

  /// The largest mean flux along an axis, over K_S, in kelvin.
  double largest_flux(long step) const {
    const Eigen::MatrixXd& flux = values_or_amplitudes(solution_, "heat_flux");
    double largest = 0;
    for (const auto& box : boxes_)
      for (int axis = 0; axis < solution_.dimension; ++axis) {
        double sum = 0, volume = 0;
        for (const long node : box.second) {
          sum += weights_[node] * flux(node * solution_.dimension + axis, step);
          volume += weights_[node];
        }
        if (ballistic_[axis] > 0)
          largest = std::max(largest, std::abs(sum) / std::max(volume, least_volume_) / ballistic_[axis]);
      }
    return largest;
  }

  /// The difference in temperature that drives the flux: over all times, or the largest amplitude at one frequency.
  double span(long step) const {
    const Eigen::MatrixXd& values = values_or_amplitudes(solution_, "temperature");
    double lowest = INFINITY, highest = -INFINITY;
    const bool periodic = solution_.kind == Solution::Kind::frequency;
    for (long column = periodic ? step : 0; column < (periodic ? step + 1 : values.cols()); ++column)
      for (long node = 0; node < values.rows(); ++node) {
        if (weights_[node] == 0) continue;
        lowest = std::min(lowest, values(node, column));
        highest = std::max(highest, values(node, column));
      }
    return periodic ? highest : highest - lowest;
  }

 private:
  const Solution& solution_;
  Vector3 ballistic_;
  Eigen::VectorXd weights_;
  double least_volume_;  // a box that holds only the tip of a corner must not count as full
  std::map<std::array<double, 3>, std::vector<int>> boxes_;
};

/// The largest flux as a share of K_S times the difference in temperature. The ballistic limit is near 0.7.
double ballistic_share(const Device& device, const Solution& solution, const FluxMeter& meter) {
  double share = 0;
  for (const std::size_t step : spread_indices(solution.steps.size(), 24)) {
    // At the start of a transient the flux may be infinite, and a uniform temperature leaves only rounding.
    const double span = meter.span(static_cast<long>(step));
    if ((step > 0 || !device.transient) && span > 1e-9 * device.temperature)
      share = std::max(share, meter.largest_flux(static_cast<long>(step)) / span);
  }
  return share;
}

}  // namespace

void warn_of_swing(const Device& device, const Solution& solution, Reporter& reporter) {
  constexpr double large_swing = 0.2;
  const double level = device.frequencies.empty() ? device.temperature : 0;
  const Eigen::MatrixXd& values = values_or_amplitudes(solution, "temperature");
  if (const double swing = std::max(values.maxCoeff() - level, level - values.minCoeff());
      swing > large_swing * device.temperature)
    reporter.warn(
        fmt::format("the temperature swings by {:.3g} K, {:.0f}% of the reference temperature: the linear theory, with "
                    "coefficients at {:g} K, is stretched",
                    swing, 100 * swing / device.temperature, device.temperature));
}

void warn_where_stretched(const Device& device, const Law& law, const fem::Space& space, const Solution& solution,
                          Reporter& reporter) {
  warn_of_swing(device, solution, reporter);
  const Eigen::VectorXd of_nodes = node_volumes(space);
  std::vector<double> volumes(law.regions.size());
  for (long node = 0; node < space.size(); ++node) volumes[space.regions()[node]] += of_nodes[node];
  // An endless channel has no difference in temperature to set a limit.
  const bool endless = std::any_of(device.boundaries.begin(), device.boundaries.end(),
                                   [](const Boundary& boundary) { return boundary.temperature_drop != 0; });
  for (int region = 0; region < device.region_count(); ++region) {
    const Equations& equations = law.regions[region];
    if (equations.drift_axes == 0 || volumes[region] == 0) continue;
    const std::string where =
        device.regions.empty() ? "the device" : "the region " + excerpt(device.region_name(region));
    // The viscosity is about A W times the mean free path.
    const Medium& m = equations.medium;
    const double free_path = m.viscosity(0, 0, 0, 0) * std::sqrt(m.temperature * m.specific_heat / m.inertia(0, 0)) /
                             std::abs(m.coupling(0, 0));
    if (const double feature = smallest_feature(device, space, region, volumes[region]); feature < free_path)
      reporter.warn(
          fmt::format("{} has a feature of {}, below the mean free path of about {} that the coefficients imply: "
                      "transport there is partly ballistic, which these equations do not describe",
                      where, with_prefix(feature, "m"), with_prefix(free_path, "m")));
    constexpr double near_limit = 0.35, limit = 0.7;
    if (const double share =
            endless ? 0 : ballistic_share(device, solution, FluxMeter(solution, space, equations, region));
        share > near_limit)
      reporter.warn(
          fmt::format("the heat flux in {} is {} the ballistic limit: it reaches {:.2g} times K_S times the difference "
                      "in temperature, and "
                      "phonons carry at most about {} times that. These equations then conduct too well; see bte-solve",
                      where, share > limit ? "past" : "near", share, limit));
  }
}

}  // namespace viscoheat
