#include "vhe/paper_device_map.hpp"

#include <atomic>

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "device/device_file.hpp"
#include "vhe/outputs.hpp"

namespace viscoheat {
namespace {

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

void solve_map(DeviationMap& map, const std::vector<Material>& materials, Reporter& reporter) {
  const SolverSettings settings{.tolerance = 1e-3, .order = 4};
  const auto count = static_cast<long>(map.points.size()), lengths = static_cast<long>(map.lengths.size());
  DoubleCount double_count;
  for (const Material& material : materials)
    for (const double length : map.lengths)
      double_count.add(medium_of(material, map.size_for(length)).restricted(2), 2);
  double_count.report(map.conduction, "--conductivity WORD", reporter);
  std::atomic<long> done = 0, unconverged = 0;
  parallel_for(count, [&](long index) {
    Reporter silent;
    const Material& material = materials[index / lengths];
    Device device = scaled_paper_device(map, material.temperature, map.lengths[index % lengths]);
    device.conduction = map.conduction;
    const Solved solved = with_context(fmt::format("a length of {}", with_prefix(15 * device.unit, "m")), [&] {
      return solve_adaptively(device, equations_of(device, material, silent), settings, silent);
    });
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
