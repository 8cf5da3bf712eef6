// The generalised minimal residual method of Saad and Schultz, with restarts.
#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "sparse/long_vectors.hpp"

namespace viscoheat::sparse {

/// The x for which `apply(x)` differs from `right` by `tolerance` times its norm; none if `max_steps` do not find it.
/// `apply` must be linear. To precondition, pass the preconditioned operator and right-hand side.
template <typename Scalar, typename Apply>
std::optional<Eigen::VectorX<Scalar>> gmres(const Apply& apply, const Eigen::VectorX<Scalar>& right, double tolerance,
                                            int max_steps, int restart) {
  using Vector = Eigen::VectorX<Scalar>;
  using Eigen::numext::conj;
  const double goal = tolerance * right.norm();
  Vector solution = Vector::Zero(right.size());
  for (int steps = 0; steps < max_steps;) {
    std::vector<Vector> basis = {steps == 0 ? right : Vector(right - apply(solution))};
    std::vector<Vector> triangle;                      // the columns of the rotated Hessenberg matrix
    std::vector<std::pair<Scalar, Scalar>> rotations;  // cosine and sine
    std::vector<Scalar> residual = {basis[0].norm()};
    if (!std::isfinite(std::abs(residual[0]))) break;
    basis[0].normalize();
    for (int k = 0; k < restart && std::abs(residual[k]) > goal; ++k, ++steps) {
      Vector next = apply(basis[k]), column(k + 2);
      for (int n = 0; n <= k; ++n) add_multiple(next, -(column[n] = long_dot(basis[n], next)), basis[n]);
      const double left = std::sqrt(std::real(long_dot(next, next)));
      column[k + 1] = left;
      if (left > 0) next *= 1 / left;
      basis.push_back(std::move(next));
      const double length = [&] {
        for (int n = 0; n < k; ++n) {
          const auto [c, s] = rotations[n];
          const Scalar upper = conj(c) * column[n] + conj(s) * column[n + 1];
          column[n + 1] = c * column[n + 1] - s * column[n];
          column[n] = upper;
        }
        return column.tail(2).norm();
      }();
      const auto [c, s] = rotations.emplace_back(column[k] / length, column[k + 1] / length);
      column[k] = length;
      triangle.push_back(column);
      residual.push_back(-s * residual[k]);
      residual[k] *= conj(c);
    }
    for (auto k = static_cast<long>(triangle.size()); k-- > 0;) {
      const Scalar weight = residual[k] / triangle[k][k];
      for (long n = 0; n < k; ++n) residual[n] -= weight * triangle[k][n];
      add_multiple(solution, weight, basis[k]);
    }
    if (std::abs(residual.back()) <= goal) return solution;
  }
  return std::nullopt;
}

}  // namespace viscoheat::sparse
