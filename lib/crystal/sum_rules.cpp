#include "crystal/sum_rules.hpp"

#include <map>

#include "algebra/conjugate_gradients.hpp"
#include "core/error.hpp"
#include "crystal/averaging.hpp"

namespace viscoheat {
namespace {

using LegSums = Eigen::Matrix<double, 27, Eigen::Dynamic>;

std::vector<Matrix3> harmonic_sums(const Crystal& crystal) {
  std::vector<Matrix3> sums = dipole_sums(crystal.structure, crystal.dipoles);
  for (const HarmonicTerm& term : crystal.harmonic) sums[term.first] += term.value;
  return sums;
}

/// The linear map from constants to their sums over the third leg, and its transpose.
class ThirdLegSum {
 public:
  explicit ThirdLegSum(const std::vector<CubicTerm>& terms) {
    for (const CubicTerm& term : terms) pairs_.try_emplace(pair_of(term), static_cast<long>(pairs_.size()));
  }

  LegSums operator()(const std::vector<CubicTerm>& terms) const {
    LegSums sums = LegSums::Zero(27, static_cast<long>(pairs_.size()));
    for (const CubicTerm& term : terms) sums.col(pairs_.at(pair_of(term))) += as_vector(term.value);
    return sums;
  }

  /// Sets each term to the value of its pair.
  std::vector<CubicTerm> transposed(const LegSums& sums, std::vector<CubicTerm> terms) const {
    for (CubicTerm& term : terms) as_vector(term.value) = sums.col(pairs_.at(pair_of(term)));
    return terms;
  }

 private:
  static std::array<int, 5> pair_of(const CubicTerm& term) {
    return {term.atoms[0], term.atoms[1], term.cell2[0], term.cell2[1], term.cell2[2]};
  }

  std::map<std::array<int, 5>, long> pairs_;
};

}  // namespace

double harmonic_sum_rule_error(const Crystal& crystal) {
  double square = 0;
  for (const Matrix3& sum : harmonic_sums(crystal)) square += sum.squaredNorm();
  return std::sqrt(square / squared_norm(crystal.harmonic));
}

double cubic_sum_rule_error(const std::vector<CubicTerm>& terms) {
  return ThirdLegSum(terms)(terms).norm() / std::sqrt(squared_norm(terms));
}

void enforce_harmonic_sum_rule(Crystal& crystal) {
  const std::vector<Matrix3> sums = harmonic_sums(crystal);
  for (int atom = 0; atom < crystal.structure.size(); ++atom)
    crystal.harmonic.push_back({atom, atom, Vector3i::Zero(), -sums[atom]});
  crystal.harmonic = permutation_average(crystal.harmonic);
}

// With S the sum over the third leg and P the average over permutations, the answer is Φ − P Sᵀ λ, where
// S P Sᵀ λ = S Φ. Conjugate gradients solve that.
std::vector<CubicTerm> with_cubic_sum_rule(std::vector<CubicTerm> terms) {
  const ThirdLegSum sum(terms);
  const auto multipliers =
      solve_semidefinite([&](const LegSums& trial) { return sum(permutation_average(sum.transposed(trial, terms))); },
                         sum(terms), 1e-20 * squared_norm(terms));
  if (!multipliers) fail("the third-order sum rule cannot be enforced: use --asr simple");
  const std::vector<CubicTerm> correction = sum.transposed(-*multipliers, terms);
  terms.insert(terms.end(), correction.begin(), correction.end());
  return permutation_average(terms);
}

}  // namespace viscoheat
