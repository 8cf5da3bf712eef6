// The linear solver of the sum rules' projections.
#pragma once

#include <optional>

namespace viscoheat {

/// Solves `product(x) = residual` for a symmetric, positive semidefinite map, until the squared residual is below
/// `goal`.
template <typename Values, typename Product>
std::optional<Values> solve_semidefinite(const Product& product, Values residual, double goal) {
  constexpr int max_steps = 5000;
  Values direction = residual, solution = 0 * residual;
  for (int step = 0; !(residual.squaredNorm() <= goal); ++step) {
    if (step == max_steps) return std::nullopt;
    const Values image = product(direction);
    const double before = residual.squaredNorm(), length = before / direction.cwiseProduct(image).sum();
    solution += length * direction;
    residual -= length * image;
    direction = residual + residual.squaredNorm() / before * direction;
  }
  return solution;
}

}  // namespace viscoheat
