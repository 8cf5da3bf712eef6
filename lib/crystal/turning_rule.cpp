#include "crystal/turning_rule.hpp"

#include <map>

#include "crystal/averaging.hpp"
#include "crystal/bonds.hpp"
#include "crystal/sum_rules.hpp"

namespace viscoheat {
namespace {

using Eigen::VectorXd;

template <int Order>
ForceTerm<Order - 1> without_last_leg(const ForceTerm<Order>& term) {
  ForceTerm<Order - 1> lower;
  std::copy_n(term.legs.begin(), Order - 1, lower.legs.begin());
  return lower;
}

/// The matrix ε that takes r to axis × r.
Matrix3 turn_about(const Vector3& axis) {
  return Matrix3{{0, -axis.z(), axis.y()}, {axis.z(), 0, -axis.x()}, {-axis.y(), axis.x(), 0}};
}

/// The linear map from the values of all terms to what six rigid motions make of them, and its transpose. For each
/// cluster of the lower order, the result has a column for each of three shifts and three turns.
template <int Order>
class RigidMotions {
 public:
  RigidMotions(const Structure& structure, const ForceTerms<Order>& terms) : lever_(nearest_distance(structure, 0)) {
    // So that a rule that cannot be met takes little from the sum rule.
    constexpr double weight_of_shifts = 3;
    for (const ForceTerm<Order>& term : terms) {
      clusters_.push_back(numbers_.try_emplace(without_last_leg(term).key(), std::ssize(numbers_)).first->second);
      Vector3 arm = Vector3::Zero();  // from the middle of the cluster
      for (int leg = 0; leg < Order - 1; ++leg) arm += structure.bond(term.legs[leg], term.legs.back()) / (Order - 1);
      motions_.emplace_back() << weight_of_shifts * Matrix3::Identity(),
          turn_about(on_one_atom(without_last_leg(term)) ? Vector3::Zero().eval() : Vector3(-arm / lever_));
    }
  }

  VectorXd operator()(const VectorXd& values) const {
    VectorXd sums = VectorXd::Zero(Sums::SizeAtCompileTime * std::ssize(numbers_));
    for (std::size_t n = 0; n < motions_.size(); ++n)
      Sums::Map(&sums[Sums::SizeAtCompileTime * clusters_[n]]) +=
          Value::Map(&values[components * n]).lazyProduct(motions_[n]);
    return sums;
  }

  VectorXd transposed(const VectorXd& sums) const {
    VectorXd values(components * motions_.size());
    for (std::size_t n = 0; n < motions_.size(); ++n)
      Value::Map(&values[components * n]) =
          Sums::Map(&sums[Sums::SizeAtCompileTime * clusters_[n]]).lazyProduct(motions_[n].transpose());
    return values;
  }

  /// What the turns make of the lower order.
  VectorXd of_lower(const ForceTerms<Order - 1>& lower) const {
    VectorXd sums = VectorXd::Zero(Sums::SizeAtCompileTime * std::ssize(numbers_));
    for (const ForceTerm<Order - 1>& term : lower) {
      const auto number = numbers_.find(term.key());
      if (number == numbers_.end() || on_one_atom(term)) continue;
      for (int axis = 0; axis < 3; ++axis) {
        const Matrix3 turn = turn_about(Vector3::Unit(axis)) / lever_;
        for (int n = 0; n < term.components; ++n)
          for (int leg = 0; leg < Order - 1; ++leg)
            for (int own = direction_of(leg, n, Order - 1), other = 0; other < 3; ++other)
              Sums::Map (&sums[Sums::SizeAtCompileTime * number->second])(n, 3 + axis) +=
                  term.value(n + (other - own) * components_of(Order - 2 - leg)) * turn(other, own);
      }
    }
    return sums;
  }

  static double norm_of_turns(const VectorXd& sums) {
    return Eigen::MatrixXd::Map(sums.data(), 2 * components, sums.size() / (2 * components))
        .bottomRows(components)
        .norm();
  }

 private:
  static constexpr long components = ForceTerm<Order>::components;
  using Value = typename ForceTerm<Order>::Value;
  using Sums = Eigen::Matrix<double, components / 3, 6>;

  static bool on_one_atom(const ForceTerm<Order - 1>& term) {
    return std::ranges::all_of(term.legs,
                               [&](const Site& leg) { return leg.atom == term.legs[0].atom && leg.cell.isZero(); });
  }

  double lever_;  // arms are counted in this, so that shifts and turns are of one size
  std::map<typename ForceTerm<Order - 1>::Key, long> numbers_;  // of the clusters
  std::vector<long> clusters_;                                  // of each term
  std::vector<Eigen::Matrix<double, 3, 6>> motions_;            // of its last leg
};

template <int Order>
VectorXd values_in(const ForceTerms<Order>& terms) {
  VectorXd values(components_of(Order) * terms.size());
  for (long n = 0; n < values.size(); ++n) values[n] = terms[n / components_of(Order)].value(n % components_of(Order));
  return values;
}

/// The average over permutations, for values of the same terms again and again.
class PermutedValues {
 public:
  template <int Order>
  explicit PermutedValues(const ForceTerms<Order>& terms)
      : firsts_(components_of(Order) * terms.size(), std::numeric_limits<long>::max()),
        counts_(VectorXd::Zero(std::ssize(firsts_))) {
    constexpr long components = components_of(Order);
    std::map<typename ForceTerm<Order>::Key, long> places;
    for (const ForceTerm<Order>& term : terms) places.emplace(term.key(), components * std::ssize(places));
    for (const Arrangement& legs : arrangements_of(Order)) {
      std::array<long, components> permuted = {};
      for (int n = 0; n < components; ++n)
        for (int leg = 0; leg < Order; ++leg)
          permuted.at(n) = 3 * permuted.at(n) + direction_of(legs.at(leg), n, Order);
      for (long n = 0; const ForceTerm<Order>& term : terms) {
        ForceTerm<Order> other;
        for (int leg = 0; leg < Order; ++leg) other.legs.at(leg) = term.legs.at(legs.at(leg));
        const long place = places.at(other.at_home().key());
        for (const long component : permuted) {
          firsts_[n] = std::min(firsts_[n], place + component);
          ++n;
        }
      }
    }
    for (const long first : firsts_) ++counts_[first];
  }

  VectorXd operator()(VectorXd values) const {
    for (long n = 0; n < values.size(); ++n)
      if (firsts_[n] != n) values[firsts_[n]] += values[n];
    for (long n = 0; n < values.size(); ++n) values[n] = firsts_[n] == n ? values[n] / counts_[n] : values[firsts_[n]];
    return values;
  }

 private:
  std::vector<long> firsts_;  // of the values that each must equal
  VectorXd counts_;
};

}  // namespace

ForceTerms<2> harmonic_within_cubic(const Crystal& crystal) {
  ForceTerms<2> pairs;
  for (const ForceTerm<3>& term : crystal.cubic) pairs.push_back(without_last_leg(term));
  pairs = merged(pairs, std::nullopt);
  for (ForceTerm<2>& pair : pairs)
    pair.value = ewald_constant(crystal.structure, crystal.dipoles, pair.legs[0], pair.legs[1]);
  pairs.insert(pairs.end(), crystal.harmonic.begin(), crystal.harmonic.end());
  return pairs;
}

template <int Order>
double turning_error(const Structure& structure, const ForceTerms<Order>& terms, const ForceTerms<Order - 1>& lower) {
  const RigidMotions motions(structure, terms);
  const VectorXd of_lower = motions.of_lower(lower);
  return of_lower.isZero(0) ? 0 : motions.norm_of_turns(motions(values_in(terms)) + of_lower) / of_lower.norm();
}

// A pair at the edge of the cutoff has too few triplets to meet the rule. So these are conjugate gradients for least
// squares, which stop where only a change of a hundred times what is left could take any of it away.
template <int Order>
ForceTerms<Order> with_turning_rule(const Structure& structure, ForceTerms<Order> terms,
                                    const ForceTerms<Order - 1>& lower) {
  constexpr int most_steps = 2000;
  const RigidMotions motions(structure, terms);
  const PermutedValues averaged(terms);
  VectorXd values = values_in(terms), left = motions(values) + motions.of_lower(lower),
           slope = averaged(motions.transposed(left)), direction = slope;
  for (int step = 0; step < most_steps && slope.norm() > 0.01 * left.norm() && left.norm() > 1e-11 * values.norm();
       ++step) {
    const VectorXd change = motions(direction);
    const double before = slope.squaredNorm(), length = before / change.squaredNorm();
    values -= length * direction;
    left -= length * change;
    slope = averaged(motions.transposed(left));
    direction = slope + slope.squaredNorm() / before * direction;
  }
  for (long n = 0; n < values.size(); ++n) terms[n / components_of(Order)].value(n % components_of(Order)) = values[n];
  return with_sum_rule(std::move(terms));
}

template double turning_error<3>(const Structure&, const ForceTerms<3>&, const ForceTerms<2>&);
template double turning_error<4>(const Structure&, const ForceTerms<4>&, const ForceTerms<3>&);
template ForceTerms<3> with_turning_rule<3>(const Structure&, ForceTerms<3>, const ForceTerms<2>&);
template ForceTerms<4> with_turning_rule<4>(const Structure&, ForceTerms<4>, const ForceTerms<3>&);

}  // namespace viscoheat
