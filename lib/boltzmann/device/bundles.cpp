#include "boltzmann/device/bundles.hpp"

#include "core/error.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

/// Off the middle by a trace, so that no edge is exactly parallel to it.
double middle_angle(const PlaneModes& gas, long first, long count) {
  return (gas.angles[first] + gas.angles[first + count - 1]) / 2 + 1.234567e-9;
}

/// Whether, in every cell, little of the flow of the bundle's outermost modes goes against its order.
bool narrow_enough(const PlaneModes& gas, const Triangles& triangles, long first, long count) {
  constexpr double most_against = 0.04;
  const double middle = middle_angle(gas, first, count), x = std::cos(middle), y = std::sin(middle);
  for (const double angle : {gas.angles[first], gas.angles[first + count - 1]}) {
    const double own_x = std::cos(angle), own_y = std::sin(angle);
    for (const Triangles::Cell& cell : triangles.cells) {
      double against = 0, through = 0;
      for (const Triangles::Edge& edge : cell.edges) {
        const double flow = own_x * edge.nx + own_y * edge.ny;
        through += std::abs(flow) / 2;
        if (edge.wall < 0 && flow * (x * edge.nx + y * edge.ny) < 0) against += std::abs(flow);
      }
      if (against > most_against * through) return false;
    }
  }
  return true;
}

// Triangles cannot hide each other in a ring, so Kahn's method always orders them all.
std::vector<Bundle::Visit> order_along(double angle, const Triangles& triangles) {
  const double x = std::cos(angle), y = std::sin(angle);
  std::vector<int> waiting(triangles.cells.size()), leaving(triangles.cells.size());
  std::vector<Bundle::Visit> order;
  for (int index = 0; index < std::ssize(triangles.cells); ++index) {
    for (int k = 0; k < 3; ++k)
      if (const Triangles::Edge& edge = triangles.cells[index].edges.at(k); edge.wall < 0) {
        if (x * edge.nx + y * edge.ny > 0)
          leaving[index] |= 1 << k;
        else
          ++waiting[index];
      }
    if (waiting[index] == 0) order.push_back({index, leaving[index]});
  }
  for (std::size_t n = 0; n < order.size(); ++n)
    for (int k = 0; k < 3; ++k)
      if (const int next = triangles.cells[order[n].cell].edges.at(k).across[0] / 3;
          (order[n].leaving >> k & 1) != 0 && --waiting[next] == 0)
        order.push_back({next, leaving[next]});
  if (order.size() < triangles.cells.size()) fail("the mesh folds over itself: give the device a finer first mesh");
  return order;
}

}  // namespace

std::vector<Bundle> bundles_of(const PlaneModes& gas, const Triangles& triangles) {
  std::vector<Bundle> bundles;
  for (long first = 0; first < gas.size(); first += bundles.back().count) {
    long count = std::min<long>(max_bundle, gas.size() - first);
    while (count > 1 && !narrow_enough(gas, triangles, first, count))
      count = count > 8 ? (count - 1) / 8 * 8 : count - 1;
    bundles.push_back({first, count, {}});
  }
  parallel_for(std::ssize(bundles), [&](long n) {
    bundles[n].order = order_along(middle_angle(gas, bundles[n].first, bundles[n].count), triangles);
  });
  return bundles;
}

}  // namespace viscoheat
