#include "monte_carlo/modes/dipole_lanes.hpp"

#include "algebra/hermitian_lanes.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

/// One entry of f and its three derivatives.
template <typename V>
struct DipoleFactor {
  std::array<V, 4> re, im;
};

/// Σ f_i f_j* and its derivatives, in the order of `DipoleFactor`. The factors of one entry are in a row.
template <typename V>
DipoleFactor<V> outer_sum(const DipoleFactor<V>* left, const DipoleFactor<V>* right, long count) {
  DipoleFactor<V> sum{};
  for (const DipoleFactor<V>*a = left, *b = right; a < left + count; ++a, ++b) {
    sum.re[0] += a->re[0] * b->re[0] + a->im[0] * b->im[0];
    sum.im[0] += a->im[0] * b->re[0] - a->re[0] * b->im[0];
#pragma GCC unroll 3
    for (int n = 1; n < 4; ++n) {
      sum.re[n] += a->re[n] * b->re[0] + a->im[n] * b->im[0] + a->re[0] * b->re[n] + a->im[0] * b->im[n];
      sum.im[n] += a->im[n] * b->re[0] - a->re[n] * b->im[0] + a->im[0] * b->re[n] - a->re[0] * b->im[n];
    }
  }
  return sum;
}

}  // namespace

DipoleLanes::DipoleLanes(const Structure& structure, const Dipoles& dipoles)
    : permittivity_((dipoles.permittivity + dipoles.permittivity.transpose()) / 2) {
  const bool is_ewald = dipoles.scheme == Dipoles::Scheme::ewald;
  damping_ = is_ewald ? 1 / (4 * dipoles.ewald_width * dipoles.ewald_width) : 0;
  for (int n = 0; n < structure.size(); ++n) {
    const Atom& atom = structure.atoms[n];
    charges_.emplace_back(elementary_charge / std::sqrt(vacuum_permittivity * structure.volume() * atom.mass) *
                          dipoles.charges[n]);
    places_.emplace_back(is_ewald ? atom.position : Vector3::Zero());
  }
  // No shortest image is longer than half the diagonal of a box with the sides of a basis.
  const double longest = reduced_basis(structure.reciprocal()).norm() / 2;
  for (const Vector3& g :
       is_ewald ? ewald_vectors(structure, dipoles, Vector3::Zero(), longest) : std::vector<Vector3>{Vector3::Zero()}) {
    Wave& wave = waves_.emplace_back(Wave{g, permittivity_ * g, g.dot(permittivity_ * g), {}});
    for (const Vector3& place : places_) wave.turns.push_back(std::polar(1.0, g.dot(place)));
  }
}

long DipoleLanes::set_lane(const Vector3& q, long width, double* terms) const {
  thread_local std::vector<std::complex<double>> turns;
  turns.clear();
  for (const Vector3& place : places_) turns.push_back(std::polar(1.0, q.dot(place)));
  const double own = q.dot(permittivity_ * q);
  long count = 0;
  for (const Wave& wave : waves_) {
    const double screened = own + 2 * q.dot(wave.displacement) + wave.screened;
    if (screened * damping_ > ewald_cut) continue;
    double* term = terms + count++ * term_length() * width;
    for (int axis = 0; axis < 3; ++axis) term[axis * width] = q[axis] + wave.vector[axis];
    term[3 * width] = std::sqrt(std::exp(-screened * damping_) / screened);
    for (long atom = 0; atom < std::ssize(places_); ++atom) {
      const std::complex<double> turn = times(turns[atom], wave.turns[atom]);
      term[(4 + 2 * atom) * width] = turn.real();
      term[(5 + 2 * atom) * width] = turn.imag();
    }
  }
  return count;
}

void DipoleLanes::add(std::span<const Vector3> wavevectors, EvenAndOdd& sums) const {
  const long size = 3 * std::ssize(places_), triangle = triangle_index(size, 0), most = std::ssize(waves_);
  thread_local AlignedDoubles terms, work;
  terms.resize(most * term_length() * max_simd_width);
  work.resize(most * size * 8 * max_simd_width);
  with_widest_simd([&](auto simd) {
    using S = decltype(simd);
    using V = typename S::Vector;
    auto* factors = reinterpret_cast<DipoleFactor<V>*>(work.data());
    for (long first = 0; first < std::ssize(wavevectors); first += S::width) {
      const long lanes = std::min<long>(S::width, std::ssize(wavevectors) - first);
      std::array<long, S::width> counts{};
      for (long lane = 0; lane < lanes; ++lane)
        counts[lane] = set_lane(wavevectors[first + lane], S::width, &terms[lane]);
      const long count = std::ranges::max(counts);
      // A lane with fewer terms is filled up with some of no weight.
      for (long lane = 0; lane < S::width; ++lane)
        for (long at = counts[lane] * term_length(); at < count * term_length(); ++at)
          terms[at * S::width + lane] = at % term_length() == 0 ? 1 : 0;

      for (long n = 0; n < count; ++n) {
        const V* term = reinterpret_cast<const V*>(terms.data()) + n * term_length();
        const auto along = [&](const auto& row) { return row[0] * term[0] + row[1] * term[1] + row[2] * term[2]; };
        std::array<V, 3> decline = {along(permittivity_.col(0)), along(permittivity_.col(1)),
                                    along(permittivity_.col(2))};
        const V steepness = damping_ + 1 / along(decline);
        for (V& part : decline) part *= steepness;
        for (long row = 0; row < size; ++row) {
          const long atom = row / 3;
          const V re = term[3] * term[4 + 2 * atom], im = term[3] * term[5 + 2 * atom];
          const V force = along(charges_[atom].col(row % 3));
          DipoleFactor<V>& factor = factors[row * count + n];
          factor.re[0] = re * force;
          factor.im[0] = im * force;
          for (int axis = 0; axis < 3; ++axis) {
            const V slope = charges_[atom](axis, row % 3) - decline[axis] * force,
                    turning = places_[atom][axis] * force;
            factor.re[1 + axis] = re * slope - im * turning;
            factor.im[1 + axis] = im * slope + re * turning;
          }
        }
      }

      for (long i = 0, at = first * sums.length; i < size; ++i)
        for (long j = 0; j <= i; ++j, ++at) {
          const DipoleFactor<V> sum = outer_sum(factors + i * count, factors + j * count, count);
          for (long lane = 0; lane < lanes; ++lane) {
            double *even = &sums.even[at + lane * sums.length], *odd = &sums.odd[at + lane * sums.length];
            even[0] += sum.re[0][lane];
            odd[0] += sum.im[0][lane];
            for (int part = 1; part < 4; ++part) {
              odd[part * triangle] += sum.re[part][lane];
              even[part * triangle] += sum.im[part][lane];
            }
          }
        }
    }
  });
}

}  // namespace viscoheat
