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

std::vector<PointToSample> points_at(const CrystalTables& tables, const RateSources& rates,
                                     const std::vector<Vector3>& wavevectors, const std::vector<double>& weights) {
  const Crystal& crystal = tables.crystal;
  const long count = std::ssize(wavevectors);
  Phonons phonons{crystal.volume(), {}, std::vector<IrreduciblePoint>(count)};
  std::vector<PointToSample> points(count);
  parallel_for(count, [&](long n) {
    phonons.points[n] = {modes_at(crystal, wavevectors[n], 0), weights[n], wavevectors[n], Matrix3::Zero()};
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

std::vector<PointToSample> drawn_points(const CrystalTables& tables, const RateSources& rates,
                                        const ZoneDensity& density, const std::vector<std::uint64_t>& keys, long first,
                                        long end) {
  std::vector<Vector3> wavevectors;
  std::vector<double> weights;
  for (long index = first; index < end; ++index)
    for (const std::uint64_t key : keys)
      weights.push_back(1 / density(wavevectors.emplace_back(density.point(key, index))));
  std::vector<PointToSample> points = points_at(tables, rates, wavevectors, weights);
  for (std::size_t n = 0; n < points.size(); ++n)
    points[n].key = subkey(scrambled(keys[n % keys.size()]), first + n / keys.size());
  return points;
}

}  // namespace viscoheat
