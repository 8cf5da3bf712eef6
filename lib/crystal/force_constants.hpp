// Force constants of any order as lattice terms. A term of order n has n legs, and its value is in N/mⁿ⁻¹.
#pragma once

#include <array>
#include <vector>

#include "crystal/structure.hpp"

namespace viscoheat {

/// The most terms of one order that a crystal may have.
inline constexpr std::size_t max_terms = 10'000'000;
inline constexpr int max_order = 4;

/// Of a tensor with so many legs.
constexpr int components_of(int order) { return order == 0 ? 1 : 3 * components_of(order - 1); }
/// The direction of a leg in a component of such a tensor. The first leg is the slowest.
constexpr int direction_of(int leg, int component, int order) { return component / components_of(order - 1 - leg) % 3; }

template <int Order>
struct ForceTerm {
  static constexpr int components = components_of(Order);
  /// It has a column for each direction of the last leg, so that `value(n)` is component n.
  using Value = Eigen::Matrix<double, components / 3, 3, Eigen::RowMajor>;
  using Key = std::array<int, 4 * Order>;

  std::array<Site, Order> legs;  // the first is in cell 0
  Value value = Value::Zero();

  /// The same term, translated so that its first leg is in cell 0.
  ForceTerm at_home() const {
    ForceTerm moved = *this;
    for (Site& leg : moved.legs) leg.cell -= legs[0].cell;
    return moved;
  }
  /// The legs as numbers, for sorting and lookup.
  Key key() const {
    Key numbers;
    for (int leg = 0; leg < Order; ++leg) {
      numbers[leg] = legs[leg].atom;
      Vector3i::Map(&numbers[Order + 3 * leg]) = legs[leg].cell;
    }
    return numbers;
  }
};

template <int Order>
using ForceTerms = std::vector<ForceTerm<Order>>;

/// The ways to arrange the legs of an order, the unchanged one first. Leg n of an arrangement was leg `Arrangement[n]`.
using Arrangement = std::array<int, max_order>;
std::vector<Arrangement> arrangements_of(int order);

/// Fails if there are more than `max_terms`.
void check_term_count(std::size_t count);

/// The longest distance between two atoms of a term that is not zero, in m. The terms must have every order of legs.
template <int Order>
double reach_of(const Structure& structure, const ForceTerms<Order>& terms) {
  double reach = 0;
  for (const ForceTerm<Order>& term : terms)
    if (!term.value.isZero(0)) reach = std::max(reach, structure.bond(term.legs[0], term.legs[1]).norm());
  return reach;
}

/// The sum of the squares of all values.
template <int Order>
double squared_norm(const ForceTerms<Order>& terms) {
  double sum = 0;
  for (const ForceTerm<Order>& term : terms) sum += term.value.squaredNorm();
  return sum;
}

template <int Order>
void scale_terms(ForceTerms<Order>& terms, double factor) {
  for (ForceTerm<Order>& term : terms) term.value *= factor;
}

/// Constants of a supercell, whose columns are in cells of `structure`, as lattice terms. Each is shared among the
/// shortest images of its later atoms as seen from the first.
template <int Order>
ForceTerms<Order> spread(const Structure& structure, const Matrix3i& supercell, const ForceTerms<Order>& terms);

}  // namespace viscoheat
