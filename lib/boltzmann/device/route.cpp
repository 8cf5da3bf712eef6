#include "boltzmann/device/route.hpp"

#include <numeric>

namespace viscoheat {
namespace {

/// The share of a mode's flow through a cell that may go against the order. From about 0.5 on, the cell's equations are
/// no longer positive. Directions lie far closer together in a plane, which can therefore afford less.
double most_against(int facets) { return facets < 4 ? 0.04 : 0.2; }

/// Turned off the middle by a trace, so that no facet is exactly parallel to it.
Vector3 middle_of(const LaneVectors& directions) {
  Vector3 middle;
  for (int axis = 0; axis < 3; ++axis)
    middle[axis] = std::accumulate(directions.at(axis).begin(), directions.at(axis).end(), 0.0);
  return middle.normalized() + 1e-9 * Vector3(0.314159, 0.577216, 1.234567);
}

/// A bit for each inner facet of a cell that some mode crosses against the `middle` direction. None if no mode has much
/// of its flow there.
template <typename S>
unsigned mixed_facets(const Simplices::Cell& cell, int facets, const LaneVectors& directions, const Vector3& middle) {
  using V = typename S::Vector;
  const V zero = {};
  V excess = zero, against[4] = {};
  for (std::size_t lane = 0; lane < directions[0].size(); lane += S::width) {
    V balance = zero;
    for (int k = 0; k < facets; ++k) {
      const Simplices::Facet& facet = cell.facets[k];
      V flow = zero;
      for (int axis = 0; axis < 3; ++axis) flow += S::load(&directions[axis][lane]) * facet.normal[axis];
      if (middle.dot(facet.normal) > 0) flow = -flow;
      const V wrong = flow > 0 && facet.wall < 0 ? flow : zero;
      against[k] += wrong;
      balance += wrong - most_against(facets) / 2 * (flow > 0 ? flow : -flow);
    }
    excess += balance > 0 ? balance : zero;
  }
  unsigned mixed = 0;
  for (int k = 0; k < facets && S::sum(excess) > 0; ++k) mixed |= S::sum(against[k]) > 0 ? 1U << k : 0;
  return mixed;
}

/// In the order of the cells.
std::vector<Route::Visit> unordered_visits(const Simplices& simplices, const LaneVectors& directions,
                                           const Vector3& middle) {
  const int nodes = simplices.nodes();
  std::vector<Route::Visit> visits(simplices.cells.size());
  const auto add = [&](long cell, unsigned leaving, unsigned entering) {
    visits[cell].leaving |= leaving;
    visits[cell].entering |= entering;
  };
  with_widest_simd([&](auto simd) {
    for (unsigned index = 0; const Simplices::Cell& cell : simplices.cells) {
      const unsigned mixed = mixed_facets<decltype(simd)>(cell, nodes, directions, middle);
      for (int k = 0; k < nodes; ++k) {
        const Simplices::Facet& facet = cell.facets[k];
        const unsigned bit = 1U << k, leaving = middle.dot(facet.normal) > 0 ? bit : 0;
        add(index, leaving, bit - leaving);
        if (facet.wall >= 0 || (mixed & bit) != 0) add(index, bit, bit);
        if ((mixed & bit) == 0) continue;
        unsigned opposite = (1U << nodes) - 1;
        for (int corner = 0; corner < simplices.dimension; ++corner) opposite -= 1U << facet.across[corner] % nodes;
        add(facet.across[0] / nodes, opposite, opposite);
      }
      visits[index].cell = index;
      ++index;
    }
  });
  return visits;
}

/// Tarjan's search for the strongly connected parts of a graph, which it finds in the order in which they depend on
/// each other. `found(first, end)` gets the cells of each.
void for_each_knot(const Simplices& simplices, const std::vector<Route::Visit>& visits, const auto& found) {
  constexpr int unseen = -1, done = std::numeric_limits<int>::max();
  struct Step {
    int cell, place, facet;  // its place among the open cells, and the next facet to look through
  };
  std::vector<int> lowest(visits.size(), unseen), open;  // the first open cell that each is known to wait for
  std::vector<Step> path;
  const auto enter = [&](int cell) {
    path.push_back({cell, lowest[cell] = static_cast<int>(open.size()), 0});
    open.push_back(cell);
  };
  for (int start = 0; start < std::ssize(visits); ++start) {
    if (lowest[start] == unseen) enter(start);
    while (!path.empty()) {
      auto& [cell, place, k] = path.back();
      if (k == simplices.nodes()) {
        if (lowest[cell] == place) {
          found(open.begin() + place, open.end());
          for (; std::ssize(open) > place; open.pop_back()) lowest[open.back()] = done;
        }
        path.pop_back();
        continue;
      }
      const Simplices::Facet& facet = simplices.cells[cell].facets[k];
      if (const int upwind = facet.across[0] / simplices.nodes();
          facet.wall >= 0 || (visits[cell].entering >> k & 1) == 0)
        ++k;
      else if (lowest[upwind] == unseen)
        enter(upwind);
      else
        std::tie(lowest[cell], k) = std::pair(std::min(lowest[cell], lowest[upwind]), k + 1);
    }
  }
}

}  // namespace

Route::Route(const Simplices& simplices, const LaneVectors& directions) {
  const Vector3 middle = middle_of(directions);
  const std::vector<Visit> by_cell = unordered_visits(simplices, directions, middle);
  visits.reserve(by_cell.size());
  for_each_knot(simplices, by_cell, [&](auto first, auto end) {
    if (end - first > 1) {
      std::sort(first, end, [&](int a, int b) { return middle.dot(simplices.centres[a] - simplices.centres[b]) < 0; });
      knots.push_back({std::ssize(visits), std::ssize(visits) + (end - first)});
    }
    for (; first != end; ++first) visits.push_back(by_cell[*first]);
  });
}

double share_of_mixed_cells(const Simplices& simplices, const LaneVectors& directions) {
  const Vector3 middle = middle_of(directions);
  double mixed = 0, seen = 0;
  with_widest_simd([&](auto simd) {
    for (std::size_t n = 0; n < simplices.cells.size(); n += simplices.cells.size() / 500 + 1, ++seen)
      if (mixed_facets<decltype(simd)>(simplices.cells[n], simplices.nodes(), directions, middle) != 0) ++mixed;
  });
  return mixed / seen;
}

}  // namespace viscoheat
