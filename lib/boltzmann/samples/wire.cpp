#include "boltzmann/samples/wire.hpp"

#include "boltzmann/device/condenser.hpp"
#include "boltzmann/device/iteration.hpp"
#include "boltzmann/mesh_limits.hpp"
#include "core/error.hpp"
#include "core/worse.hpp"

namespace viscoheat {
namespace {

using Eigen::Vector2d;

/// Each mesh has about twice the cells of the one before.
constexpr std::array finenesses = {2, 3, 4, 6, 8, 12, 16, 24};
constexpr long first_wire_pairs = 400, most_wire_pairs = 60'000;

/// The flow is symmetric about the middle. So what a wall reflects equals what would enter through the wall opposite,
/// and the two are a periodic pair. A flight then costs the same however often it is reflected.
Simplices simplices_of(const CrossSection& section, const Vector2d& layers, int fineness) {
  Device plain{section.mesh(layers, fineness), 1, 0};
  plain.boundaries.resize(4);
  for (int axis = 0; axis < 2; ++axis)
    if (section.specularities.at(axis) > 0) link_periodic(plain.mesh, 2 * axis, 2 * axis + 1);
  Simplices simplices(plain.mesh, plain);
  for (Simplices::Wall& wall : simplices.walls)
    if (wall.kind == Simplices::Wall::periodic) wall.passing = section.specularities.at(wall.tag / 2);
  return simplices;
}

/// How thin the cells at the walls must be. A viscous layer is never thinner than the free path of the modes that
/// drift, and one that takes up less than the tolerance of the section need not be resolved.
Vector2d wall_layers(const PhononGas& gas, const CrossSection& section, double tolerance) {
  const Eigen::VectorXd drifting = gas.drift.col(0).cwiseAbs2();
  Vector2d layers;
  for (int axis = 0; axis < 2; ++axis) {
    const double size = axis == 0 ? section.width : section.thickness.value_or(section.width),
                 path = drifting.dot(gas.velocity.col(1 + axis).cwiseAbs()) / drifting.dot(gas.rates);
    layers[axis] = std::max(std::fmin(3 * path, section.least_size() / 2), tolerance * size);
  }
  return layers;
}

/// The results of ever finer models, and the error of the last.
struct Sequence {
  std::vector<double> values;

  double change(std::size_t back) const { return std::abs(values.rbegin()[back] / values.rbegin()[back + 1] - 1); }
  double error() const { return values.size() < 3 ? 1 : refinement_error(change(0), change(1)); }
  /// Condensed modes converge unevenly, so there the earlier change counts in full.
  double uneven_error() const { return values.size() < 3 ? 1 : worse(error(), change(1)); }
};

std::vector<Vector3> wall_normals(const PhononGas& gas, const CrossSection& section) {
  std::vector<Vector3> normals;
  for (int axis = 0; axis < 2 && section.thickness; ++axis)
    if (section.roughness(axis) > 0) normals.emplace_back(Vector3::Unit(1 + axis));
  if (section.thickness) return normals;
  // The modes along the axis never meet the wall of a round wire. They lie on each of these planes.
  for (const auto& mirror : gas.mirrors)
    if (std::abs(mirror.first.x()) < 1e-6) normals.push_back(mirror.first);
  if (normals.empty()) normals.emplace_back(Vector3::UnitY());
  return normals;
}

}  // namespace

// The modes are refined on the first mesh, and the mesh with few modes. Both corrections are small, so they multiply.
ExactWire exact_wire(const PhononGas& gas, const CrossSection& section, double tolerance) {
  for (int axis = 0; axis < 2; ++axis)
    if (section.specularities.at(axis) > 0 && images_in(gas.mirrors, Vector3::Unit(1 + axis)) == nullptr)
      fail_without_mirror(axis == 0 ? "edges" : "faces");
  const Vector2d layers = wall_layers(gas, section, tolerance);
  const Simplices first_mesh = simplices_of(section, layers, finenesses[0]);
  const Enclosure enclosure(ProblemKind::wire, first_mesh);
  const auto conductivity = [&](const PhononGas& modes, const Simplices& simplices, double rank_share = 1) {
    const SweptModes swept(modes, rank_share, tolerance, enclosure);
    const MomentLayout layout(swept, simplices);
    const HeatSources sources{Eigen::VectorXd::Zero(simplices.unknowns()),
                              Eigen::VectorXd::Zero(simplices.wall_corners()), 1};
    Reporter silent;
    const Iterated solved = Iteration(layout, nullptr, true).solved(0, sources, nullptr, tolerance / 30, silent);
    return simplices.integral_of(layout.output(solved.state, SweptModes::wire_flux)) / simplices.volume() +
           swept.local_wire_flux;
  };

  Condenser condenser(gas, enclosure);
  Sequence by_modes;
  std::vector<PhononGas> gases;
  double error_of_modes = 1;
  for (long pairs = first_wire_pairs; error_of_modes > 0.45 * tolerance && pairs <= most_wire_pairs; pairs *= 2) {
    by_modes.values.push_back(conductivity(gases.emplace_back(condenser.with_pairs(pairs)), first_mesh));
    error_of_modes = condenser.is_whole_with(pairs) ? 0 : by_modes.uneven_error();
  }
  std::size_t few = by_modes.values.size() > 1 ? 1 : 0;
  while (std::abs(by_modes.values[few] / by_modes.values.back() - 1) > 3 * tolerance) ++few;

  Sequence by_mesh{{by_modes.values[few]}};
  const double spent = error_of_modes + tolerance / 10;  // the tenth is for the iteration and the product
  while (by_mesh.error() > std::max(tolerance - spent, 0.4 * tolerance) && by_mesh.values.size() < finenesses.size())
    by_mesh.values.push_back(
        conductivity(gases[few], simplices_of(section, layers, finenesses.at(by_mesh.values.size()))));

  const double reference = by_mesh.values.front();
  const auto moved = [&](double share) { return conductivity(gases[few], first_mesh, share) / reference - 1; };
  ExactWire result{by_mesh.values.back() * by_modes.values.back() / reference,
                   {spent + by_mesh.error(), rank_error(moved(coarser_ranks[0]), moved(coarser_ranks[1]))}};
  if (const std::optional<PhononGas> tilted = with_grazing_modes_tilted(gas, wall_normals(gas, section)))
    result.error.grazing =
        grazing_error(by_modes.values.back() /
                          conductivity(Condenser(*tilted, enclosure).with_pairs(gases.back().size()), first_mesh) -
                      1);
  return result;
}

}  // namespace viscoheat
