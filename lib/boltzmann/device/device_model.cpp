#include "boltzmann/device/device_model.hpp"

#include <omp.h>

#include "boltzmann/device/cell_fields.hpp"
#include "core/error.hpp"
#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A choice: each thread solves a rate of its own only while they all fit in this many bytes.
constexpr double memory_for_rates = 6e9;

bool has_bath(const Boundary& boundary) { return boundary.temperature || boundary.conductance; }

/// The iteration judges its error against the differences of temperature, not against their level. So a steady device
/// gets the mean of its baths as its own temperature. Equal baths give exactly theirs, so that rounding drives no flow.
Device about_its_baths(Device device, const fem::Space& space) {
  if (!device.steady()) return device;
  std::optional<double> first;
  double sum = 0, area = 0;
  for (int tag = 0; tag < std::ssize(device.boundaries); ++tag) {
    Boundary& boundary = device.boundaries[tag];
    if (!has_bath(boundary)) continue;
    if (!boundary.temperature) boundary.temperature = Expression(device.temperature);
    Drive(*boundary.temperature, device, tag).integration().for_each_point(space, [&](const fem::WeightedPoint& point) {
      const double own = (*boundary.temperature)(point.position, 0);
      if (!first) first = own;
      sum += point.weight * (own - *first);
      area += point.weight;
    });
  }
  if (first) device.temperature = *first + sum / area;
  return device;
}

}  // namespace

DeviceModel::DeviceModel(const SweptModes& gas, const Device& device, const fem::Space& space, double tolerance)
    : space_(space),
      tolerance_(tolerance),
      reference_(device.temperature),
      device_(about_its_baths(device, space)),
      floating_(device.steady() && std::ranges::none_of(device.boundaries, has_bath)),
      simplices_(space.mesh(), device),
      layout_(gas, simplices_),
      conductors_(std::ssize(simplices_.cells) < space.cell_count()
                      ? std::make_unique<Conductors>(device_, reference_, space.mesh(), layout_)
                      : nullptr),
      iteration_(layout_, conductors_.get(), floating_) {
  for (const Average& average : device.averages) averages_.push_back(weights_of(average));
}

DeviceModel::Weights DeviceModel::weights_of(const Average& average) const {
  const Drive drive = weight_of(average, device_);
  const VectorXd crystal = moments_in_crystal(drive, 0, space_, simplices_),
                 others = conductors_ ? HeatLoad(conductors_->space(), drive).at(0) : VectorXd();
  const double sum = crystal.sum() + others.sum();
  if (!(std::abs(sum) > 1e-6 * (crystal.lpNorm<1>() + others.lpNorm<1>())))
    fail("the weight of the average {} adds up to zero", excerpt(average.name));
  return {crystal / sum, others / sum};
}

DeviceModel::Loads DeviceModel::loads_of(const Pattern& pattern) const {
  const double specific_heat = layout_.gas.specific_heat;
  const CrystalLoads own(device_, space_, simplices_, pattern, specific_heat);
  Loads loads{own,
              {own.heating / specific_heat, own.powers, 0, own.temperatures},
              conductors_ ? conductors_->loads(pattern) : Conductors::Loads(),
              pattern.initial ? 0.0 : 1.0};
  for (int n = 0; n < own.powers.size(); ++n) {
    const int wall = n / simplices_.dimension;
    loads.sources.added[n] =
        own.powers[n] / (specific_heat * layout_.emittance[wall]) + loads.drop_share * simplices_.walls[wall].warming;
  }
  // Without a bath, the heat that is fed in has nowhere to go.
  const VectorXd& others = loads.conductors.heating;
  const double net = simplices_.integral_of(own.heating) + own.powers.sum() / simplices_.dimension + others.sum(),
               gross = simplices_.integral_of(own.heating.cwiseAbs()) + own.powers.lpNorm<1>() / simplices_.dimension +
                       others.lpNorm<1>();
  if (floating_ && std::abs(net) > 1e-6 * gross)
    fail("heat is fed into a periodic device that has no fixed temperature, so it has no steady state");
  return loads;
}

DeviceFlow DeviceModel::flow_with(const VectorXd& in_crystal, const VectorXd& in_conductors, const Loads& loads) const {
  const MatrixXd vectors =
      MatrixXd::Zero(static_cast<long>(simplices_.nodes()) * space_.cell_count(), simplices_.dimension);
  DeviceFlow flow{.fields = {vectors.col(0), vectors, vectors},
                  .averages = VectorXd(averages_.size()),
                  .currents = VectorXd::Zero(std::ssize(device_.boundaries)),
                  .delivered = VectorXd::Zero(std::ssize(device_.boundaries) + 1),
                  .stored = layout_.gas.specific_heat * simplices_.integral_of(in_crystal),
                  .heater_warming = simplices_.integral_of(loads.crystal.heating.cwiseProduct(in_crystal)) +
                                    loads.conductors.heating.dot(in_conductors),
                  .roughness = std::vector<double>(space_.cell_count())};
  for (long n = 0; n < in_crystal.size(); ++n) flow.fields.warming[simplices_.in_mesh(n)] = in_crystal[n];
  for (long n = 0; const Weights& weights : averages_)
    flow.averages[n++] = weights.crystal.dot(in_crystal) + weights.conductors.dot(in_conductors);
  if (conductors_) fill_conductor_cells(*conductors_, in_conductors, flow);
  if (conductors_ && !device_.steady()) flow.stored += conductors_->capacities().dot(in_conductors);
  return flow;
}

void DeviceModel::add_walls(const MatrixXd& state, long part, const Loads& loads, DeviceFlow& flow) const {
  const int dimension = simplices_.dimension;
  const double driven = part == 0 ? 1 : 0;
  const VectorXd &baths = loads.crystal.temperatures, &powers = loads.crystal.powers;
  for (int n = 0; n < powers.size(); ++n) {
    const int index = n / dimension, corner = n % dimension;
    const Simplices::Wall& wall = simplices_.walls[index];
    const double arriving = state(layout_.arriving(index, corner), part);
    flow.heater_warming +=
        powers[n] / dimension * (arriving + driven * loads.sources.added[n] / 2);  // half of the modes leave the wall
    if (wall.tag < 0) continue;
    if (wall.kind == Simplices::Wall::periodic) {
      const double sent = driven * loads.sources.added[n] + state(layout_.arriving(wall.twin, corner), part);
      flow.currents[wall.tag] += layout_.gas.specific_heat * layout_.emittance[index] * (sent - arriving) / dimension;
      continue;
    }
    const double from_bath = layout_.passed_power(index) *
                             (driven * baths[n] - state(layout_.crossing(index, corner), part)) / dimension,
                 current = from_bath + driven * powers[n] / dimension;
    flow.currents[wall.tag] += current;
    flow.throughput += std::abs(current) / 2;
    // Both the flux and the temperature are linear on the wall.
    const double work = from_bath * (baths[n] + baths.segment(n - corner, dimension).sum()) / simplices_.nodes();
    flow.contact_work += work;
    flow.gross_contact_work += std::abs(work);
  }
}

DeviceFlow DeviceModel::fields_of(const Iterated& solved, long part, const Loads& loads) const {
  VectorXd in_crystal = layout_.output(solved.state, SweptModes::temperature, part),
           in_conductors = conductors_ ? VectorXd(solved.in_conductors.col(part)) : VectorXd();
  if (part == 0) in_crystal += layout_.gas.local_warming * loads.crystal.heating;
  double mean = 0;
  if (floating_) {
    const VectorXd volumes = conductors_ ? fem::node_volumes(conductors_->space()) : VectorXd();
    mean = (simplices_.integral_of(in_crystal) + volumes.dot(in_conductors)) / (simplices_.volume() + volumes.sum());
  }
  DeviceFlow flow = flow_with(in_crystal.array() - mean, in_conductors.array() - mean, loads);
  fill_crystal_cells(layout_, solved.state, part, part == 0 ? loads.drop_share : 0, flow);
  flow.heater_warming -= mean * loads.crystal.powers.sum() / simplices_.dimension;
  flow.steps = solved.steps;
  flow.work = solved.work;
  return flow;
}

void DeviceModel::add_currents(const Iterated& solved, long part, const Loads& loads, const VectorXd& into_conductors,
                               DeviceFlow& flow) const {
  const long boundaries = std::ssize(device_.boundaries);
  flow.currents = into_conductors.head(boundaries);
  flow.source_power = into_conductors[boundaries];
  for (int tag = 0; tag <= boundaries; ++tag)
    flow.throughput += space_.mesh().is_periodic(tag) ? 0 : std::abs(into_conductors[tag]) / 2;
  if (part == 0 && loads.drop_share > 0) {  // an initial temperature is no source
    flow.source_power += simplices_.integral_of(loads.crystal.heating);
    flow.throughput += simplices_.integral_of(loads.crystal.heating.cwiseAbs()) / 2;
  }
  add_walls(solved.state, part, loads, flow);
  for (const fem::PeriodicPair& pair : device_.mesh.periodic) flow.throughput += std::abs(flow.currents[pair.from]);
  if (conductors_)
    flow.throughput = std::max(flow.throughput, conductors_->throughput(solved.in_conductors, part, loads.conductors));
}

std::vector<DeviceFlow> DeviceModel::parts_of(std::complex<double> s, const Iterated& solved,
                                              const Loads& loads) const {
  const long parts = solved.state.cols();
  MatrixXd inflows =
      conductors_ ? conductors_->inflows(s, solved.in_conductors, layout_.crossed(solved.state), loads.conductors)
                  : MatrixXd(MatrixXd::Zero(std::ssize(device_.boundaries) + 1, parts));
  std::vector<DeviceFlow> flows;
  for (long part = 0; part < parts; ++part) {
    DeviceFlow& flow = flows.emplace_back(fields_of(solved, part, loads));
    add_currents(solved, part, loads, inflows.col(part), flow);
    inflows.col(part) << flow.currents, flow.source_power;
  }
  for (long part = 0; part < parts && s != 0.0; ++part)
    flows[part].delivered = sparse::multiplied(1.0 / s, inflows).col(part);
  if (device_.steady()) finish_steady(loads, flows.front());
  if (parts == 1 && !device_.steady())
    flows.push_back(flow_with(0 * loads.crystal.heating, 0 * loads.conductors.heating, loads));
  return flows;
}

void DeviceModel::finish_steady(const Loads& loads, DeviceFlow& flow) const {
  double low = flow.fields.warming.minCoeff(), high = flow.fields.warming.maxCoeff();
  for (long n = 0; n < loads.crystal.temperatures.size(); ++n)
    if (const Simplices::Wall& wall = simplices_.walls[n / simplices_.dimension];
        wall.kind == Simplices::Wall::contact && wall.tag >= 0) {
      low = std::min(low, loads.crystal.temperatures[n]);
      high = std::max(high, loads.crystal.temperatures[n]);
    }
  flow.span = high - low;
  flow.level = device_.temperature - reference_;
  flow.fields.warming.array() += flow.level;
  flow.quadratic.array() += flow.level;
  flow.averages.array() += flow.level;
}

std::vector<DeviceFlow> DeviceModel::flows(const std::vector<std::complex<double>>& rates, const Pattern& pattern,
                                           Reporter& reporter) const {
  const Loads loads = loads_of(pattern);
  const long threads = omp_get_max_threads(), count = std::ssize(rates);
  const bool side_by_side = static_cast<double>(threads) * iteration_memory(layout_.gas, simplices_, 2) <
                            std::min(memory_for_rates, available_memory());
  const std::string task = fmt::format("{} cells", space_.cell_count());
  Reporter silent;
  std::vector<DeviceFlow> all;
  // The formulas belong to one thread, so each group of rates is read off before the next is solved.
  for (long first = 0, group = 0; first < count; first += group) {
    group = side_by_side && count - first >= threads ? std::min(count - first, 3 * threads) / threads * threads : 1;
    std::vector<Iterated> solved(group);
    parallel_for(group, [&](long n) {
      solved[n] = iteration_.solved(rates[first + n], loads.sources, &loads.conductors, tolerance_,
                                    count == 1 ? reporter : silent);
    });
    for (long n = 0; n < group; ++n)
      for (DeviceFlow& flow : parts_of(rates[first + n], solved[n], loads)) all.push_back(std::move(flow));
    if (count > 1) reporter.progress(task, static_cast<double>(first + group) / static_cast<double>(count));
  }
  return all;
}

DeviceFlow DeviceModel::start() const {
  const Loads loads = loads_of({0, true});
  VectorXd in_conductors;
  if (conductors_) {
    const Drive initial(device_.transient->initial_temperature, device_, {}, device_.temperature);
    in_conductors = field_with_moments(conductors_->space(), HeatLoad(conductors_->space(), initial).at(0));
  }
  return flow_with(loads.sources.heating, in_conductors, loads);
}

}  // namespace viscoheat
