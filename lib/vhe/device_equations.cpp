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

/// From the device's x, y and z to the axes of its mesh.
Matrix3 mesh_axes(const Device& device) {
  return device.axisymmetric() ? Matrix3{{1, 0, 0}, {0, 0, 1}, {0, 1, 0}} : Matrix3::Identity();
}

/// L_S of each region: twice its volume over the area of its diffuse walls.
std::vector<double> sizes_between_walls(const Device& device) {
  const fem::Space space(device.mesh, 2);
  std::vector<double> sizes(device.region_count()), areas = sizes;
  const auto region_of = [&](const fem::CellPoint& point) { return device.mesh.cells[point.cell].region; };
  fem::Integration{}.for_each_point(space, [&](const auto& point) { sizes[region_of(point)] += 2 * point.weight; });
  for (int tag = fem::unnamed; tag < std::ssize(device.boundaries); ++tag)
    if (const Boundary& wall = device.boundary(tag);
        !wall.temperature && !wall.conductance && !wall.is_mirror() && !device.mesh.is_periodic(tag))
      fem::Integration{tag}.for_each_point(space, [&](const auto& point) { areas[region_of(point)] += point.weight; });
  for (std::size_t n = 0; n < sizes.size(); ++n) sizes[n] = areas[n] > 0 ? sizes[n] / areas[n] : INFINITY;
  return sizes;
}

/// If all heat drifted, the temperature would be infinite at each corner. So a hundredth of what the modes carry in one
/// free flight stays with the conduction. Real crystals have far more than that.
Matrix3 at_least_free_flight(Matrix3 conductivity, const Material& material, const Matrix3& ballistic, int axes) {
  const double path = material.viscosity(0, 1, 0, 1) / material.viscosity_ballistic(0, 1, 0, 1);
  for (int axis = 0; axis < axes; ++axis)
    if (const double least = 0.01 * path * ballistic(axis, axis); ballistic(axis, axis) > ballistic.trace() / 10)
      conductivity(axis, axis) = std::fmax(conductivity(axis, axis), least);
  return conductivity;
}

bool has_black_contact(const Device& device) {
  return std::any_of(device.boundaries.begin(), device.boundaries.end(),
                     [](const Boundary& boundary) { return boundary.contact == Contact::black; }) ||
         std::any_of(device.interfaces.begin(), device.interfaces.end(),
                     [](const Interface& interface) { return !interface.conductance; });
}

/// Makes the equations of one region at any temperature. It does not refer to the device.
class RegionEquations {
 public:
  struct Both {
    Equations viscous, fourier;
  };

  RegionEquations(const Device& device, Region region, double size)
      : region_(std::move(region)),
        dimension_(device.dimension()),
        axisymmetric_(device.axisymmetric()),
        kinetic_(device.kinetic_walls),
        with_impacts_(device.kinetic_walls || has_black_contact(device)),
        conduction_(device.conduction),
        to_mesh_(mesh_axes(device)),
        size_(size) {}

  int axes() const { return axisymmetric_ ? 3 : dimension_; }

  Both at(double temperature, Reporter& reporter) const {
    const Material material = region_.substance.at(temperature);
    if (!region_.substance.is_crystal()) {
      const Equations equations = of_conductor(material);
      return {equations, equations};
    }
    const Equations own = of_crystal(material, reporter);
    Both both{own, own};
    both.fourier.drift_axes = 0;
    both.viscous.open = open_directions(own.medium, axes());
    const Matrix3 ballistic = rotated(given_or_zero(material.conductivity_ballistic), to_mesh_ * region_.rotation);
    Medium medium = with_conduction(own.medium, axes(), conduction_);
    if (kinetic_) medium.conductivity = at_least_free_flight(medium.conductivity, material, ballistic, axes());
    both.viscous.medium = between_walls(medium, axes(), ballistic, size_);
    return both;
  }

  /// The two laws ask for the same temperatures.
  const Both& remembered(double temperature) {
    Reporter silent;
    if (!known_.contains(temperature))
      known_.emplace(temperature, with_context(region_.label(), [&] { return at(temperature, silent); }));
    return known_.at(temperature);
  }

 private:
  Equations of_conductor(const Material& material) const {
    const Matrix3 none = Matrix3::Zero();
    const Medium medium =
        Medium{material.temperature, material.specific_heat, none, none, none, material.conductivity, {}}.turned(
            region_.rotation);
    if (axisymmetric_) check_isotropic_about_z(medium);
    return {medium.turned(to_mesh_), dimension_, 0, axisymmetric_};
  }

  /// With κ itself, whatever the choice of conductivity.
  Equations of_crystal(const Material& material, Reporter& reporter) const {
    Medium medium = in_weak_form(medium_of(material, region_.grain_size)).turned(region_.rotation);
    if (axisymmetric_) {
      check_isotropic_about_z(in_weak_form(medium_of(material, std::nullopt)).turned(region_.rotation).restricted(3));
      // Size effects act on each component alone, and so leave the viscosity slightly anisotropic.
      medium = averaged_about_z(medium).turned(to_mesh_);
    }
    if (drifts_across(medium, dimension_))
      reporter.warn(fmt::format(
          "this crystal would also drift across the device's {} axes, and that drift is held at zero", dimension_));
    if (region_.rotation.col(2).head(axes()).norm() > 1e-9) warn_if_taken_as_cubic(material, reporter);
    Equations equations{medium.restricted(axes()), dimension_, dimension_, axisymmetric_};
    if (!with_impacts_) return equations;
    equations.impacts = std::make_shared<WallImpacts>(material, to_mesh_ * region_.rotation);
    if (material.wall_impacts.size() == 0)
      reporter.note(fmt::format(
          "{} has no sums for its walls, so its ballistic conductance and their friction are estimated from K_S and M",
          region_.label()));
    return equations;
  }

  Region region_;
  int dimension_;
  bool axisymmetric_, kinetic_, with_impacts_;
  Conduction conduction_;
  Matrix3 to_mesh_;
  double size_;
  std::map<double, Both> known_;
};

/// The step in ln T of a region's local equations. A cubic then follows T³ to 1e-7, and the steeper laws of formulas
/// as well. A linear run needs them only to judge itself.
double step_for(const Device& device, const Substance& substance) {
  return !device.nonlinear ? 1. / 4 : substance.is_crystal() ? 1. / 64 : 1. / 256;
}

}  // namespace

std::vector<Region> all_regions(const Device& device, const std::optional<Substance>& input) {
  const auto one = [](double) { return 1; };
  std::vector<Region> regions = device.regions;
  regions.insert(regions.begin(), device.needs_input() ? Region{"", input.value(), device.grain_size, device.rotation}
                                                       : Region{"", Substance({one, one, one}, one, false)});
  return regions;
}

Matrix3 to_mesh_axes(const Device& device, const Region& region) { return mesh_axes(device) * region.rotation; }

DeviceEquations equations_of(const Device& device, const std::optional<Substance>& input, Reporter& reporter) {
  DeviceEquations equations{
      {.fields = 1 + device.dimension(), .regions = {}, .kinetic = device.kinetic_walls, .nonlinear = device.nonlinear},
      {.fields = 1, .regions = {}, .nonlinear = device.nonlinear}};
  const std::vector<double> sizes =
      device.kinetic_walls ? sizes_between_walls(device) : std::vector<double>(device.region_count(), INFINITY);
  DoubleCount double_count;
  for (auto size = sizes.begin(); const Region& region : all_regions(device, input)) {
    const Substance& substance = region.substance;
    const auto maker = std::make_shared<RegionEquations>(device, region, *size++);
    const RegionEquations::Both both = with_context(region.label(), [&] {
      if (device.nonlinear && substance.is_crystal() && !substance.varies())
        fail("nonlinear needs its coefficients over a range of temperatures, and they are at {:g} K only",
             substance.range().first);
      return maker->at(device.temperature, reporter);
    });
    if (substance.is_crystal()) double_count.add(both.fourier.medium, maker->axes());
    for (const auto& [law, own] : {std::pair(&equations.viscous, &RegionEquations::Both::viscous),
                                   std::pair(&equations.fourier, &RegionEquations::Both::fourier)}) {
      law->regions.push_back(both.*own);
      const auto make = [maker, own = own](double temperature) { return maker->remembered(temperature).*own; };
      law->local.push_back(substance.varies() ? std::make_shared<LocalEquations>(make, both.*own, substance.range(),
                                                                                 step_for(device, substance))
                                              : nullptr);
    }
  }
  double_count.report(device.conduction, "conductivity = \"WORD\"", reporter);
  return equations;
}

}  // namespace viscoheat
