#include "boltzmann/device/bundles.hpp"

#include <span>

#include "core/error.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

/// Turned off the middle by a trace, so that no facet is exactly parallel to it.
Vector3 middle_direction(const SweptModes& gas, long first, long count) {
  const Vector3 middle = (gas.directions[first] + gas.directions[first + count - 1]).normalized();
  return middle + 1e-9 * Vector3(0.314159, 0.577216, 1.234567).cross(middle);
}

/// Whether, in every cell, little of the flow of any mode of the bundle goes against its order.
/// In a plane the worst are the first and the last.
bool narrow_enough(const SweptModes& gas, const Simplices& simplices, long first, long count) {
  constexpr double most_against = 0.04;
  if (gas.directions[first].dot(gas.directions[first + count - 1]) < -0.999) return false;  // they have no middle
  const Vector3 middle = middle_direction(gas, first, count);
  for (long pair = first; pair < first + count; pair += simplices.dimension == 3 ? 1 : count - 1)
    for (const Simplices::Cell& cell : simplices.cells) {
      double against = 0, through = 0;
      for (const Simplices::Facet& facet : std::span(cell.facets).first(simplices.nodes())) {
        const double flow = gas.directions[pair].dot(facet.normal);
        through += std::abs(flow) / 2;
        if (facet.wall < 0 && flow * middle.dot(facet.normal) < 0) against += std::abs(flow);
      }
      if (against > most_against * through) return false;
    }
  return true;
}

// Kahn's method. Intervals and triangles cannot hide each other in a ring, so it orders them all. Tetrahedra can.
std::vector<Bundle::Visit> order_along(const Vector3& direction, const Simplices& simplices) {
  std::vector<int> waiting(simplices.cells.size()), leaving(simplices.cells.size());
  std::vector<Bundle::Visit> order;
  for (int index = 0; index < std::ssize(simplices.cells); ++index) {
    for (int k = 0; k < simplices.nodes(); ++k)
      if (const Simplices::Facet& facet = simplices.cells[index].facets.at(k); facet.wall < 0) {
        if (direction.dot(facet.normal) > 0)
          leaving[index] |= 1 << k;
        else
          ++waiting[index];
      }
    if (waiting[index] == 0) order.push_back({index, leaving[index]});
  }
  for (std::size_t n = 0; n < order.size(); ++n)
    for (int k = 0; k < simplices.nodes(); ++k)
      if (const int next = simplices.cells[order[n].cell].facets.at(k).across[0] / simplices.nodes();
          (order[n].leaving >> k & 1) != 0 && --waiting[next] == 0)
        order.push_back({next, leaving[next]});
  if (order.size() < simplices.cells.size()) fail("the mesh folds over itself: give the device a finer first mesh");
  return order;
}

}  // namespace

std::vector<Bundle> bundles_of(const SweptModes& gas, const Simplices& simplices) {
  std::vector<Bundle> bundles;
  for (long first = 0; first < gas.size(); first += bundles.back().count) {
    long count = std::min<long>(max_bundle, gas.size() - first);
    while (count > 1 && !narrow_enough(gas, simplices, first, count))
      count = count > 8 ? (count - 1) / 8 * 8 : count - 1;
    bundles.push_back({first, count, {}});
  }
  parallel_for(std::ssize(bundles), [&](long n) {
    bundles[n].order = order_along(middle_direction(gas, bundles[n].first, bundles[n].count), simplices);
  });
  return bundles;
}

}  // namespace viscoheat
