#include "layer/directions.hpp"

namespace viscoheat {

// The response to −k is that to k, since pump and probe can change places.
PlaneDirections PlaneDirections::of(const std::vector<Matrix3>& rotations, const Matrix3& axes) {
  PlaneDirections directions;
  int turns = 0;
  for (const Matrix3& rotation : rotations) {
    const Matrix3 own = rotated(rotation, axes);
    if (std::hypot(own(0, 2), own(1, 2), own(2, 2) - 1) > 1e-6) continue;
    if (own.determinant() > 0) {
      ++turns;
    } else if (!std::exchange(directions.mirrored, true)) {
      directions.start = std::atan2(own(1, 0), own(0, 0)) / 2;
    }
  }
  directions.folds = turns % 2 == 0 ? turns / 2 : turns;
  return directions;
}

std::vector<double> PlaneDirections::weights(const std::function<double(int, double)>& mean) const {
  std::vector<double> result(distinct());
  for (int n = 0; n < count; ++n)
    for (int harmonic = 0; 2 * harmonic <= count; ++harmonic)
      result[mirrored ? std::min(n, count - n) : n] +=
          (harmonic == 0 || 2 * harmonic == count ? 1.0 : 2.0) / count * mean(2 * folds * harmonic, angle(n));
  return result;
}

std::vector<double> PlaneDirections::weights_at(double wanted) const {
  return weights([&](int order, double own) { return std::cos(order * (wanted - own)); });
}

}  // namespace viscoheat
