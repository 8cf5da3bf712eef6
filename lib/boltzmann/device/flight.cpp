#include "boltzmann/device/flight.hpp"

#include <span>

#include "algebra/complex_lanes.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

/// A knot has settled when a pass changes each mode by less than this share.
constexpr double settled_change = 1e-11;
constexpr int most_passes = 2000;

/// A loop that is written out, so that the arrays that it indexes stay in registers.
template <int count>
void unrolled(const auto& body) {
#pragma GCC unroll 16
  for (int n = 0; n < count; ++n) body(n);
}

template <int count>
auto sum_of(const auto& term) {
  auto sum = term(0);
  unrolled<count - 1>([&](int n) { sum += term(n + 1); });
  return sum;
}

/// Turns `right` into the solution. The symmetric part of the matrix is positive definite, so Gauss's method needs no
/// pivots. Cramer's rule for the last two unknowns saves a division.
template <typename V, int size>
void eliminate(V (&matrix)[size][size], V (&right)[size]) {
  constexpr int y = size - 2, z = size - 1;
  unrolled<y>([&](int k) {
    const V per = 1 / matrix[k][k];
    right[k] *= per;
    unrolled<size>([&](int j) { matrix[k][j] *= per; });
    unrolled<size>([&](int i) {
      if (i == k) return;
      const V factor = matrix[i][k];
      right[i] -= factor * right[k];
      unrolled<size>([&](int j) { matrix[i][j] -= factor * matrix[k][j]; });
    });
  });
  const V per = 1 / (matrix[y][y] * matrix[z][z] - matrix[y][z] * matrix[z][y]), first = right[y];
  right[y] = (matrix[z][z] * first - matrix[y][z] * right[z]) * per;
  right[z] = (matrix[y][y] * right[z] - matrix[z][y] * first) * per;
  unrolled<y>([&](int k) { right[k] = right[k] - matrix[k][y] * right[y] - matrix[k][z] * right[z]; });
}

/// A flight, with the sizes that the compiler must know.
template <typename S, CellElement element, int parts>
class CellCrosser {
 public:
  CellCrosser(const Flight& flight, std::complex<double> s)
      : flight_(flight), cells_(flight.layout.simplices.cells.data()), values_(flight.values), rate_(s) {}

  void run() {
    const Route& route = flight_.bundle.route;
    const long count = std::ssize(route.visits);
    auto knot = in_order(route.knots, 0, count);
    for (long n = 0, knots = 0; n < count;) {
      const long end = n == knot.first ? knot.end : n + 1;
      for (long lane = 0; lane < lanes_; lane += S::width) cross_until_settled(n, end, lane);
      if (n == knot.first) knot = in_order(route.knots, ++knots, count);
      n = end;
    }
  }

 private:
  using V = typename S::Vector;
  static constexpr int nodes = element.nodes(), corners = element.dimension;

  /// The knot that is met at this count, with its visits counted the way of the flight. Past the last, none.
  Route::Knot in_order(const std::vector<Route::Knot>& knots, long n, long visits) const {
    if (n == std::ssize(knots)) return {visits, visits};
    if (forward_) return knots[n];
    return {visits - knots.end()[-1 - n].end, visits - knots.end()[-1 - n].first};
  }
  Route::Visit visit(long n) const { return forward_ ? visits_[n] : visits_[visits_.size() - 1 - n]; }
  double* at(long unknown, int part, long lane) const { return values_ + (unknown * parts + part) * lanes_ + lane; }

  /// A route jumps about in memory, where the processor cannot guess it. Unless it is inlined early, the compiler finds
  /// that this does nothing, and drops it.
  [[gnu::always_inline]] void fetch(long n, long lane) const {
    const long cell = visit(std::min(n, std::ssize(visits_) - 1)).cell;
#pragma GCC unroll 4
    for (long byte = 0; byte < 256; byte += 64) __builtin_prefetch(reinterpret_cast<const char*>(cells_ + cell) + byte);
#pragma GCC unroll 8
    for (int k = 0; k < nodes * parts; ++k) __builtin_prefetch(at(nodes * cell, k, lane), 1);
  }

  /// One cell, or a knot. The cells of a knot start from nothing, and their sources are put aside.
  void cross_until_settled(long first, long end, long lane) {
    constexpr long each_cell = static_cast<long>(nodes) * parts * S::width, ahead = 10;
    const bool knot = end > first + 1;
    const auto for_vectors = [&](long n, const auto& body) {
      unrolled<nodes * parts>(
          [&](int k) { body(at(nodes * visit(n).cell, k, lane), &sources_[(n - first) * each_cell + k * S::width]); });
    };
    if (knot) sources_.resize(std::max<std::size_t>(sources_.size(), (end - first) * each_cell));
    for (long n = first; n < end && knot; ++n)
      for_vectors(n, [](double* value, double* source) {
        S::store(source, S::load(value));
        S::store(value, V{});
      });
    for (int pass = 0; pass < most_passes; ++pass) {
      V changes = {}, sizes = {};
      for (long n = first; n < end; ++n) {
        fetch(n + ahead, lane);
        double* own = at(nodes * visit(n).cell, 0, lane);
        const V before = S::load(own) + S::load(own + (nodes * parts - 1) * lanes_);
        cross(visit(n), lane, knot ? &sources_[(n - first) * each_cell] : own, knot ? S::width : lanes_);
        if (!knot) return;
        const V after = S::load(own) + S::load(own + (nodes * parts - 1) * lanes_);
        changes += (after - before) * (after - before);
        sizes += after * after;
      }
      if (!(S::sum(changes > settled_change * settled_change * sizes ? changes : V{}) > 0)) return;
    }
    fail("cells of this mesh hide each other in a ring that a mode hardly leaves: give the device another mesh");
  }

  /// Solves the equations of the CellElement in one cell. Its sources stand `stride` apart.
  void cross(Route::Visit visit, long lane, const double* sources, long stride) const {
    const Simplices::Cell& cell = cells_[visit.cell];
    const unsigned leaving = forward_ ? visit.leaving : visit.entering,
                   entering = forward_ ? visit.entering : visit.leaving;
    const double weight = element.weight(cell.volume);
    const V zero = {};
    const auto loss = from_parts<parts>([&](int part) {
      return weight * (part == 0 ? S::load(&flight_.bundle.rates[lane]) + rate_.real() : zero + rate_.imag());
    });
    using Value = std::remove_const_t<decltype(loss)>;
    V net[nodes], out[nodes];
    Value f[nodes], matrix[nodes][nodes];
    const Value total = sum_of<nodes>([&](int k) {
      return f[k] = from_parts<parts>([&](int part) { return S::load(sources + (k * parts + part) * stride); });
    });
    unrolled<nodes>([&](int k) { f[k] = weight * (f[k] + total); });
    unrolled<nodes>([&](int k) {
      const Simplices::Facet& facet = cell.facets[k];
      out[k] = net[k] = flight_.flow_through<S>(facet.normal, lane, corners);
      if ((entering >> k & 1) == 0) return;
      out[k] = (leaving >> k & 1) == 0 ? zero : (net[k] > 0 ? net[k] : zero);
      Value upwind[corners];
      const Value all = sum_of<corners>([&](int n) {
        const long place = facet.wall < 0 ? facet.across[n] : unknowns_ + corners * facet.wall + n;
        return upwind[n] = from_parts<parts>([&](int part) { return S::load(at(place, part, lane)); });
      });
      unrolled<corners>([&](int n) { f[element.node(k, n)] += (out[k] - net[k]) * (upwind[n] + all); });
    });
    unrolled<nodes * nodes>(
        [&](int n) { matrix[n / nodes][n % nodes] = element.entry(n / nodes, n % nodes, loss, net, out); });
    eliminate(matrix, f);
    unrolled<nodes>([&](int k) {
      for_parts<parts>(f[k],
                       [&](int part, const V& value) { S::store(at(nodes * visit.cell + k, part, lane), value); });
    });
  }

  const Flight& flight_;
  const Simplices::Cell* cells_;
  double* values_;
  std::complex<double> rate_;
  std::span<const Route::Visit> visits_ = flight_.bundle.route.visits;
  long lanes_ = flight_.bundle.lanes(), unknowns_ = flight_.layout.simplices.unknowns();
  bool forward_ = flight_.sign > 0;
  std::vector<double> sources_;  // of a knot
};

template <CellElement element, int parts>
void fly_with(const Flight& flight, std::complex<double> s) {
  with_widest_simd([&](auto simd) { CellCrosser<decltype(simd), element, parts>(flight, s).run(); });
}

template <int parts>
void fly_in_parts(const Flight& flight, std::complex<double> s) {
  if (flight.layout.simplices.dimension == 1) fly_with<CellElement{1}, parts>(flight, s);
  if (flight.layout.simplices.dimension == 2) fly_with<CellElement{2}, parts>(flight, s);
  if (flight.layout.simplices.dimension == 3) fly_with<CellElement{3}, parts>(flight, s);
}

/// Each lane's chance to cross a wall that chooses between the modes.
template <typename S>
typename S::Vector chances_at(const Crossing& crossing, const Bundle& bundle, long lane) {
  typename S::Vector chances = {};
  for (int n = 0; n < S::width && crossing.chances; ++n) chances[n] = (*crossing.chances)[bundle.pairs[lane + n]];
  return chances;
}

}  // namespace

void Flight::fly(std::complex<double> s) const { parts == 1 ? fly_in_parts<1>(*this, s) : fly_in_parts<2>(*this, s); }

void Flight::emit(const Emission& emission) const {
  const int corners = layout.simplices.dimension;
  with_widest_simd([&]<typename S>(S) {
    for (int wall = 0; wall < std::ssize(layout.crossings); ++wall)
      for (long lane = 0; lane < bundle.lanes(); lane += S::width) {
        const auto heat = S::load(&bundle.heat[lane]),
                   chosen = heat * chances_at<S>(layout.crossings[wall], bundle, lane);
        for (int place = corners * wall; place < corners * (wall + 1); ++place)
          for (int part = 0; part < parts; ++part)
            S::store(beyond(place, part) + lane,
                     heat * emission.alike(place, part) + chosen * emission.chosen(place, part));
      }
  });
}

void Flight::absorb(Eigen::MatrixXd& state) const {
  const Simplices& simplices = layout.simplices;
  with_widest_simd([&]<typename S>(S) {
    for (int wall = 0; wall < std::ssize(simplices.walls); ++wall) {
      const Crossing& crossing = layout.crossings[wall];
      for (long lane = 0; lane < bundle.lanes(); lane += S::width) {
        const auto flow = flow_through<S>(simplices.normal_of(simplices.walls[wall]), lane, simplices.dimension),
                   weight = (flow > 0 ? flow : 0 * flow) * S::load(&bundle.heat[lane]) * (0.5 / layout.emittance[wall]),
                   chances = chances_at<S>(crossing, bundle, lane);
        if (S::sum(flow > 0 ? flow : 0 * flow) == 0) continue;  // which spares half of the trips to memory
        for (int corner = 0; corner < simplices.dimension; ++corner)
          for (int part = 0; part < parts; ++part) {
            const auto brought = weight * S::load(at(simplices.unknown_at(wall, corner), part) + lane);
            state(layout.arriving(wall, corner), part) += S::sum(brought);
            if (crossing.chances)
              state(layout.crossing(wall, corner), part) += S::sum(brought * chances) / crossing.share;
          }
      }
    }
  });
}

}  // namespace viscoheat
