#include "monte_carlo/processes/triples.hpp"

#include "algebra/quasi_random.hpp"

namespace viscoheat {
namespace {

/// These processes matter most in the heat, when their partners come from all over the zone. So each of the shared
/// densities has only this share, and the rest is even.
constexpr double of_each_shared = 0.2;

Vector3 any_partner(const Zone& zone, const SharedDensities& shared, std::uint64_t key) {
  const Vector3 lots(lot_of(subkey(key, 1)), lot_of(subkey(key, 2)), lot_of(subkey(key, 3)));
  const double choice = lot_of(subkey(key, 4));
  if (choice < 2 * of_each_shared) return (choice < of_each_shared ? shared.warm : shared.crowded).draw_anywhere(lots);
  const Vector3 anywhere = zone.basis() * lots;
  return anywhere - zone.excess(anywhere);
}

}  // namespace

PartnerTriple partner_triple(const Zone& zone, const SharedDensities& shared, const Vector3& point, std::uint64_t key,
                             long index) {
  const Vector3 second = any_partner(zone, shared, subkey(key, 2 * index)),
                third = any_partner(zone, shared, subkey(key, 2 * index + 1));
  const Vector3 lost = zone.excess(point + second + third);
  PartnerTriple triple{{second, third, lost - point - second - third}, lost, 0};
  Vector3 densities;
  for (int leg = 0; leg < 3; ++leg) {
    const Vector3 turned = zone.in_wedge(triple.wavevectors.at(leg));
    densities[leg] = 1 + of_each_shared * (shared.warm(turned) + shared.crowded(turned) - 2);
  }
  triple.weight = 0.5 / (densities[0] * densities[1] + densities[1] * densities[2] + densities[2] * densities[0]);
  return triple;
}

}  // namespace viscoheat
