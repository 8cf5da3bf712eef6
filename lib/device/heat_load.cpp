#include "device/heat_load.hpp"

#include "fem/assembly.hpp"

namespace viscoheat {

HeatLoad::HeatLoad(const fem::Space& space, std::vector<fem::WeightedPoint> points, Expression value, double offset)
    : points_(std::move(points)), value_(std::move(value)), offset_(offset), matrix_(load_matrix(space, points_)) {}

const Eigen::VectorXd& HeatLoad::at(double time) const {
  if (std::isnan(last_time_) || (value_.depends_on_time() && time != last_time_)) {
    Eigen::VectorXd values(points_.size());
    for (long n = 0; n < values.size(); ++n) values[n] = value_(points_[n].position, time) - offset_;
    last_ = matrix_ * values;
    last_time_ = time;
  }
  return last_;
}

Eigen::VectorXd load_error_shares(const fem::Space& space, const Device& device, const std::vector<double>& times) {
  constexpr int finer = 5;
  Eigen::MatrixXd errors = Eigen::MatrixXd::Zero(space.cell_count(), static_cast<long>(times.size()));
  double power = 0;
  const auto add = [&](const Expression& value, const std::vector<fem::WeightedPoint>& points, double sign) {
    for (long step = 0; step < errors.cols(); ++step)
      for (const fem::WeightedPoint& point : points) {
        const double part = point.weight * value(point.position, times[step]);
        errors(point.cell, step) += sign * part;
        power += std::abs(part) / 2;
      }
  };
  for (const int extra : {0, finer}) {
    const double sign = extra == 0 ? 1 : -1;
    if (device.heat_source && device.heat_source->depends_on_place())
      add(*device.heat_source, space.volume_points(extra), sign);
    for (int tag = 0; tag < static_cast<int>(device.boundaries.size()); ++tag)
      if (const auto& flux = device.boundaries[tag].heat_flux; flux && flux->depends_on_place())
        add(*flux, space.facet_points(tag, extra), sign);
  }
  // Along a source's edge the cells' errors largely cancel. They add as squares, unless their sum shows otherwise.
  Eigen::VectorXd by_cell = errors.cwiseAbs().rowwise().sum();
  if (by_cell.sum() == 0) return by_cell;
  return by_cell / by_cell.sum() * std::max(by_cell.norm(), errors.colwise().sum().cwiseAbs().sum()) / power;
}

}  // namespace viscoheat
