#include "monte_carlo/processes/point_to_sample.hpp"

#include "algebra/quasi_random.hpp"
#include "core/parallel.hpp"

namespace viscoheat {

std::vector<Eigen::MatrixXd> added_rates_at(const Crystal& crystal, const RateSources& rates, const Phonons& phonons,
                                            const std::vector<double>& temperatures) {
  std::vector<Vector3> places;
  for (const IrreduciblePoint& point : phonons.points)
    places.emplace_back(crystal.structure.lattice.transpose() * point.wavevector / (2 * pi));
  return added_rates(rates, crystal, places, phonons, temperatures);
}

std::vector<PointToSample> drawn_points(const CrystalTables& tables, const RateSources& rates,
                                        const ZoneDensity& density, const std::vector<std::uint64_t>& keys, long first,
                                        long end) {
  const Crystal& crystal = tables.crystal;
  const long sets = std::ssize(keys), count = (end - first) * sets;
  Phonons phonons{crystal.volume(), {}, std::vector<IrreduciblePoint>(count)};
  std::vector<PointToSample> points(count);
  std::vector<Vector3> wavevectors(count);
  parallel_for(count, [&](long n) {
    const long index = first + n / sets;
    const Vector3& q = wavevectors[n] = density.point(keys[n % sets], index);
    phonons.points[n] = {modes_at(crystal, q, 0), 1 / density(q), q, Matrix3::Zero()};
    points[n].key = subkey(scrambled(keys[n % sets]), index);
  });
  check_stability(phonons, wavevectors, crystal.structure, std::numeric_limits<double>::min());
  const AtAnchors& anchors = tables.importance.temperatures();
  check_temperature(phonons.highest_frequency(), anchors[0]);
  const std::vector<Eigen::MatrixXd> added = added_rates_at(crystal, rates, phonons, {anchors.begin(), anchors.end()});
  for (long n = 0; n < count; ++n) {
    const IrreduciblePoint& point = points[n].point = std::move(phonons.points[n]);
    for (int band = 0; band < point.bands(); ++band) {
      AtAnchors at_anchors = AtAnchors::Zero();
      for (int anchor = 0; anchor < anchor_count && !rates.empty(); ++anchor)
        at_anchors[anchor] = added[anchor](band, n);
      points[n].modes.push_back({leg_of(point, band), point.weight, at_anchors});
    }
  }
  return points;
}

}  // namespace viscoheat
