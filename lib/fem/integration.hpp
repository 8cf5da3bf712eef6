// Quadrature over the cells of a mesh, or over a part of its boundary.
#pragma once

#include <functional>

#include "fem/space.hpp"

namespace viscoheat::fem {

/// A quadrature point on a cell or a facet.
struct WeightedPoint : CellPoint {
  Vector3 position;
  double weight;   // a volume or an area
  Vector3 normal;  // outward, on a facet
};

struct Integration {
  std::optional<int> tag = {};  // of the facets; none for the cells
  /// If given, the cells in which it jumps are split there.
  std::function<double(const Vector3&)> integrand = {};
  /// Much more accurate than the elements need, so that the difference is the error of the plain rule.
  bool fine = false;
  std::optional<int> region = {};  // if given, only its cells or their facets count

  void for_each_point(const Space& space, const std::function<void(const WeightedPoint&)>& visit) const;
  std::vector<WeightedPoint> points(const Space& space) const;
};

inline std::vector<WeightedPoint> facet_points(const Space& space, int tag) { return Integration{tag}.points(space); }

}  // namespace viscoheat::fem
