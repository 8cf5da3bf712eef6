#include "vhe/checks/ballistic_limit.hpp"

#include <algorithm>

#include "core/lists.hpp"
#include "vhe/device_equations.hpp"

namespace viscoheat {
namespace {

const Eigen::MatrixXd& values_or_amplitudes(const Solution& solution, const std::string& name) {
  return solution[solution.kind == Solution::Kind::frequency ? name + "_amplitude" : name].values;
}

/// The nodes of one crystal, gathered into boxes of about a mean free path. The flux at a corner is infinite in these
/// equations, but its mean over such a box is what the phonons there must carry.
class FluxMeter {
 public:
  FluxMeter(const Solution& solution, const fem::Space& space, const Vector3& conductivity, Vector3 ballistic,
            int region)
      : solution_(solution), ballistic_(std::move(ballistic)), weights_(Eigen::VectorXd::Zero(space.size())) {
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
      sizes[axis] = std::min(conductivity[axis] / ballistic_[axis], whole.sizes()[axis] / 4);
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

bool past_ballistic_limit(const Device& device, const std::vector<Region>& regions, const fem::Space& space,
                          const Solution& solution) {
  constexpr double limit = 0.7;
  // An endless channel has no difference in temperature to set a limit.
  if (std::any_of(device.boundaries.begin(), device.boundaries.end(),
                  [](const Boundary& boundary) { return boundary.temperature_drop != 0; }))
    return false;
  for (int index = 0; const Region& region : regions) {
    const int own = index++;
    if (!region.substance.is_crystal()) continue;
    const Material material = region.substance.at(device.temperature);
    const auto along_axes = [&](const Matrix3& tensor) -> Vector3 {
      return rotated(given_or_zero(tensor), to_mesh_axes(device, region)).diagonal();
    };
    const FluxMeter meter(solution, space, along_axes(material.conductivity),
                          along_axes(material.conductivity_ballistic), own);
    if (ballistic_share(device, solution, meter) > limit) return true;
  }
  return false;
}

}  // namespace viscoheat
