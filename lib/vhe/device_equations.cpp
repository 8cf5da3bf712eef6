#include "vhe/device_equations.hpp"

#include <algorithm>
#include <utility>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

constexpr std::array second_rank = {&Medium::conductivity, &Medium::inertia, &Medium::coupling, &Medium::friction};

/// Moving μⁱʲʲⁱ to μⁱⁱʲʲ does not change the equations, only what is natural at a slipping wall: it becomes
/// ∂u_t/∂n, on curved walls too.
Medium in_weak_form(Medium medium) {
  for (Matrix3* tensor : {&medium.inertia, &medium.friction, &medium.conductivity})
    *tensor = (*tensor + tensor->transpose()).eval() / 2;
  Tensor4& mu = medium.viscosity;
  mu.pairs = (mu.pairs + mu.pairs.transpose()).eval() / 2;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      if (i != j) mu(i, i, j, j) += std::exchange(mu(i, j, j, i), 0 * mu(i, j, j, i));
  return medium;
}

/// Whether a gradient along the device drives a drift across the axes that it lacks.
bool drifts_across(const Medium& medium, int dimension) {
  for (const Matrix3& tensor : {medium.coupling, medium.friction})
    for (int across = dimension; across < 3; ++across)
      for (int along = 0; along < dimension; ++along)
        if (std::abs(tensor(across, along)) > 0.02 * std::abs(tensor(0, 0))) return true;
  return false;
}

/// The mean over all turns about z. Five are enough for tensors of the fourth rank.
Medium averaged_about_z(const Medium& medium) {
  constexpr int turns = 5;
  Medium mean = medium;
  for (int n = 1; n < turns; ++n) {
    const double c = std::cos(2 * pi * n / turns), s = std::sin(2 * pi * n / turns);
    const Medium turned = medium.turned(Matrix3{{c, -s, 0}, {s, c, 0}, {0, 0, 1}});
    for (const auto tensor : second_rank) mean.*tensor += (turned.*tensor - medium.*tensor) / turns;
    mean.viscosity.pairs += (turned.viscosity.pairs - medium.viscosity.pairs) / turns;
  }
  return mean;
}

void check_isotropic_about_z(const Medium& medium) {
  const Medium mean = averaged_about_z(medium);
  const auto check = [](const char* name, const auto& own, const auto& averaged) {
    const double change = (own - averaged).cwiseAbs().maxCoeff(), largest = own.cwiseAbs().maxCoeff();
    if (change > 0.01 * largest)
      fail(
          "it is not isotropic about the axis: its {} varies by {:.2g}% around it. Solve the device in 3D, from a Gmsh "
          "file",
          name, 100 * change / largest);
  };
  constexpr std::array names = {"conductivity", "specific momentum", "coupling velocity", "momentum dissipation"};
  for (std::size_t n = 0; n < names.size(); ++n) check(names.at(n), medium.*second_rank.at(n), mean.*second_rank.at(n));
  check("viscosity", medium.viscosity.pairs, mean.viscosity.pairs);
}

/// From the device's x, y and z to the axes of its mesh: about an axis those are r, z and the azimuth.
Matrix3 to_mesh_axes(const Device& device) {
  return device.axisymmetric() ? Matrix3{{1, 0, 0}, {0, 0, 1}, {0, 1, 0}} : Matrix3::Identity();
}

Equations conductor_equations(const Device& device, const Region& region) {
  const Matrix3 none = Matrix3::Zero();
  const Medium medium =
      Medium{device.temperature, region.material.specific_heat, none, none, none, region.material.conductivity, {}}
          .turned(region.rotation);
  if (device.axisymmetric()) check_isotropic_about_z(medium);
  return {medium.turned(to_mesh_axes(device)), device.dimension(), 0, device.axisymmetric()};
}

/// With κ itself, whatever the choice of conductivity.
Equations crystal_equations(const Device& device, const Region& region, Reporter& reporter) {
  const int dimension = device.dimension(), axes = device.axisymmetric() ? 3 : dimension;
  Medium medium = in_weak_form(medium_of(region.material, region.grain_size)).turned(region.rotation);
  if (device.axisymmetric()) {
    check_isotropic_about_z(
        in_weak_form(medium_of(region.material, std::nullopt)).turned(region.rotation).restricted(3));
    // Size effects act on each component alone, and so leave the viscosity slightly anisotropic.
    medium = averaged_about_z(medium).turned(to_mesh_axes(device));
  }
  if (drifts_across(medium, dimension))
    reporter.warn(fmt::format(
        "this crystal would also drift across the device's {} axes, and that drift is held at zero", dimension));
  if (region.rotation.col(2).head(axes).norm() > 1e-9) warn_if_taken_as_cubic(region.material, reporter);
  Matrix3 ballistic = region.material.conductivity_ballistic;
  for (int n = 0; n < 9; ++n)
    if (std::isnan(ballistic(n))) ballistic(n) = 0;
  return {medium.restricted(axes), dimension, dimension, device.axisymmetric(),
          rotated(ballistic, to_mesh_axes(device) * region.rotation).diagonal()};
}

}  // namespace

DeviceEquations equations_of(const Device& device, const Material& material, Reporter& reporter) {
  const int dimension = device.dimension(), axes = device.axisymmetric() ? 3 : dimension;
  std::vector<Region> regions = device.regions;
  const auto is_crystal = [](const fem::Cell& cell) { return cell.region == 0; };
  // If the regions cover everything, nothing is asked of the input, and a conductor without cells holds its place.
  const bool used = std::any_of(device.mesh.cells.begin(), device.mesh.cells.end(), is_crystal);
  regions.insert(regions.begin(), Region{"", material, used, device.grain_size, device.rotation});
  if (!used) regions.front().material.conductivity.setIdentity();
  DeviceEquations equations{{1 + dimension, {}}, {1, {}}};
  DoubleCount double_count;
  for (const Region& region : regions) {
    const auto add = [&] {
      Equations own =
          region.crystal ? crystal_equations(device, region, reporter) : conductor_equations(device, region);
      equations.fourier.regions.emplace_back(own).drift_axes = 0;
      if (region.crystal) {
        double_count.add(own.medium, axes);
        own.medium = with_conduction(own.medium, axes, device.conduction);
      }
      equations.viscous.regions.push_back(own);
    };
    with_context(region.name.empty() ? "the crystal" : "the region " + excerpt(region.name), add);
  }
  double_count.report(device.conduction, "conductivity = \"WORD\"", reporter);
  return equations;
}

}  // namespace viscoheat
