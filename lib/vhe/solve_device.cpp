#include "vhe/solve_device.hpp"

#include <atomic>

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "device/device_file.hpp"
#include "vhe/outputs.hpp"

namespace viscoheat {
namespace {

/// The least of the device's mean width and the sizes of its walls with a thermal condition.
double smallest_feature(const Device& device, const fem::Space& space) {
  double walls = 0, smallest = INFINITY;
  for (int tag = fem::unnamed; tag < static_cast<int>(device.boundaries.size()); ++tag) {
    double area = 0;
    for (const fem::WeightedPoint& point : facet_points(space, tag)) area += point.weight;
    const bool contact = tag >= 0 && (device.boundaries[tag].temperature || device.boundaries[tag].heat_flux);
    if (contact && device.dimension() > 1)
      smallest = std::min(smallest, std::pow(area, 1.0 / (device.dimension() - 1)));
    // A mirror or a periodic seam does not confine the phonons.
    if (contact || tag == fem::unnamed ||
        (!space.mesh().is_periodic(tag) && std::isfinite(device.boundaries[tag].slip_length)))
      walls += area;
  }
  return std::min(smallest, 2 * node_volumes(space).sum() / walls);
}

void warn_where_stretched(const Device& device, const Material& material, const Equations& equations,
                          const Solved& solved, Reporter& reporter) {
  constexpr double large_swing = 0.2;
  double swing = 0;
  for (const auto snapshot : solved.viscous.values.colwise())
    swing = std::max(swing, fem::field_of(snapshot, heat_field, equations.fields()).cwiseAbs().maxCoeff());
  if (swing > large_swing * device.temperature)
    reporter.warn(
        fmt::format("the temperature swings by {:.3g} K, {:.0f}% of the reference temperature: the linear theory, with "
                    "coefficients at {:g} K, is stretched",
                    swing, 100 * swing / device.temperature, device.temperature));

  // The viscosity is about A W times the mean free path.
  const Medium& medium = equations.medium;
  const double free_path =
      medium.viscosity(0, 0, 0, 0) / (material.specific_momentum(0, 0) * std::abs(material.coupling_velocity(0, 0)));
  if (const double feature = smallest_feature(device, solved.space); feature < free_path)
    reporter.warn(
        fmt::format("the device has a feature of {}, below the mean free path of about {} that the coefficients imply: "
                    "transport there is partly ballistic, which these equations do not describe",
                    with_prefix(feature, "m"), with_prefix(free_path, "m")));
}

/// The paper's shape, scaled to a total length.
Device scaled_paper_device(const DeviationMap& map, double temperature, double length) {
  return parse_device(
      fmt::format(R"(
    temperature = {0}
    grain_size = "{1} m"
    l2_region = "x > 3"
    geometry = {{ unit = "{2} m", polygon = [[0, 3], [3, 3], [3, 0], [15, 0], [15, 9], [3, 9], [3, 6], [0, 6]] }}
    boundary = [{{ segment = [[0, 3], [0, 6]], temperature = {3} }}, {{ segment = [[15, 0], [15, 9]], temperature = {4} }}])",
                  temperature, map.size_for(length), length / 15, temperature + map.delta_t, temperature - map.delta_t),
      nullptr);
}

}  // namespace

Solution solve_device(const Device& device, const Material& material, const SolverSettings& settings,
                      Reporter& reporter) {
  check_samples(device);
  const DeviceEquations equations = equations_of(device, material, reporter);
  const Solved solved = solve_adaptively(device, equations, settings, reporter);
  if (solved.error > settings.tolerance)
    reporter.warn(fmt::format(
        "the tolerance of {:g} is not reached: the estimated error is {:.1e} at {} unknowns. Allow more with "
        "--max-unknowns, or ask for less",
        settings.tolerance, solved.error, solved.viscous.values.rows()));
  warn_where_stretched(device, material, equations.viscous, solved, reporter);
  Solution solution = solution_of(device, equations, solved);
  solution.tolerance = settings.tolerance;
  return solution;
}

void solve_map(DeviationMap& map, const std::vector<Material>& materials, Reporter& reporter) {
  const SolverSettings settings{.tolerance = 1e-3, .order = 4};
  const auto count = static_cast<long>(map.points.size()), lengths = static_cast<long>(map.lengths.size());
  std::atomic<long> done = 0, unconverged = 0;
  parallel_for(count, [&](long index) {
    Reporter silent;
    const Material& material = materials[index / lengths];
    const Device device = scaled_paper_device(map, material.temperature, map.lengths[index % lengths]);
    const Solved solved = solve_adaptively(device, equations_of(device, material, silent), settings, silent);
    const RegionMeans means = region_means(device, solved);
    map.points[index].l2_distance = means.l2_distance[0];
    map.points[index].mean_drift_velocity = means.drift[0];
    unconverged += solved.error > settings.tolerance ? 1 : 0;
    reporter.progress("devices", static_cast<double>(++done) / static_cast<double>(count));
  });
  if (unconverged > 0)
    reporter.warn(
        fmt::format("{} of the solutions did not reach an error of {:g}", unconverged.load(), settings.tolerance));
}

}  // namespace viscoheat
