#include "solution/frame.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

std::vector<Vector3> points_of(const Cut& cut) {
  std::vector<Vector3> points(cut.points);
  for (int n = 0; n < cut.points; ++n) points[n] = cut.start + (cut.end - cut.start) * n / (cut.points - 1);
  return points;
}

Eigen::MatrixXd as_columns(const std::vector<Vector3>& points, int dimension) {
  Eigen::MatrixXd columns(dimension, points.size());
  for (long n = 0; n < columns.cols(); ++n) columns.col(n) = points[n].head(dimension);
  return columns;
}

/// Whether a position in `region` also touches a region from which a conductance separates it.
bool on_interface(const Device& device, const fem::CellFinder& finder, const Vector3& position, int region) {
  const double nudge = 1e-8 * device.mesh.extent();
  const std::vector<Interface> borders = device.resisting_borders(device.kinetic_walls);
  for (int axis = 0; axis < device.dimension(); ++axis)
    for (const double side : {-nudge, nudge})
      if (const auto beside = finder.locate(position + side * Vector3::Unit(axis));
          beside && std::any_of(borders.begin(), borders.end(), [&](const Interface& border) {
            return border.joins(region, device.mesh.cells[beside->cell].region);
          }))
        return true;
  return false;
}

void check_output_size(const Device& device) {
  constexpr std::size_t max_reported = 10'000'000;  // each has up to 14 numbers, so this is about a gigabyte
  std::size_t points = device.probes.size();
  for (const Cut& cut : device.cuts) points += cut.points;
  if (points > max_samples) fail("probes and cuts have {} points, and the limit is {}", points, max_samples);
  const std::size_t places = points + device.boundaries.size() + device.averages.size(),
                    steps = device.transient ? device.transient->times.size() : device.frequencies.size(),
                    limit = max_reported / (device.transient ? 1 : 2);
  if (places * steps > limit)
    fail(
        "{0} probes, points of cuts, boundaries and averages times {1} {2} are over the limit of {3}: ask for fewer "
        "probes or {2}",
        places, steps, device.transient ? "outputs" : "frequencies", limit);
}

}  // namespace

Frame frame_of(const Device& device, const fem::Space& space) {
  Solution solution;
  solution.kind = device.transient  ? Solution::Kind::transient
                  : device.steady() ? Solution::Kind::steady
                                    : Solution::Kind::frequency;
  if (!device.steady()) solution.steps = device.transient ? device.transient->times : device.frequencies;
  solution.dimension = device.dimension();
  solution.axisymmetric = device.axisymmetric();
  solution.unit = device.unit;
  solution.reference_temperature = device.temperature;
  solution.order = space.element().order();
  solution.nodes = as_columns(space.positions(), device.dimension());
  solution.cells = linear_cells(space);
  solution.probes = as_columns(device.probes, device.dimension());
  for (const Boundary& boundary : device.boundaries) solution.boundaries.push_back(boundary.name);
  for (const Average& average : device.averages) solution.averages.push_back(average.name);
  if (!device.regions.empty()) {
    for (int region = 0; region < device.region_count(); ++region)
      solution.regions.push_back(device.region_name(region));
    solution.region_of_node = space.regions();
  }
  std::vector<Vector3> cut_points;
  for (int cut = 0; cut < static_cast<int>(device.cuts.size()); ++cut)
    for (const Vector3& point : points_of(device.cuts[cut])) {
      cut_points.push_back(point);
      solution.cut_of_point.push_back(cut);
    }
  solution.cut_points = as_columns(cut_points, device.dimension());
  return {std::move(solution), node_sampler(space), sampler_at(space, device.probes), sampler_at(space, cut_points)};
}

Eigen::MatrixXd sizes_at_steps(const Solution& solution, const Eigen::VectorXd& sizes) {
  return Eigen::MatrixXd::Map(sizes.data(), sizes.size() / std::ssize(solution.steps), std::ssize(solution.steps))
      .colwise()
      .norm();
}

Eigen::MatrixXd blank_outside(Eigen::MatrixXd values, const fem::Sampler& sampler) {
  const Eigen::VectorXd inside = sampler[0] * Eigen::VectorXd::Ones(sampler[0].cols()).eval();
  for (long row = 0; row < values.rows(); ++row)
    if (inside[row / (values.rows() / inside.size())] == 0) values.row(row).setConstant(NAN);
  return values;
}

void check_samples(const Device& device, Reporter& reporter) {
  check_output_size(device);
  const fem::CellFinder finder(device.mesh);
  for (const Vector3& probe : device.probes) {
    const auto place = finder.locate(probe);
    if (!place) fail("the probe at {} is outside the device", device.written(probe));
    if (!device.regions.empty() && on_interface(device, finder, probe, device.mesh.cells[place->cell].region))
      reporter.warn(fmt::format("the probe at {} is on an interface, where the temperature jumps: move it to one side",
                                device.written(probe)));
  }
  const auto inside = [&](const Vector3& point) { return finder.locate(point).has_value(); };
  for (const Cut& cut : device.cuts)
    if (const std::vector<Vector3> points = points_of(cut); std::none_of(points.begin(), points.end(), inside))
      fail("the cut from {} to {} is outside the device", device.written(cut.start), device.written(cut.end));
}

}  // namespace viscoheat
