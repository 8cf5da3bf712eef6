#include "relaxon/typical_fields.hpp"

#include <algorithm>
#include <random>

#include "core/parallel.hpp"

namespace viscoheat {
namespace {

struct MeshMode {
  int point, band;
  double a, b, rate;
  Vector3 velocity;
};

std::vector<MeshMode> mesh_modes(const Mesh& mesh, const Phonons& phonons, double temperature,
                                 const Eigen::MatrixXd& linewidths) {
  std::vector<std::vector<ThermalMode>> by_star(phonons.points.size());
  for_each_mode(phonons, temperature, [&](const ThermalMode& mode) { by_star[mode.star].push_back(mode); });
  std::vector<MeshMode> modes;
  for (int point = 0; point < mesh.size(); ++point)
    for (const ThermalMode& mode : by_star[mesh.star_of(point)])
      modes.push_back({point, mode.band, mode.a, mode.b, linewidths(mode.band, mode.star),
                       mesh.group()[mesh.operation_to(point)].cartesian * mode.velocity()});
  return modes;
}

/// Γ^½ f at each mode.
Eigen::VectorXd typical_field(const Mesh& mesh, const std::vector<MeshMode>& modes, int seed) {
  std::mt19937 engine(seed);
  const auto uniform = [&] { return (static_cast<double>(engine()) + 0.5) / 4294967296.0; };
  // A Cartesian axis often, since only such a direction sees the slow motion across a stack of layers.
  const auto direction = [&]() -> Vector3 {
    if (uniform() < 0.25) return Vector3::Unit(static_cast<int>(3 * uniform()));
    const double z = 2 * uniform() - 1, angle = 2 * pi * uniform(), radius = std::sqrt(1 - z * z);
    return {radius * std::cos(angle), radius * std::sin(angle), z};
  };
  const Vector3 normal = direction(), flow = direction();

  // The distance is near the free path of a mode that is drawn by its ballistic flux.
  std::vector<double> flux = {0};
  for (const MeshMode& mode : modes)
    flux.push_back(flux.back() + mode.a * mode.a * std::abs(mode.velocity.dot(normal)));
  const MeshMode& drawn =
      modes[std::lower_bound(flux.begin() + 1, flux.end(), uniform() * flux.back()) - flux.begin() - 1];
  const double distance = 1e-12 + std::abs(drawn.velocity.dot(normal)) / drawn.rate * std::pow(10, 2 * uniform() - 1.3);

  Eigen::VectorXd field(modes.size());
  for (long n = 0; const MeshMode& mode : modes) {
    const double path = std::max(mode.velocity.dot(normal), 0.0) / mode.rate, kept = distance / (distance + path);
    const double simple = seed % 3 == 0   ? mode.a
                          : seed % 3 == 1 ? mode.b * mesh.wavevector(mode.point).dot(flow)
                                          : mode.a * mode.velocity.dot(flow) / mode.rate;
    field[n++] = std::sqrt(mode.rate) * simple * kept;
  }
  return field.normalized();
}

}  // namespace

// A distribution gives a block as many fields as that has dimensions: one for each component that it can stand in.
std::vector<Eigen::MatrixXd> typical_fields(const Mesh& mesh, const Phonons& phonons, const std::vector<Block>& blocks,
                                            double temperature, const Eigen::MatrixXd& linewidths, int count) {
  const std::vector<MeshMode> modes = mesh_modes(mesh, phonons, temperature, linewidths);
  std::vector<Eigen::MatrixXd> fields(blocks.size());
  for (std::size_t n = 0; n < blocks.size(); ++n)
    fields[n].setZero(blocks[n].size(), static_cast<long>(count) * blocks[n].representation().dimension());
  parallel_for(count, [&](long seed) {
    const Eigen::VectorXd field = typical_field(mesh, modes, static_cast<int>(seed));
    for (std::size_t n = 0; n < blocks.size(); ++n) {
      const Block& block = blocks[n];
      const int dimension = block.representation().dimension();
      for (long row = 0; row < field.size(); ++row) {
        const int point = modes[row].point, star = mesh.star_of(point);
        for (int p = 0; p < dimension; ++p)
          for (int k = 0; k < block.width(star); ++k)
            fields[n](block.first_coordinate(star, modes[row].band) + k, seed * dimension + p) +=
                block.basis(point)(p, k) * field[row];
      }
    }
  });
  return fields;
}

}  // namespace viscoheat
