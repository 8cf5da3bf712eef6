#include "import/pair_potential.hpp"

#include <bit>

#include "crystal/averaging.hpp"

namespace viscoheat::test {
namespace {

/// The derivatives of a pair's energy by the square of its distance, at rest. They are about those of a Morse
/// potential.
std::array<double, 5> pair_slopes(const Vector3& bond) {
  const double square = bond.squaredNorm(), second = 300 * std::exp(-bond.norm() / angstrom) / square;
  return {0, 0, second, -5 * second / square, 30 * second / (square * square)};
}

/// The derivative by these components of the bond, of a function whose own derivatives by its square begin at `slope`.
double pair_derivative(const Vector3& bond, std::vector<int> axes, const double* slope) {
  if (axes.empty()) return *slope;
  const int last = axes.back();
  axes.pop_back();
  double sum = 2 * bond[last] * pair_derivative(bond, axes, slope + 1);
  for (long n = 0; n < std::ssize(axes); ++n) {
    std::vector<int> others = axes;
    others.erase(others.begin() + n);
    if (axes[n] == last) sum += 2 * pair_derivative(bond, others, slope + 1);
  }
  return sum;
}

template <int Order>
void add_pair_terms(ForceTerms<Order>& terms, const Site& own, const Site& other, const Vector3& bond) {
  ForceTerm<Order> term{{own}};
  for (int n = 0; n < term.components; ++n) {
    std::vector<int> axes(Order);
    for (int leg = 0; leg < Order; ++leg) axes[leg] = direction_of(leg, n, Order);
    term.value(n) = pair_derivative(bond, axes, pair_slopes(bond).data());
  }
  for (unsigned far = 0; far < 1U << (Order - 1); ++far) {  // a bit for each later leg
    for (int leg = 1; leg < Order; ++leg) term.legs.at(leg) = (far >> (leg - 1) & 1) != 0 ? other : own;
    terms.push_back({term.legs, ((Order - std::popcount(far)) % 2 == 0 ? 1 : -1) * term.value});
  }
}

void for_each_pair(const Structure& structure, double reach, const auto& visit) {
  for (int atom = 0; atom < structure.size(); ++atom)
    for (int other = 0; other < structure.size(); ++other)
      for (int n = 0; n < 125; ++n) {
        const Site site{other, {n / 25 - 2, n / 5 % 5 - 2, n % 5 - 2}};
        if (const Vector3 bond = structure.bond({atom}, site); bond.norm() > 0 && bond.norm() < reach)
          visit(atom, site, bond);
      }
}

}  // namespace

PairPotential::PairPotential(Structure structure, double reach) : structure_(std::move(structure)), reach_(reach) {}

Crystal PairPotential::crystal() const {
  Crystal crystal{structure_, {}, {}, {}};
  for_each_pair(structure_, reach_, [&](int atom, const Site& other, const Vector3& bond) {
    add_pair_terms(crystal.harmonic, {atom}, other, bond);
    add_pair_terms(crystal.cubic, {atom}, other, bond);
    add_pair_terms(crystal.quartic, {atom}, other, bond);
  });
  crystal.harmonic = permutation_average(crystal.harmonic);
  crystal.cubic = permutation_average(crystal.cubic);
  crystal.quartic = permutation_average(crystal.quartic);
  return crystal;
}

std::vector<Vector3> PairPotential::forces(const Structure& at_rest, const std::vector<Vector3>& steps) const {
  std::vector<Vector3> forces(steps.size(), Vector3::Zero());
  for_each_pair(at_rest, reach_, [&](int atom, const Site& other, const Vector3& bond) {
    const Vector3 step = steps[other.atom] - steps[atom];
    const double change = step.dot(2 * bond + step);
    const std::array<double, 5> slopes = pair_slopes(bond);
    forces[atom] += 2 * change * (slopes[2] + change / 2 * (slopes[3] + change / 3 * slopes[4])) * (bond + step);
  });
  return forces;
}

}  // namespace viscoheat::test
