#include "boltzmann/device/gauges.hpp"

#include "boltzmann/device/cell_fields.hpp"
#include "core/worse.hpp"
#include "fem/assembly.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A choice: probes that see less than this share of the span are measured against that.
constexpr double faintest_sensed = 0.05;

double largest_size(const VectorXd& values) { return values.size() == 0 ? 0 : values.cwiseAbs().maxCoeff(); }

}  // namespace

Sparse local_means(const fem::Space& coarse, const fem::SimplexMesh& mesh) {
  // With a point this far from the centre towards each node, the product of two linear functions is integrated exactly.
  const int nodes = mesh.dimension + 1;
  const double share = 1 / std::sqrt(nodes + 1);
  const long count = nodes * std::ssize(mesh.cells);
  std::vector<Vector3> points;
  std::vector<Eigen::Triplet<double>> weighted;
  for (long n = 0; n < count; ++n) {
    const fem::Cell straight{mesh.cells[n / nodes].vertices};
    const fem::Barycentric point = (1 - share) * mesh.centre() + share * fem::Barycentric::Unit(n % nodes);
    points.push_back(mesh.position(straight, point));
    const double weight = std::abs(mesh.jacobian(straight, point).determinant());
    for (int k = 0; k < nodes; ++k) weighted.emplace_back(n, n - n % nodes + k, weight * point[k]);
  }
  const Sparse sums = Sparse(sampler_at(coarse, points)[0].transpose()) * sparse::from_entries(weighted, count, count);
  const VectorXd totals = sums * VectorXd::Ones(count).eval(), inverses = totals.cwiseInverse();
  return inverses.asDiagonal() * sums;
}

double Marks::change_to(const Eigen::MatrixXcd& others) const {
  const MatrixXd shares = (others - values).cwiseAbs().cwiseProduct(weights);
  double change = 0;
  for (const auto& step : shares.colwise())
    change = worse(change, worse(step.head(local_rows).norm(), step.tail(step.size() - local_rows).maxCoeff()));
  return change;
}

Gauges::Gauges(const Device& device, const fem::Space& coarse, const fem::Space& space, double specific_heat)
    : device_(device),
      local_(local_means(coarse, space.mesh())),
      volumes_(fem::node_volumes(coarse)),
      specific_heat_(specific_heat) {
  if (!device.steady() && !device.probes.empty()) {
    continuous_ = to_continuous(probed_.emplace(space.mesh(), 2));
    probes_ = sampler_at(*probed_, device.probes)[0];
  }
  sensors_ = probes_.rows() + std::ssize(device.averages);
}

MatrixXd Gauges::read(const std::vector<DeviceFlow>& flows) const {
  MatrixXd readings(local_.rows() + sensors_ + 2 * device_.boundaries.size() + 3, flows.size());
  for (long n = 0; const DeviceFlow& flow : flows)
    readings.col(n++) << VectorXd(local_ * flow.fields.warming),
        probed_ ? VectorXd(probes_ * continuous_warming(*probed_, continuous_, flow)) : VectorXd(), flow.averages,
        flow.heater_warming, flow.contact_work, flow.currents, flow.delivered;
  return readings;
}

VectorXd Gauges::weights_for(const Scales& scales) const {
  const long boundaries = std::ssize(device_.boundaries);
  const auto over = [](double scale) { return scale > 0 ? 1 / scale : 0; };
  VectorXd weights(local_.rows() + sensors_ + 2 * boundaries + 3);
  weights << over(scales.span) * (volumes_ / volumes_.sum()).cwiseSqrt(),
      VectorXd::Constant(sensors_, over(std::max(scales.sensed, faintest_sensed * scales.span))), over(scales.heater),
      over(scales.work), VectorXd::Constant(boundaries, over(scales.current)),
      VectorXd::Constant(boundaries + 1, over(scales.delivered));
  return weights;
}

Marks Gauges::marks_of(const std::vector<DeviceFlow>& flows) const {
  const MatrixXd readings = read(flows);
  const long parts = device_.steady() ? 1 : 2, steps = readings.cols() / parts;
  Marks marks{Eigen::MatrixXcd(readings.rows(), steps), MatrixXd(readings.rows(), steps), local_.rows()};
  for (long step = 0; step < steps; ++step) {
    const DeviceFlow &real = flows[parts * step], &last = flows[parts * step + parts - 1];
    const auto second = static_cast<double>(parts - 1);  // a steady flow has no second part
    const auto size = [&](double DeviceFlow::*member) { return std::hypot(real.*member, second * last.*member); };
    marks.values.col(step) =
        sparse::joined(readings.col(parts * step), second * readings.col(parts * step + parts - 1));
    const double span = parts == 1
                            ? real.span
                            : std::sqrt((real.fields.warming.cwiseAbs2() + last.fields.warming.cwiseAbs2()).maxCoeff()),
                 sensed =
                     largest_size((marks.values.col(step).segment(local_.rows(), sensors_).array() - real.level).abs());
    marks.weights.col(step) = weights_for({span, sensed, size(&DeviceFlow::heater_warming),
                                           size(&DeviceFlow::gross_contact_work), size(&DeviceFlow::throughput), 0});
    if (size(&DeviceFlow::throughput) == 0) marks.weights.col(step).setZero();  // nothing drives a flow
  }
  return marks;
}

VectorXd Gauges::weights_in_time(const VectorXd& sizes) const {
  const VectorXd local = sizes.head(local_.rows());
  const double peak = std::max(local.maxCoeff(), largest_size(sizes.segment(local_.rows(), sensors_)));
  return weights_for({peak, peak, sizes[local_.rows() + sensors_], 0, 0,
                      std::max(sizes.tail(device_.boundaries.size() + 1).sum(), specific_heat_ * volumes_.dot(local))});
}

Marks Gauges::marks_in_time(const MatrixXd& readings) const {
  Marks marks{readings.cast<std::complex<double>>(), readings.cwiseAbs(), local_.rows()};
  for (auto row : marks.weights.rowwise()) {
    const std::vector<double> largest = device_.transient->largest_in_sight({row.begin(), row.end()});
    std::ranges::copy(largest, row.begin());
  }
  for (auto step : marks.weights.colwise()) step = weights_in_time(step);
  return marks;
}

}  // namespace viscoheat
