#include "crystal/sum_rules.hpp"

#include <map>

#include "algebra/conjugate_gradients.hpp"
#include "core/error.hpp"
#include "crystal/averaging.hpp"

namespace viscoheat {
namespace {

std::vector<Matrix3> harmonic_sums(const Crystal& crystal) {
  std::vector<Matrix3> sums = dipole_sums(crystal.structure, crystal.dipoles);
  for (const ForceTerm<2>& term : crystal.harmonic) sums[term.legs[0].atom] += term.value;
  return sums;
}

/// The linear map from constants to their sums over the last leg, which are the columns of a matrix, and its transpose.
template <int Order>
class LastLegSum {
 public:
  explicit LastLegSum(const ForceTerms<Order>& terms) {
    for (const ForceTerm<Order>& term : terms) columns_.try_emplace(others_of(term), std::ssize(columns_));
  }

  Eigen::MatrixXd operator()(const ForceTerms<Order>& terms) const {
    Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(components_of(Order), std::ssize(columns_));
    for (const ForceTerm<Order>& term : terms) Value::Map(&sums(0, columns_.at(others_of(term)))) += term.value;
    return sums;
  }

  /// Sets each term to the value of its column.
  ForceTerms<Order> transposed(const Eigen::MatrixXd& sums, ForceTerms<Order> terms) const {
    for (ForceTerm<Order>& term : terms) term.value = Value::Map(&sums(0, columns_.at(others_of(term))));
    return terms;
  }

  /// With S this map and P the average over permutations, the λ for which S P Sᵀ λ = S Φ.
  std::optional<Eigen::MatrixXd> multipliers_for(const ForceTerms<Order>& terms) const {
    const auto apply = [&](const Eigen::MatrixXd& trial) {
      return (*this)(permutation_average(transposed(trial, terms)));
    };
    return solve_semidefinite(apply, (*this)(terms), 1e-20 * squared_norm(terms));
  }

 private:
  using Value = typename ForceTerm<Order>::Value;

  static auto others_of(ForceTerm<Order> term) {
    term.legs.back() = {};
    return term.key();
  }

  std::map<typename ForceTerm<Order>::Key, long> columns_;
};

}  // namespace

double harmonic_sum_rule_error(const Crystal& crystal) {
  double square = 0;
  for (const Matrix3& sum : harmonic_sums(crystal)) square += sum.squaredNorm();
  return std::sqrt(square / squared_norm(crystal.harmonic));
}

template <int Order>
double sum_rule_error(const ForceTerms<Order>& terms) {
  return LastLegSum(terms)(terms).norm() / std::sqrt(squared_norm(terms));
}

void enforce_harmonic_sum_rule(Crystal& crystal) {
  const std::vector<Matrix3> sums = harmonic_sums(crystal);
  for (int atom = 0; atom < crystal.structure.size(); ++atom)
    crystal.harmonic.push_back({{Site{atom}, Site{atom}}, -sums[atom]});
  crystal.harmonic = permutation_average(crystal.harmonic);
}

// The answer is Φ − P Sᵀ λ.
template <int Order>
ForceTerms<Order> with_sum_rule(ForceTerms<Order> terms) {
  const LastLegSum sum(terms);
  const auto multipliers = sum.multipliers_for(terms);
  if (!multipliers) fail("the sum rule of order {} cannot be enforced: use --asr simple", Order);
  const ForceTerms<Order> correction = sum.transposed(-*multipliers, terms);
  terms.insert(terms.end(), correction.begin(), correction.end());
  return permutation_average(terms);
}

#define INSTANTIATE_SUM_RULE(Order)                         \
  template double sum_rule_error(const ForceTerms<Order>&); \
  template ForceTerms<Order> with_sum_rule(ForceTerms<Order>)
INSTANTIATE_SUM_RULE(2);
INSTANTIATE_SUM_RULE(3);
INSTANTIATE_SUM_RULE(4);

}  // namespace viscoheat
