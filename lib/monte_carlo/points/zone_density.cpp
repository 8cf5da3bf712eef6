#include "monte_carlo/points/zone_density.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <numbers>

#include "algebra/quasi_random.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

/// The share that is spread evenly, for whatever the integrands do not foresee.
constexpr double even_share = 0.12;
constexpr int balancing_rounds = 6;

}  // namespace

ZoneDensity::ZoneDensity(const Zone& zone, const Values& integrands, const Eigen::ArrayXd& emphasis,
                         const Resolution& resolution)
    : zone_(zone) {
  const double lowest = std::pow(resolution.innermost, 0.25);
  extents_[0] = 0;
  for (int node = 1; node < nodes; ++node)
    extents_[node] = std::pow(lowest + (1 - lowest) * (node - 1) / (nodes - 2), 4);
  for (const Matrix3& corners : zone.wedge_triangles()) {
    volume_ += cones_.emplace_back(Cone{corners}).volume();
    root_inverses_.push_back(inverse_of(corners));
  }
  constexpr std::size_t most_cones = 2000;
  for (std::size_t count = 0; count < cones_.size();) {
    count = cones_.size();
    leaves_.clear();
    for (int root = 0; root < std::ssize(root_inverses_); ++root) list_leaves(root);
    set_densities(integrands, emphasis);
    for (const int leaf : leaves_)
      if (cones_[leaf].chance() > resolution.largest_chance && count < most_cones) halve(leaf);
  }
  for (const int leaf : leaves_) {
    chances_.push_back((chances_.empty() ? 0 : chances_.back()) + cones_[leaf].chance());
    cones_[leaf].values = {};
  }
}

void ZoneDensity::halve(int cone) {
  const Matrix3 corners = cones_[cone].corners;
  const auto side = [&](int apex) { return (corners.col((apex + 1) % 3) - corners.col((apex + 2) % 3)).norm(); };
  int apex = 0;
  for (const int other : {1, 2})
    if (side(other) > (1 + 1e-6) * side(apex)) apex = other;
  const int first = apex == 0 ? 1 : 0, second = 3 - apex - first;
  const Vector3 middle = (corners.col(first) + corners.col(second)) / 2, normal = middle.cross(corners.col(apex));
  cones_[cone].divider = normal.dot(corners.col(second)) * normal.normalized();
  cones_[cone].first_half = static_cast<int>(cones_.size());
  cones_[cone].values = {};
  // The first half ends at the apex and the second starts there, so that the list of leaves is a connected path.
  cones_.emplace_back().corners << corners.col(first), middle, corners.col(apex);
  cones_.emplace_back().corners << corners.col(apex), middle, corners.col(second);
}

void ZoneDensity::list_leaves(int cone) {
  const int half = cones_[cone].first_half;
  if (half < 0) return leaves_.push_back(cone);
  list_leaves(half);
  list_leaves(half + 1);
}

// A weighted sum of the integrals' relative variances is least for the root of that sum of the integrands' squares. But
// it is the worst integral that ends a run. So the weights are moved, a few times over, to those that come out worst.
void ZoneDensity::set_densities(const Values& integrands, const Eigen::ArrayXd& emphasis) {
  parallel_for(std::ssize(leaves_), [&](long n) {
    Cone& cone = cones_[leaves_[n]];
    if (cone.values.size() > 0) return;
    const Profile at = extents_.max(innermost());
    std::vector<Vector3> wavevectors;
    for (const double extent : at) wavevectors.emplace_back(extent * cone.corners * Vector3(0.31, 0.33, 0.36));
    cone.values = integrands(wavevectors);
    for (int node = 0; node < nodes; ++node) cone.values.col(node) *= at[node] * at[node] * cone.volume();
  });
  Profile widths;
  for (int node = 0; node < nodes; ++node)
    widths[node] = (extents_[std::min(node + 1, nodes - 1)] - extents_[std::max(node - 1, 0)]) / 2;
  Eigen::ArrayXd integrals = Eigen::ArrayXd::Constant(cones_[leaves_[0]].values.rows(), 1e-300);
  for (const int leaf : leaves_)
    for (int node = 0; node < nodes; ++node) integrals += widths[node] * cones_[leaf].values.col(node).array();

  Eigen::ArrayXd weights = Eigen::ArrayXd::Ones(integrals.size());
  double total = 0;
  for (int round = 0; round < balancing_rounds; ++round) {
    total = 0;
    Eigen::ArrayXd variances = Eigen::ArrayXd::Zero(integrals.size());
    for (const int leaf : leaves_) {
      Cone& cone = cones_[leaf];
      for (int node = 0; node < nodes; ++node) {
        const auto squares = (emphasis * cone.values.col(node).array() / integrals).square();
        cone.density[node] = std::sqrt((weights * squares).sum());
        variances += widths[node] / (cone.density[node] + 1e-300) * squares;
      }
      total += (widths * cone.density).sum();
    }
    weights *= variances / variances.maxCoeff();
  }
  const Profile even = extents_.square() / (widths * extents_.square()).sum();
  for (const int leaf : leaves_) {
    Cone& cone = cones_[leaf];
    cone.density = (1 - even_share) / total * cone.density + even_share * cone.volume() / volume_ * even;
    cone.below[0] = 0;
    for (int node = 1; node < nodes; ++node)
      cone.below[node] = cone.below[node - 1] +
                         (extents_[node] - extents_[node - 1]) * (cone.density[node] + cone.density[node - 1]) / 2;
  }
}

Vector3 ZoneDensity::draw(const Vector3& lots) const {
  const long leaf = std::upper_bound(chances_.begin(), chances_.end() - 1, lots[1]) - chances_.begin();
  const Cone& cone = cones_[leaves_[leaf]];
  const double inward = std::sqrt(std::clamp((chances_[leaf] - lots[1]) / cone.chance(), 0.0, 1.0));

  const double wanted = lots[0] * cone.chance();
  const long node = std::upper_bound(cone.below.begin() + 1, cone.below.end() - 1, wanted) - cone.below.begin() - 1;
  const double rest = wanted - cone.below[node], start = cone.density[node];
  const double slope = (cone.density[node + 1] - start) / (extents_[node + 1] - extents_[node]);
  const double extent =
      extents_[node] + 2 * rest / (start + std::sqrt(std::max(0.0, start * start + 2 * slope * rest)));
  return extent * cone.corners * Vector3(inward * lots[2], inward * (1 - lots[2]), 1 - inward);
}

Vector3 ZoneDensity::draw_anywhere(Vector3 lots) const {
  double rotation = 0;
  lots[1] = std::modf(lots[1] * static_cast<double>(zone_.rotations().size()), &rotation);
  return zone_.rotations()[static_cast<std::size_t>(rotation)] * draw(lots);
}

Vector3 ZoneDensity::point(std::uint64_t key, long index) const {
  const Vector3 q = draw(sobol_point(key, static_cast<std::uint32_t>(index)));
  const double extent = zone_.extent(q);
  return (extent < innermost() ? innermost() / (std::numbers::sqrt3 * extent) : 1) * q;
}

double ZoneDensity::operator()(const Vector3& q) const {
  int index = 0;
  Vector3 parts = Vector3::Constant(-1);
  for (int root = 0; root < std::ssize(root_inverses_) && parts.minCoeff() < 0; ++root)
    if (const Vector3 own = root_inverses_[root] * q; root == 0 || own.minCoeff() > parts.minCoeff()) {
      parts = own;
      index = root;
    }
  while (cones_[index].first_half >= 0)
    index = cones_[index].first_half + static_cast<int>(cones_[index].divider.dot(q) > 0);
  const Cone& cone = cones_[index];
  const double extent = std::min(parts.sum(), 1.0);
  const long node = std::upper_bound(extents_.begin() + 1, extents_.end() - 1, extent) - extents_.begin() - 1;
  const double along = (extent - extents_[node]) / (extents_[node + 1] - extents_[node]);
  return std::lerp(cone.density[node], cone.density[node + 1], along) * volume_ / (3 * extent * extent * cone.volume());
}

}  // namespace viscoheat
