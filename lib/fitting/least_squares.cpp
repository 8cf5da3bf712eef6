#include "fitting/least_squares.hpp"

#include <random>

#include "algebra/conjugate_gradients.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

/// One over the root of the diagonal of the normal equations, in the mean over each orbit.
Eigen::VectorXd parameter_scales(const ConstantSpace& space, const Displacements& squared) {
  const Eigen::MatrixXd ones = Eigen::MatrixXd::Ones(squared.steps().rows(), squared.steps().cols());
  Eigen::VectorXd scales = -space.orbit_sums(squared.overlaps_with(space, ones));
  const double mean = scales.size() > 0 && scales.mean() > 0 ? scales.mean() : 1;
  for (double& scale : scales) scale = 1 / std::sqrt(scale > 0 ? scale : mean);
  return scales;
}

}  // namespace

LeastSquares::LeastSquares(std::vector<ConstantSpace> spaces, const Displacements& typical, Reporter& reporter)
    : reporter_(reporter), spaces_(std::move(spaces)) {
  const Displacements squared(typical.steps().cwiseAbs2());
  for (const ConstantSpace& space : spaces_) {
    const long start = starts_.emplace_back(size());
    scales_.conservativeResize(start + space.parameter_count());
    scales_.tail(space.parameter_count()) = parameter_scales(space, squared);
    for (const auto& [equation, parameter, value] : space.sum_rule())
      sum_rule_.push_back(
          {sum_rule_count_ + equation, static_cast<int>(start) + parameter, value * scales_[start + parameter]});
    sum_rule_count_ += space.sum_rule_count();
  }
  // Equations of like size are solved in fewer steps.
  std::vector<double> squares(sum_rule_count_);
  for (const SumRuleEntry& entry : sum_rule_) squares[entry.equation] += std::pow(entry.value, 2);
  for (SumRuleEntry& entry : sum_rule_) entry.value /= std::sqrt(squares[entry.equation]);
}

LeastSquares LeastSquares::with_only(int order, const std::vector<bool>& orbits, const Displacements& typical) const {
  std::vector<ConstantSpace> spaces = spaces_;
  spaces[index_of(order)] = space(order).with_only(orbits);
  return {std::move(spaces), typical, reporter_};
}

Eigen::VectorXd LeastSquares::parameters(const Eigen::VectorXd& unknowns, int order) const {
  const long start = starts_[index_of(order)], count = space(order).parameter_count();
  return scales_.segment(start, count).cwiseProduct(unknowns.segment(start, count));
}

Eigen::VectorXd LeastSquares::values(const Eigen::VectorXd& unknowns, int order) const {
  return space(order).values_of(parameters(unknowns, order));
}

Eigen::MatrixXd LeastSquares::forces(const Displacements& displacements, const Eigen::VectorXd& unknowns) const {
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(displacements.steps().rows(), displacements.steps().cols());
  for (const ConstantSpace& space : spaces_)
    if (space.parameter_count() > 0) sum += displacements.forces(space, values(unknowns, space.order()));
  return sum;
}

Eigen::VectorXd LeastSquares::gradient(const Displacements& displacements, const Eigen::MatrixXd& misfit) const {
  Eigen::VectorXd result(size());
  for (const ConstantSpace& space : spaces_)
    if (space.parameter_count() > 0)
      result.segment(starts_[index_of(space.order())], space.parameter_count()) =
          space.gathered(displacements.overlaps_with(space, misfit));
  return scales_.cwiseProduct(result);
}

// The orthogonal projection x − Cᵀ (C Cᵀ)⁺ C x.
Eigen::VectorXd LeastSquares::with_sum_rule(const Eigen::VectorXd& unknowns) const {
  const auto sums_of = [&](const Eigen::VectorXd& vector) {
    Eigen::VectorXd sums = Eigen::VectorXd::Zero(sum_rule_count_);
    for (const auto& [equation, parameter, value] : sum_rule_) sums[equation] += value * vector[parameter];
    return sums;
  };
  const auto shared_out = [&](const Eigen::VectorXd& sums) {
    Eigen::VectorXd vector = Eigen::VectorXd::Zero(size());
    for (const auto& [equation, parameter, value] : sum_rule_) vector[parameter] += value * sums[equation];
    return vector;
  };
  const auto multipliers = solve_semidefinite([&](const Eigen::VectorXd& sums) { return sums_of(shared_out(sums)); },
                                              sums_of(unknowns), 1e-22 * unknowns.squaredNorm());
  if (!multipliers) fail("the sum rule cannot be enforced in the fit: try another --cutoff");
  return unknowns - shared_out(*multipliers);
}

/// Conjugate gradients. False if they do not finish.
bool LeastSquares::descend(const Displacements& displacements, Eigen::MatrixXd misfit, Eigen::VectorXd& unknowns,
                           const Distance& distance, std::string_view task) const {
  constexpr int max_steps = 2000;
  Eigen::VectorXd slope = with_sum_rule(gradient(displacements, misfit)), direction = slope;
  const auto left = [&] { return distance(unknowns.norm(), misfit.norm(), slope.norm()); };
  const double at_first = left();
  int step = 0;
  for (; left() > 1 && step < max_steps; ++step) {
    reporter_.progress(task, std::max(0.0, 1 - std::log(left()) / std::log(at_first)));
    const Eigen::MatrixXd change = forces(displacements, direction);
    const double before = slope.squaredNorm(), length = before / change.squaredNorm();
    unknowns += length * direction;
    misfit -= length * change;
    slope = with_sum_rule(slope - length * gradient(displacements, change));
    direction = slope + slope.squaredNorm() / before * direction;
  }
  reporter_.progress(task, 1);
  return step < max_steps;
}

// Random constants are fitted to forces of zero. What is left of them is what the displacements cannot see.
bool LeastSquares::is_fixed_by(const Displacements& displacements) const {
  constexpr double vanished = 1e-3;  // each free combination would leave about 1
  constexpr double unseen = 1e-7;    // an eigenvalue of the normal equations, whose diagonal is about 1
  std::mt19937 random(1);
  Eigen::VectorXd unknowns(size());
  for (double& unknown : unknowns) unknown = std::normal_distribution<double>()(random);
  unknowns = with_sum_rule(unknowns);
  descend(
      displacements, -forces(displacements, unknowns), unknowns,
      [&](double left, double, double slope) { return std::fmin(left / vanished, slope / (unseen * left)); },
      "checking the displacements");
  return unknowns.norm() < vanished;
}

Eigen::VectorXd LeastSquares::solve(const Displacements& displacements, const Eigen::MatrixXd& forces,
                                    Eigen::VectorXd start) const {
  // Steps far below the misfit are lost in the noise of the forces. Exact forces are met to rounding.
  const double rounding = 1e-12 * forces.norm();
  if (!descend(
          displacements, forces - this->forces(displacements, start), start,
          [&](double, double misfit, double slope) { return slope / (1e-4 * misfit + rounding); },
          "fitting the forces"))
    fail("the fit does not settle, as the displacements hardly fix the constants: add more, or give a --cutoff");
  return start;
}

Eigen::VectorXd LeastSquares::response(const Displacements& displacements, const Eigen::MatrixXd& noise) const {
  // The error is the slope over an eigenvalue of the normal equations. Those of systematic displacements go down to
  // 0.05.
  constexpr double enough = 0.025;
  Eigen::VectorXd unknowns = Eigen::VectorXd::Zero(size());
  descend(
      displacements, noise, unknowns,
      [&](double length, double, double slope) { return slope / (enough * std::max(length, slope)); },
      "weighing the noise");
  return unknowns;
}

}  // namespace viscoheat
