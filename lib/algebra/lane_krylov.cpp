#include "algebra/lane_krylov.hpp"

#include <utility>

#include "algebra/simd.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Squared norms near underflow. No smaller image makes a direction, so a goal must stay well above that.
constexpr double least_image = 1e-280, least_goal = 1e-240;

VectorXd lane_dots(const MatrixXd& first, const MatrixXd& second) {
  VectorXd dots(first.rows());
  with_widest_simd([&]<typename S>(S) {
    for (long lane = 0; lane < first.rows(); lane += S::width) {
      typename S::Vector sum = {};
      for (long n = lane; n < first.size(); n += first.rows()) sum += S::load(&first(n)) * S::load(&second(n));
      S::store(&dots[lane], sum);
    }
  });
  return dots;
}

/// sum += diag(factors) · terms
void add_in_lanes(MatrixXd& sum, const VectorXd& factors, const MatrixXd& terms) {
  with_widest_simd([&]<typename S>(S) {
    for (long n = 0; n < sum.size(); n += sum.rows())
      for (long lane = 0; lane < sum.rows(); lane += S::width)
        S::store(&sum(n + lane), S::load(&sum(n + lane)) + S::load(&factors[lane]) * S::load(&terms(n + lane)));
  });
}

MatrixXd times_i(const MatrixXd& vector) {
  MatrixXd turned(vector.rows(), vector.cols());
  for (long n = 0; n < vector.cols(); n += 2) {
    turned.col(n) = -vector.col(n + 1);
    turned.col(n + 1) = vector.col(n);
  }
  return turned;
}

}  // namespace

void LaneKrylov::add(Direction direction) {
  const VectorXd before = lane_dots(direction.image, direction.image);
  for (const Direction& known : directions_) {
    const VectorXd overlaps = -lane_dots(known.image, direction.image);
    add_in_lanes(direction.image, overlaps, known.image);
    add_in_lanes(direction.step, overlaps, known.step);
  }
  VectorXd factors = lane_dots(direction.image, direction.image);
  for (long lane = 0; lane < factors.size(); ++lane)  // what is left may be mere rounding
    factors[lane] = factors[lane] > std::max(1e-14 * before[lane], least_image) ? 1 / std::sqrt(factors[lane]) : 0;
  for (MatrixXd* vector : {&direction.step, &direction.image}) vector->array().colwise() *= factors.array();
  if (complex_) directions_.push_back({times_i(direction.step), times_i(direction.image)});
  directions_.push_back(std::move(direction));
}

std::optional<MatrixXd> LaneKrylov::solve(const Product& apply, MatrixXd right, const VectorXd& tolerances) {
  constexpr int most_products = 5000;
  const long each_step = complex_ ? 2 : 1, kept = kept_ / each_step * each_step;
  MatrixXd solution = MatrixXd::Zero(right.rows(), right.cols()), &residual = right;
  VectorXd squares = lane_dots(residual, residual);
  const VectorXd goals = squares.cwiseProduct(tolerances.cwiseAbs2()).cwiseMax(least_goal);
  for (long used = 0, products = 0; products < most_products; ++products) {
    for (; used < std::ssize(directions_); ++used) {
      const VectorXd parts = lane_dots(directions_[used].image, residual);
      add_in_lanes(solution, parts, directions_[used].step);
      add_in_lanes(residual, -parts, directions_[used].image);
    }
    const VectorXd earlier = std::exchange(squares, lane_dots(residual, residual));
    const bool solved = !(squares.array() > goals.array()).any();
    if (solved || used >= kept + each_step * most_added) directions_.resize(used = std::min(used, kept));
    if (solved) return solution;
    // The residual is the stabler next step, but where it has hardly moved it adds nothing new (Jiránek and Rozložník).
    MatrixXd step = residual;
    for (long lane = 0; lane < step.rows(); ++lane)
      if (squares[lane] <= goals[lane])
        step.row(lane).setZero();
      else if (products > 0 && used != kept && squares[lane] > 0.9 * earlier[lane] &&
               !directions_.back().image.row(lane).isZero(0))
        step.row(lane) = directions_.back().image.row(lane);
    MatrixXd image = apply(step);
    add({std::move(step), std::move(image)});
  }
  return std::nullopt;
}

}  // namespace viscoheat
