#include "comparison/distances.hpp"

#include <map>

#include "algebra/interpolation.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

/// The curve through the points (xs, ys) at `x`. The xs may come in any order.
double along_curve(const std::vector<double>& xs, const Eigen::VectorXd& ys, double x) {
  if (std::isnan(xs.front())) return ys(0);
  std::map<double, double> points;
  for (long n = 0; n < ys.size(); ++n) points[xs[n]] = ys(n);
  constexpr double reach = 1.03;
  if (reach * x < points.begin()->first || x > reach * points.rbegin()->first) return NAN;
  std::vector<double> log_xs, log_ys;
  for (const auto& [at, value] : points) {
    log_xs.push_back(std::log(at));
    log_ys.push_back(std::log(value));
  }
  return std::exp(monotone_cubic(log_xs, log_ys, std::log(x)));
}

double measured_or_only(double measured, const std::vector<double>& computed, std::string_view name) {
  if (!std::isnan(measured)) return measured;
  if (computed.size() > 1)
    fail("the table has no column for the {0}, and the result has several: add one, or compute just one {0}", name);
  return computed.front();
}

}  // namespace

ConductivityGrid conductivities_of(const Comparison& comparison) {
  if (comparison.specimen == Comparison::Specimen::grating) fail("a grating has no conductivity to compare");
  ConductivityGrid grid{comparison.temperatures, comparison.sizes,
                        Eigen::MatrixXd(comparison.temperatures.size(), comparison.sizes.size())};
  for (long row = 0; row < grid.values.rows(); ++row)
    for (long column = 0; column < grid.values.cols(); ++column)
      grid.values(row, column) = comparison.at(row, column).by(HeatLaw::boltzmann).value;
  return grid;
}

ConductivityGrid conductivities_of(const std::vector<Material>& materials, int axis) {
  ConductivityGrid grid{{}, {NAN}, Eigen::MatrixXd(materials.size(), 1)};
  for (long row = 0; const Material& material : materials) {
    grid.temperatures.push_back(material.temperature);
    grid.values(row++, 0) = material.conductivity(axis, axis);
  }
  return grid;
}

Table distance_table(const ConductivityGrid& grid, const std::vector<Measurement>& measurements) {
  Table table{{"T_K", "size_m", "measured_W_per_mK", "computed_W_per_mK", "distance_percent"}, {}};
  for (const Measurement& row : measurements) {
    const double temperature = measured_or_only(row.temperature, grid.temperatures, "temperature"),
                 size = measured_or_only(row.size, grid.sizes, "size");
    Eigen::VectorXd by_size(grid.sizes.size());
    for (long column = 0; column < by_size.size(); ++column)
      by_size(column) = along_curve(grid.temperatures, grid.values.col(column), temperature);
    const double computed = along_curve(grid.sizes, by_size, size);
    table.rows.push_back({temperature, size, row.conductivity, computed, 100 * (computed / row.conductivity - 1)});
  }
  return table;
}

}  // namespace viscoheat
