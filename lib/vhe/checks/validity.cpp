#include "vhe/checks/validity.hpp"

#include <algorithm>

#include "device/drives.hpp"
#include "vhe/checks/ballistic_limit.hpp"
#include "vhe/checks/flight_power.hpp"

namespace viscoheat {
namespace {

/// Of the logarithm of the ratio. It lies between the 5% that needs no warning and the 20% that does.
constexpr double far_apart = 0.11;

/// What a solution needs to drive its flow, as `flight_power` measures it.
struct Powers {
  double own = 0;
  double lacking = 0;  // what the Boltzmann equation needs beyond that
};

class Judge {
 public:
  Judge(const Device& device, const std::vector<Region>& regions, const DeviceEquations& equations,
        const fem::Space& space)
      : device_(device),
        regions_(regions),
        equations_(equations),
        cells_(space),
        borders_(device.resisting_borders(device.kinetic_walls)),
        areas_(device.boundaries.size()) {
    for_each_wall([&](const SmallCell& cell, int facet, int tag) {
      if (tag >= 0) areas_[tag] += cells_.area_of(cell, facet);
    });
  }

  /// The logarithm of the ratio, times the pace's weight.
  double distance(const Pace& pace, int chords) const {
    Powers powers;
    for (const Flow& flow : pace.flows) {
      powers.own += storage(flow, pace.rate) + of_interfaces(flow);
      for (int region = device_.needs_input() ? 0 : 1; region < device_.region_count(); ++region) {
        const double own = power_along(cells_, region, flow.flux, flow.temperature);
        powers.own += own;
        if (device_.is_crystal(region)) add_crystal(region, flow, own, pace.rate, chords, powers);
      }
    }
    // A uniform temperature leaves only rounding.
    const Eigen::VectorXd& temperature = pace.flows.front().temperature;
    if (!(powers.own > 0) || temperature.maxCoeff() - temperature.minCoeff() < 1e-9 * device_.temperature) return 0;
    return pace.weight * std::log(std::max(1e-9, 1 + powers.lacking / powers.own));
  }

 private:
  template <typename Visit>
  void for_each_wall(const Visit& visit) const {
    for (const SmallCell& cell : cells_.all())
      for (int facet = 0; facet < cells_.corners(); ++facet)
        if (cell.beyond.at(facet) < 0) visit(cell, facet, cell.tags.at(facet));
  }

  const Interface* border_at(int region, int tag) const {
    const auto found = std::find_if(borders_.begin(), borders_.end(), [&](const Interface& border) {
      return fem::is_border(tag) && border.joins(region, fem::region_beyond(tag));
    });
    return found == borders_.end() ? nullptr : &*found;
  }

  /// A fixed temperature draws an infinite flux at its ends, which phonons do not. So there it is the mean.
  double inflow(const Flow& flow, const SmallCell& cell, int facet) const {
    const int tag = cell.tags.at(facet);
    if (!fem::is_border(tag) && !device_.boundary(tag).passes_heat()) return 0;
    if (equations_.viscous.holds_temperature(device_.boundary(tag), cell.region))
      return flow.currents[tag] / areas_[tag];
    return -mean_over(cells_, cell, flow.flux, facet).dot(cell.outward(facet));
  }

  /// s ∫ C θ², without a warming that is the same everywhere.
  double storage(const Flow& flow, double rate) const {
    const double level = std::clamp(0.0, flow.temperature.minCoeff(), flow.temperature.maxCoeff());
    double sum = 0;
    for (const SmallCell& cell : cells_.all())
      for (int k = 0; k < cells_.corners() && rate > 0; ++k)
        sum += cell.volume * equations_.viscous.regions[cell.region].medium.specific_heat *
               std::pow(flow.temperature[cell.nodes[k]] - level, 2);
    return rate * sum / cells_.corners();
  }

  /// ∮ Q²/h over the stated conductances. The jump Q/h counts only as far as the device's temperatures show it.
  double of_interfaces(const Flow& flow) const {
    const double swing = flow.temperature.cwiseAbs().maxCoeff();
    double sum = 0;
    for_each_wall([&](const SmallCell& cell, int facet, int tag) {
      const Interface* border = border_at(cell.region, tag);
      const std::optional<Expression>& stated =
          border != nullptr ? border->conductance : device_.boundary(tag).conductance;
      if (!stated || (border != nullptr && border->first != cell.region)) return;
      const double h = stated->unchecked(cells_.position_at(cell, cells_.space().mesh().centre(facet)), 0);
      if (h > 0)
        sum += cells_.area_of(cell, facet) * std::min(std::pow(inflow(flow, cell, facet), 2) / h, h * swing * swing);
    });
    return sum;
  }

  /// Where the heat is dissipated, if the coefficients follow it.
  double temperature_in(int region, const Flow& flow) const {
    double sum = 0, weight = 1e-300;
    for (const SmallCell& cell : cells_.all()) {
      if (cell.region != region || !device_.nonlinear) continue;
      const double power =
          cell.volume * std::abs(mean_over(cells_, cell, flow.flux).dot(cell.gradient_of(flow.temperature)));
      sum += power * flow.temperature[cell.nodes[0]];
      weight += power;
    }
    const auto [low, high] = regions_[region].substance.range();
    return std::clamp(device_.temperature + sum / weight, low, high);
  }

  FlightGas gas_of(int region, const Material& material) const {
    const Matrix3 turn = to_mesh_axes(device_, regions_[region]);
    Matrix3 conductivity = equations_.fourier.at(region, material.temperature - device_.temperature,
                                                 [](const Equations& own) { return own.medium.conductivity; });
    for (int axis = device_.dimension(); axis < 3; ++axis) conductivity(axis, axis) = conductivity(0, 0);
    FlightGas gas{region, path_groups(material), regions_[region].grain_size.value_or(INFINITY),
                  inverse_of(conductivity)};
    for (PathGroup& group : gas.groups) group = group.turned(turn);
    return gas;
  }

  /// ∫ vector · tensor · vector over a region.
  double square_over(int region, const Eigen::Matrix3Xd& field, const Matrix3& tensor) const {
    double sum = 0;
    for (const SmallCell& cell : cells_.all())
      if (const Vector3 mean = mean_over(cells_, cell, field); cell.region == region)
        sum += cell.volume * mean.dot(tensor * mean);
    return sum;
  }

  void add_crystal(int region, const Flow& flow, double own, double rate, int chords, Powers& powers) const {
    const Material material = regions_[region].substance.at(temperature_in(region, flow));
    const FlightGas gas = gas_of(region, material);
    double exact = flight_power(
        cells_, device_, gas, flow, [&](const SmallCell& cell, int facet) { return inflow(flow, cell, facet); }, rate,
        chords);
    if (exact == 0) return;
    // The gas has one temperature, and Fourier's law shows what that is worth.
    if (device_.nonlinear)
      exact *= power_along(cells_, region, flow.flux_fourier, flow.temperature_fourier) /
               square_over(region, flow.flux_fourier, gas.resistivity);
    // In a Laplace transform the drift's inertia takes its share of the power. In a periodic flow it must be added.
    const double inertia = device_.frequencies.empty()
                               ? 0
                               : rate * device_.temperature *
                                     square_over(region, flow.drift, equations_.viscous.regions[region].medium.inertia);
    powers.own += inertia;
    powers.lacking += exact - own - inertia;

    // A black wall is warmer than its gas by Q/(2 G_b). A contact that resists has that already, and under a heater it
    // is the gas's temperature that counts.
    const Equations& equations = equations_.viscous.regions[region];
    for_each_wall([&](const SmallCell& cell, int facet, int tag) {
      const Boundary& boundary = device_.boundary(tag);
      const Interface* border = border_at(region, tag);
      const double flux = cell.region == region ? inflow(flow, cell, facet) : 0;
      if (flux == 0 ||
          (fem::is_border(tag) ? border == nullptr : equations_.viscous.holds_temperature(boundary, region)))
        return;
      const bool black = border != nullptr ? !border->conductance : boundary.fixes_temperature();
      const Vector3 normal = cell.outward(facet);
      const double power = cells_.area_of(cell, facet) * flux * flux /
                           (2 * (black && !device_.nonlinear ? equations.impacts->on(normal).conductance
                                                             : ballistic_conductance(gas.groups, normal)));
      powers.lacking -= power;
      if (black) powers.own += power;
    });
  }

  const Device& device_;
  const std::vector<Region>& regions_;
  const DeviceEquations& equations_;
  SmallCells cells_;
  std::vector<Interface> borders_;
  std::vector<double> areas_;  // of the boundaries
};

bool is_heated(const Device& device) {
  return !heat_sources(device).empty() || std::any_of(device.boundaries.begin(), device.boundaries.end(),
                                                      [](const Boundary& boundary) { return boundary.heat_flux; });
}

}  // namespace

double boltzmann_resistance(const Device& device, const std::vector<Region>& regions, const DeviceEquations& equations,
                            const fem::Space& space, const Solution& solution) {
  // The many are for a ratio that the few leave near the threshold.
  constexpr int few_chords = 256, many_chords = 2048;
  const Judge judge(device, regions, equations, space);
  double furthest = 0;
  for_each_pace(device, solution, [&](const Pace& pace) {
    if (std::abs(furthest) > 2 * far_apart) return;
    double distance = judge.distance(pace, few_chords);
    if (std::abs(std::abs(distance) - far_apart) < 0.07) distance = judge.distance(pace, many_chords);
    if (std::abs(distance) > std::abs(furthest)) furthest = distance;
  });
  return std::exp(furthest);
}

void warn_if_far_from_boltzmann(const Device& device, const std::vector<Region>& regions, const fem::Space& space,
                                const Solution& solution, Reporter& reporter) {
  const double ratio = solution.boltzmann_resistance.value_or(1);
  if (std::abs(std::log(ratio)) <= far_apart) return;
  const bool heated = is_heated(device);
  const double factor = heated || !device.steady() ? ratio : 1 / ratio;
  std::string message = fmt::format(
      "the Boltzmann equation would give {} {}",
      factor > 2 || factor < 0.5
          ? fmt::format("roughly {:.{}g} times the", factor, factor < 100 ? 2 : 6)
          : fmt::format("roughly {:.0f}% {}", 5 * std::round(20 * std::abs(factor - 1)), factor > 1 ? "more" : "less"),
      heated            ? "rise in temperature"
      : device.steady() ? "heat current"
                        : "resistance to the flow of heat");
  if (past_ballistic_limit(device, regions, space, solution))
    message += ", and the flux here is past the ballistic limit";
  const auto guessed = [](const Region& region) {
    return region.substance.is_crystal() && region.substance.at(region.substance.range().first).path_groups.size() == 0;
  };
  if (std::any_of(regions.begin(), regions.end(), guessed))
    message += ". The coefficients have no free paths, so their spread is a guess";
  reporter.warn(message + (device.kinetic_walls
                               ? ". Only bte-solve does better"
                               : ". Most devices come closer with walls = \"kinetic\", and bte-solve is exact"));
}

}  // namespace viscoheat
