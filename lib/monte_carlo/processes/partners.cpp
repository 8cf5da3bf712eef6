#include "monte_carlo/processes/partners.hpp"

#include <Eigen/Geometry>

#include "algebra/quasi_random.hpp"
#include "core/constants.hpp"

namespace viscoheat {
namespace {

// The shares and the beams' sizes are near the best of sixteen shapes tried, by the noise in the linewidths of
// silicon, AlN and graphite from 5 to 1000 K. Others change the time, and not the result.
constexpr std::uint32_t warm_turns = 3, crowded_turns = 2;
/// The chord between opposite directions.
constexpr double all_around = 2;

}  // namespace

Vector3 Partners::Beam::draw(const Vector3& lots) const {
  const double chord = opening * (opening < all_around ? lots[1] : std::sqrt(lots[1]));
  const double cosine = 1 - chord * chord / 2, sine = chord * std::sqrt(1 - chord * chord / 4),
               angle = 2 * pi * lots[2];
  const Vector3 across = axis.unitOrthogonal();
  return reach * lots[0] * (cosine * axis + sine * (std::cos(angle) * across + std::sin(angle) * axis.cross(across)));
}

double Partners::Beam::density(const Vector3& q) const {
  const double length = q.norm();
  if (length > reach) return 0;
  const double radial = 1 / (2 * pi * reach * length * length * opening);
  if (opening == all_around) return radial;
  const double chord = (q / length - axis).norm();
  return chord < opening ? radial / chord : 0;
}

// A long wave mostly joins, or splits into, waves of its own branch that run nearly its own way. Their detuning changes
// slowly with the wavevector, so each has a large rate, and an even draw finds too few.
Partners::Partners(const Zone& zone, const SharedDensities& shared, const Vector3& point, std::uint64_t key)
    : zone_(zone),
      shared_(shared),
      point_(point),
      beams_({{{point.normalized(), point.norm(), all_around},  // any shorter wavevector
               {-point.normalized(), point.norm() / 2, 0.5},    // the lesser of two that it splits into
               {point.normalized(), 4 * point.norm(), 0.4}}}),  // one that it joins
      key_(key) {}

Vector3 Partners::drawn(std::uint32_t index) const {
  const std::uint32_t turn = index % period, round = index / period;
  if (turn >= warm_turns + crowded_turns)
    return beams_.at(turn - warm_turns - crowded_turns).draw(sobol_point(subkey(key_, turn + 100), round));
  if (turn < warm_turns) return shared_.warm.draw_anywhere(sobol_point(key_, warm_turns * round + turn));
  return shared_.crowded.draw_anywhere(sobol_point(subkey(key_, 100), crowded_turns * round + turn - warm_turns));
}

double Partners::density(const Vector3& q) const {
  const Vector3 turned = zone_.in_wedge(q);
  double of_beams = 0;
  for (const Beam& beam : beams_) of_beams += beam.density(q);
  return (warm_turns * shared_.warm(turned) + crowded_turns * shared_.crowded(turned) + zone_.volume() * of_beams) /
         period;
}

std::optional<PartnerPair> Partners::operator[](std::uint32_t index) const {
  const Vector3 second = drawn(index);
  if (zone_.extent(second) > 1 + 1e-9) return {};
  const Vector3 lost = zone_.excess(point_ + second), third = lost - point_ - second;
  return PartnerPair{second, third, lost, 1 / (density(second) + density(third))};
}

}  // namespace viscoheat
