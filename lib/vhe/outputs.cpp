#include "vhe/outputs.hpp"

#include "algebra/products.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"
#include "solution/frame.hpp"
#include "solution/l2_region.hpp"
#include "solution/stream_function.hpp"
#include "vhe/sampled.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Place = Output::Place;

/// ∫ (Qˣ ∂_y w − Qʸ ∂_x w), from the flux as it is within each cell.
Eigen::VectorXd stream_load(const fem::Space& space, const Equations& equations, const Eigen::VectorXd& values) {
  fem::Form turned_flux(equations.fields());
  for (const int j : {0, 1})
    for (const int i : {0, 1}) {
      const fem::Term test = fem::derivative_of(heat_field, 1 - j);
      const double sign = j == 0 ? 1 : -1;
      turned_flux.add(test, fem::derivative_of(heat_field, i), -sign * equations.medium.conductivity(j, i));
      if (equations.drift_axes > 0)
        turned_flux.add(test, fem::value_of(drift_field(i)), sign * equations.medium.coupling(i, j));
    }
  return rows_of(fem::apply(space, turned_flux, values), heat_field, equations.fields());
}

/// Collects outputs.
struct Collector {
  const Device& device;
  const DeviceEquations& equations;
  const Solved& solved;
  Solution& solution;

  void add(Output output) const { solution.add(std::move(output)); }
  std::string extensive(const std::string& unit) const { return solution.extensive(unit); }
  double level() const { return solution.level(); }

  void add_fields(const fem::Sampler& sampler, Place place, const std::string& prefix) const {
    const Sampled viscous(solved.space, sampler, equations.viscous, solved.viscous.values),
        fourier(solved.space, sampler, equations.fourier, solved.fourier.values);
    const auto add_field = [&](const char* name, const char* units, const char* long_name, bool vector,
                               MatrixXd values) {
      add({prefix + name, units, long_name, place, vector, blank_outside(std::move(values), sampler)});
    };
    add_field("temperature", "K", "temperature", false, viscous.of(heat_field).array() + level());
    add_field("temperature_fourier", "K", "temperature by Fourier's law", false,
              fourier.of(heat_field).array() + level());
    add_field("drift_velocity", "m s-1", "drift velocity", true, viscous.drift());
    add_field("heat_flux", "W m-2", "heat flux", true, viscous.heat_flux());
    add_field("heat_flux_drift", "W m-2", "heat flux that the drift carries", true, viscous.drift_flux());
    add_field("heat_flux_fourier", "W m-2", "heat flux by Fourier's law", true, fourier.heat_flux());
    if (device.dimension() > 1 && place == Place::node)
      add_field("vorticity", "s-1", "curl of the drift velocity", device.dimension() == 3, viscous.vorticity());
  }

  void add_averages() const {
    const MatrixXd viscous = averages_of(device, solved.space,
                                         rows_of(solved.viscous.values, heat_field, equations.viscous.fields)),
                   fourier = averages_of(device, solved.space, solved.fourier.values);
    add({"average_temperature", "K", "weighted mean temperature", Place::average, false, viscous.array() + level()});
    add({"average_temperature_fourier", "K", "weighted mean temperature by Fourier's law", Place::average, false,
         fourier.array() + level()});
  }

  void add_balance(const Run& run, const std::string& suffix, const std::string& whose) const {
    const long count = run.inflows.rows() - 1;
    add({"heat_current" + suffix, extensive("W"), "heat current into the device" + whose, Place::boundary, false,
         run.inflows.topRows(count)});
    if (!device.transient) return;
    add({"heat_delivered" + suffix, extensive("J"), "heat that has entered since the start" + whose, Place::boundary,
         false, run.delivered.topRows(count)});
    add({"stored_energy" + suffix, extensive("J"), "energy above that at the reference temperature" + whose,
         Place::whole, false, run.stored});
  }

  void add_totals() const {
    add_balance(solved.viscous, "", "");
    add_balance(solved.fourier, "_fourier", ", by Fourier's law");
    add({"source_power", extensive("W"), "power of the volume source", Place::whole, false,
         solved.viscous.inflows.bottomRows(1)});
    if (device.transient)
      add({"source_heat", extensive("J"), "heat from the volume source since the start", Place::whole, false,
           solved.viscous.delivered.bottomRows(1)});
    solution.outputs.push_back({"l2_distance", "K", "root mean square of Fourier's temperature less the viscous one",
                                Place::whole, false,
                                sizes_at_steps(solution, region_means(device, solved).l2_distance)});
  }

  void add_stream_functions() const {
    const auto [viscous, fourier] = stream_functions(equations, solved);
    add({"stream_function", "W m-1", "stream function of the heat flux", Place::node, false, viscous});
    add({"stream_function_fourier", "W m-1", "stream function of Fourier's heat flux", Place::node, false, fourier});
  }
};

}  // namespace

MatrixXd averages_of(const Device& device, const fem::Space& space, const MatrixXd& field) {
  MatrixXd averages(device.averages.size(), field.cols());
  for (long row = 0; row < averages.rows(); ++row) {
    const Eigen::VectorXd moments = HeatLoad(space, weight_of(device.averages[row], device)).at(0);
    if (!(std::abs(moments.sum()) > 1e-6 * moments.cwiseAbs().sum()))
      fail("the weight of the average {} adds up to zero", excerpt(device.averages[row].name));
    averages.row(row) = overlaps(moments / moments.sum(), field);
  }
  return averages;
}

std::array<Eigen::VectorXd, 2> stream_functions(const DeviceEquations& equations, const Solved& solved) {
  const StreamFunction stream(solved.space);
  const auto of_law = [&](const Law& law, const Run& run) {
    return law.nonlinear
               ? stream.of_flux(Sampled(solved.space, node_sampler(solved.space), law, run.values).heat_flux())
               : stream.of_load(stream_load(solved.space, law.regions[0], run.values));
  };
  return {of_law(equations.viscous, solved.viscous), of_law(equations.fourier, solved.fourier)};
}

RegionMeans region_means(const Device& device, const Solved& solved) {
  const L2Region region(device, solved.space);
  const int fields = 1 + device.dimension();
  return {region.root_mean_square(solved.fourier.values - rows_of(solved.viscous.values, heat_field, fields)),
          region.mean(rows_of(solved.viscous.values, drift_field(0), fields))};
}

Solution solution_of(const Device& device, const DeviceEquations& equations, const Solved& solved) {
  const fem::Space& space = solved.space;
  Frame frame = frame_of(device, space);
  Solution& solution = frame.solution;
  solution.estimated_error = solved.error;
  solution.unknowns = solved.unknowns;

  const Collector collector{device, equations, solved, solution};
  collector.add_totals();
  collector.add_fields(frame.nodes, Place::node, "");
  if (device.steady() && device.dimension() == 2 && device.regions.empty() && !device.axisymmetric())
    collector.add_stream_functions();
  collector.add_fields(frame.probes, Place::probe, "probe_");
  collector.add_fields(frame.cuts, Place::cut, "cut_");
  collector.add_averages();
  return std::move(solution);
}

}  // namespace viscoheat
