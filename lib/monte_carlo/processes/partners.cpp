#include "monte_carlo/processes/partners.hpp"

#include "algebra/quasi_random.hpp"

namespace viscoheat {
namespace {

/// A slow mode has a longer wavevector than a fast one of the same frequency, by up to about this factor.
constexpr double ratio_of_speeds = 2.5;

}  // namespace

Partners::Partners(const Zone& zone, const ZoneDensity& crowded, const Vector3& point, std::uint64_t key)
    : zone_(zone),
      crowded_(crowded),
      point_(point),
      near_(std::min(1.0, ratio_of_speeds * zone.extent(point))),
      key_(key) {}

Vector3 Partners::drawn(std::uint32_t index) const {
  const std::uint32_t turn = index % period, round = index / period;
  if (turn < 2) {
    Vector3 lots = sobol_point(key_, 2 * round + turn);
    double rotation = 0;
    lots[1] = std::modf(lots[1] * static_cast<double>(zone_.rotations().size()), &rotation);
    return zone_.rotations()[static_cast<std::size_t>(rotation)] * crowded_.draw(lots);
  }
  const Vector3 anywhere = zone_.basis() * sobol_point(subkey(key_, turn + 100), round);
  const Vector3 even = anywhere - zone_.excess(anywhere);
  return turn == 2 ? even : Vector3(near_ * std::pow(zone_.extent(even), 2) * even);
}

double Partners::density(const Vector3& q) const {
  const double extent = zone_.extent(q);
  return (2 * crowded_(q) + 1 + (extent <= near_ ? 1 / (3 * near_ * extent * extent) : 0)) / period;
}

PartnerPair Partners::operator[](std::uint32_t index) const {
  const Vector3 second = drawn(index), lost = zone_.excess(point_ + second), third = lost - point_ - second;
  return {second, third, lost, 1 / (density(second) + density(third))};
}

}  // namespace viscoheat
