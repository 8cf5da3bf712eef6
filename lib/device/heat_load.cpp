#include "device/heat_load.hpp"

#include "fem/assembly.hpp"

namespace viscoheat {

HeatLoad::HeatLoad(const fem::Space& space, std::vector<fem::WeightedPoint> points, Drive drive)
    : points_(std::move(points)), drive_(std::move(drive)), matrix_(load_matrix(space, points_)) {}

Eigen::VectorXd HeatLoad::at(double time) const {
  if (std::isnan(last_time_) || (drive_.formula.depends_on_time() && time != last_time_)) {
    Eigen::VectorXd values(points_.size());
    for (long n = 0; n < values.size(); ++n) values[n] = drive_(points_[n].position, time);
    const Eigen::VectorXd powers = matrix_ * values;
    last_.clear();
    for (int node = 0; node < powers.size(); ++node)
      if (powers[node] != 0) last_.emplace_back(node, powers[node]);
    last_time_ = time;
  }
  Eigen::VectorXd powers = Eigen::VectorXd::Zero(matrix_.rows());
  for (const auto& [node, power] : last_) powers[node] = power;
  return powers;
}

Eigen::VectorXd load_error_shares(const fem::Space& space, const Drive& drive) {
  if (!drive.formula.depends_on_place()) return Eigen::VectorXd::Zero(space.cell_count());
  Eigen::MatrixXd errors = Eigen::MatrixXd::Zero(space.cell_count(), static_cast<long>(drive.times.size()));
  double power = 0, rounding = 0;
  for (const bool fine : {false, true})
    drive.integration(fine).for_each_point(space, [&](const fem::WeightedPoint& point) {
      for (long step = 0; step < errors.cols(); ++step) {
        const double part = point.weight * drive(point.position, drive.times[step]);
        errors(point.cell, step) += fine ? -part : part;
        power += std::abs(part) / 2;
      }
      if (!drive.tag) return;
      // A formula that vanishes on its wall leaves rounding there, in proportion to its values nearby.
      const Vector3 nearby = space.mesh().box(space.mesh().cells[point.cell]).center();
      rounding += 1e-13 * point.weight * std::abs(drive.shape(nearby));
    });
  // Along a source's edge the cells' errors largely cancel. They add as squares, unless their sum shows otherwise.
  Eigen::VectorXd by_cell = errors.cwiseAbs().rowwise().sum();
  if (by_cell.sum() == 0 || power < rounding) return 0 * by_cell;
  return by_cell / by_cell.sum() * std::max(by_cell.norm(), errors.colwise().sum().cwiseAbs().sum()) / power;
}

}  // namespace viscoheat
