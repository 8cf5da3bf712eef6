#include "boltzmann/device/bundles.hpp"

#include <span>

#include "core/parallel.hpp"

namespace viscoheat {
namespace {

/// A mode that leads its images.
struct Leader {
  int pair;
  Vector3 direction;
};
using Leaders = std::span<Leader>;

LaneVectors directions_of(Leaders leaders, const Matrix3& turn) {
  LaneVectors directions;
  for (int lane = 0; lane < simd_padded(static_cast<int>(leaders.size())); ++lane) {
    const Vector3 turned = turn * leaders[lane % leaders.size()].direction;
    for (int axis = 0; axis < 3; ++axis) directions.at(axis).push_back(turned[axis]);
  }
  return directions;
}

/// A knot is crossed about three times, so a few cost little. But one vector is split only if most cells are in knots.
bool narrow_enough(Leaders leaders, const Simplices& simplices, const std::vector<MirrorImage>& images) {
  if (leaders.size() == 1) return true;
  const bool one_vector = leaders.size() <= max_simd_width;
  if (!one_vector && leaders.size() * images.size() > batch_lanes) return false;
  double mixed = 0;
  for (const MirrorImage& image : images) mixed += share_of_mixed_cells(simplices, directions_of(leaders, image.turn));
  return mixed / static_cast<double>(images.size()) < (one_vector ? 0.3 : 0.02);
}

/// Halves the leaders across their widest spread, in whole vectors, until each part is narrow enough.
void split_into(std::vector<Leaders>& parts, Leaders leaders, const Simplices& simplices,
                const std::vector<MirrorImage>& images) {
  if (narrow_enough(leaders, simplices, images)) return parts.push_back(leaders);
  Eigen::AlignedBox3d box;
  for (const Leader& leader : leaders) box.extend(leader.direction);
  int axis = 0;
  box.sizes().maxCoeff(&axis);
  std::ranges::stable_sort(leaders, {}, [&](const Leader& leader) { return leader.direction[axis]; });
  const int count = static_cast<int>(leaders.size()),
            half = count > max_simd_width ? simd_padded(count / 2) : count / 2;
  split_into(parts, leaders.first(half), simplices, images);
  split_into(parts, leaders.subspan(half), simplices, images);
}

Bundle bundle_of(Leaders leaders, const MirrorImage& image, const std::vector<MirrorImage>& images,
                 const SweptModes& gas, const Simplices& simplices) {
  const LaneVectors directions = directions_of(leaders, image.turn);
  Bundle bundle;
  bundle.route = Route(simplices, directions);
  for (std::size_t lane = 0; lane < directions[0].size(); ++lane) {
    const Leader& leader = leaders[lane % leaders.size()];
    const int pair = bundle.pairs.emplace_back(image.pairs[leader.pair]);
    const auto copies = std::ranges::count(images, pair, [&](const auto& other) { return other.pairs[leader.pair]; });
    const double share = lane < leaders.size() ? 1 / std::sqrt(copies) : 0,
                 sign = gas.direction(pair).dot(Vector3(image.turn * leader.direction)) < 0 ? -1 : 1;
    bundle.shares[0].push_back(share);
    bundle.shares[1].push_back(sign * share);
    bundle.heat.push_back(share * gas.heat[pair]);
    bundle.rates.push_back(gas.rates[pair]);
    for (int axis = 0; axis < simplices.dimension; ++axis)
      bundle.velocity.at(axis).push_back(sign * gas.velocity(pair, axis));
  }
  return bundle;
}

}  // namespace

std::vector<Family> families_of(const SweptModes& gas, const Simplices& simplices,
                                const std::vector<MirrorImage>& images) {
  const auto lead_of = [&](long pair) { return leading_direction().dot(gas.direction(pair)); };
  std::vector<Leader> leaders;
  for (int pair = 0; pair < gas.size(); ++pair)
    if (leads(images, pair, lead_of)) leaders.push_back({pair, (lead_of(pair) < 0 ? -1 : 1) * gas.direction(pair)});
  std::vector<Leaders> parts;
  split_into(parts, leaders, simplices, images);
  std::vector<Family> families(parts.size());
  parallel_for(std::ssize(parts), [&](long n) {
    for (const MirrorImage& image : images) families[n].push_back(bundle_of(parts[n], image, images, gas, simplices));
  });
  return families;
}

}  // namespace viscoheat
