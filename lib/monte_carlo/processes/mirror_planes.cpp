#include "monte_carlo/processes/mirror_planes.hpp"

namespace viscoheat {

// Each point has the same partners as its foot on the plane, so that what those miss is missed by both.
double share_beside_mirrors(const CrystalTables& tables, const RateSources& added) {
  constexpr long count = 48;
  constexpr std::size_t walls = 3;  // the nearest planes, which the points take in turn
  constexpr double longer = 10, beside_added = 100;
  std::vector<Matrix3> mirrors = tables.zone.rotations();
  std::erase_if(mirrors,
                [](const Matrix3& turn) { return turn.determinant() > 0 || std::abs(turn.trace() - 1) > 1e-6; });
  if (mirrors.empty()) return 0;
  std::vector<PointToSample> points = drawn_points(tables, added, tables.densities.crowded, {1}, 0, count);
  std::vector<Vector3> feet;
  for (const PointToSample& point : points) {
    const Vector3& q = point.point.wavevector;
    std::ranges::sort(mirrors, {}, [&](const Matrix3& mirror) { return (mirror * q - q).norm(); });
    feet.emplace_back((q + mirrors[feet.size() % std::min<std::size_t>(walls, mirrors.size())] * q) / 2);
  }
  for (PointToSample& foot : points_at(tables, added, feet, std::vector<double>(count, 1))) {
    foot.key = points[std::ssize(points) - count].key;
    points.push_back(std::move(foot));
  }

  const Pilot pilot(tables, points);
  const std::size_t half = pilot.modes.size() / 2;
  AtAnchors all = AtAnchors::Constant(1e-300), beside = AtAnchors::Zero();
  for (std::size_t n = 0; n < half; ++n) {
    const Pilot::Mode &mode = pilot.modes[n], &foot = pilot.modes[half + n];
    // Only a rate that is well known says anything, and its weight takes rates that go as ω².
    const auto is_known = mode.tally.variance < mode.tally.whole.square() / 12;
    const AtAnchors heat =
        mode.weight * mode.velocity.squaredNorm() * tables.importance.fluctuations(mode.frequency).square();
    all += heat;
    beside += (is_known && mode.tally.whole > beside_added * mode.added &&
               mode.tally.whole > longer * std::pow(mode.frequency / foot.frequency, 2) * foot.tally.whole)
                  .select(heat, 0);
  }
  return (beside / all).maxCoeff();
}

}  // namespace viscoheat
