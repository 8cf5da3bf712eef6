#include "crystal/rotational_rules.hpp"

#include "algebra/conjugate_gradients.hpp"
#include "core/error.hpp"
#include "crystal/averaging.hpp"

namespace viscoheat {
namespace {

constexpr double moment_length = 3 * angstrom;  // bonds are counted in this, so that all moments are of one size

/// The moments of the constants, in one vector. Each atom i has Σ_j Φ_ij and then Σ_j Φ_ij r^c for three c.
/// At the end stands Σ_ij Φ_ij r^c r^d for nine cd.
class Moments {
 public:
  explicit Moments(const Structure& structure) : structure_(structure) {}

  Eigen::VectorXd of(const ForceTerms<2>& terms) const {
    Eigen::VectorXd moments = Eigen::VectorXd::Zero(second(3, 0));
    for (const ForceTerm<2>& term : terms)
      each_power(term, [&](long at, double power) { Matrix3::Map(&moments[at]) += power * term.value; });
    return moments;
  }

  /// The transpose of `of`, times the size of each term.
  ForceTerms<2> weighted_transpose(const Eigen::VectorXd& moments, ForceTerms<2> terms) const {
    for (ForceTerm<2>& term : terms) {
      const double weight = term.value.norm();
      term.value.setZero();
      each_power(term, [&](long at, double power) { term.value += weight * power * Matrix3::Map(&moments[at]); });
    }
    return terms;
  }

  /// The moments of the Ewald sum, from its derivatives at Γ. Its part that depends on direction has no second
  /// moment, since the charges add up to zero.
  Eigen::VectorXd of(const Dipoles& dipoles) const {
    Eigen::VectorXd moments = Eigen::VectorXd::Zero(second(3, 0));
    if (dipoles.scheme != Dipoles::Scheme::ewald) return moments;
    constexpr double step = 1e-4;
    const BlochMatrix centre = dipole_matrix(structure_, dipoles, Vector3::Zero());
    for (int d = 0; d < 3; ++d) {
      const BlochMatrix beside = dipole_matrix(structure_, dipoles, step / moment_length * Vector3::Unit(d));
      for (int atom = 0; atom < structure_.size(); ++atom) {
        Matrix3::Map(&moments[zeroth(atom)]) = sum_over_atoms(centre.matrix, atom).real;
        Matrix3::Map(&moments[first(atom, d)]) = sum_over_atoms(centre.gradient.at(d), atom).imaginary / moment_length;
        for (int c = 0; c < 3; ++c)
          Matrix3::Map(&moments[second(c, d)]) -=
              (sum_over_atoms(beside.gradient.at(c), atom).real - sum_over_atoms(centre.gradient.at(c), atom).real) /
              (step * moment_length);
      }
    }
    return moments;
  }

  /// The part of the moments that the rules forbid: all of the zeroth, the part of Φ^ab r^c that is odd in b and c,
  /// and the part of Φ^ab r^c r^d that is odd between ab and cd. This is an orthogonal projection.
  Eigen::VectorXd forbidden(const Eigen::VectorXd& moments) const {
    Eigen::VectorXd part = moments;
    for (int n = 0; n < 81; ++n) {
      const int a = n % 3, b = n / 3 % 3, c = n / 9 % 3, d = n / 27;
      const auto even = [&](int i, int j, int k, int l) {
        return (moments[second(k, l) + i + 3L * j] + moments[second(k, l) + j + 3L * i] +
                moments[second(l, k) + i + 3L * j] + moments[second(l, k) + j + 3L * i]) /
               4;
      };
      part[second(c, d) + a + 3L * b] = (even(a, b, c, d) - even(c, d, a, b)) / 2;
      for (int atom = 0; d == 0 && atom < structure_.size(); ++atom)
        part[first(atom, c) + a + 3L * b] =
            (moments[first(atom, c) + a + 3L * b] - moments[first(atom, b) + a + 3L * c]) / 2;
    }
    return part;
  }

 private:
  static long zeroth(int atom) { return 36L * atom; }
  static long first(int atom, int c) { return zeroth(atom) + 9L * (1 + c); }
  long second(int c, int d) const { return zeroth(structure_.size()) + 9L * (3 * c + d); }

  template <typename Use>
  void each_power(const ForceTerm<2>& term, const Use& use) const {
    const Vector3 r = structure_.bond(term.legs[0], term.legs[1]) / moment_length;
    use(zeroth(term.legs[0].atom), 1);
    for (int c = 0; c < 3; ++c) {
      use(first(term.legs[0].atom, c), r[c]);
      for (int d = 0; d < 3; ++d) use(second(c, d), r[c] * r[d]);
    }
  }

  const Structure& structure_;
};

}  // namespace

// With C the forbidden moments, W the weights and P the average over permutations, the change is −P W Cᵀ λ,
// where C P W Cᵀ λ = C Φ.
double enforce_rotational_rules(Crystal& crystal) {
  const Moments moments(crystal.structure);
  const auto change_for = [&](const Eigen::VectorXd& multipliers) {
    return permutation_average(moments.weighted_transpose(multipliers, crystal.harmonic));
  };
  const double norm = squared_norm(crystal.harmonic);
  const auto multipliers =
      solve_semidefinite([&](const Eigen::VectorXd& trial) { return moments.forbidden(moments.of(change_for(trial))); },
                         moments.forbidden(moments.of(crystal.harmonic) + moments.of(crystal.dipoles)), 1e-20 * norm);
  if (!multipliers) fail("these harmonic constants cannot be made to obey the rotational sum rules: use --asr simple");
  const ForceTerms<2> change = change_for(-*multipliers);
  crystal.harmonic.insert(crystal.harmonic.end(), change.begin(), change.end());
  crystal.harmonic = permutation_average(crystal.harmonic);
  return std::sqrt(squared_norm(change) / norm);
}

}  // namespace viscoheat
