#include "relaxon/typical_fields.hpp"

#include <algorithm>
#include <numeric>
#include <random>

#include "algebra/products.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

/// The modes of all points, a row for each.
struct UnfoldedModes {
  UnfoldedModes(const Stars& points, const std::vector<std::vector<ThermalMode>>& by_star, const MatrixXd& linewidths) {
    long count = 0;
    for (int point = 0; point < points.size(); ++point) count += std::ssize(by_star[points.star_of(point)]);
    velocities.resize(count, 3);
    heats.resize(count);
    rates.resize(count);
    for (int point = 0, row = 0; point < points.size(); ++point)
      for (const ThermalMode& mode : by_star[points.star_of(point)]) {
        velocities.row(row) = points.group()[points.operation_to(point)].cartesian * mode.velocity();
        heats[row] = mode.point.weight / points.stars()[mode.star].size * mode.a * mode.a;
        rates[row++] = linewidths(mode.band, mode.star);
      }
  }

  MatrixXd velocities;
  Eigen::VectorXd heats, rates;
};

/// What sets each distribution, a column for each.
struct Walls {
  MatrixXd normals, flows, distances;
};

void draw_wall(const UnfoldedModes& modes, long seed, Walls& walls) {
  std::mt19937 engine(seed);
  const auto uniform = [&] { return (static_cast<double>(engine()) + 0.5) / 4294967296.0; };
  // A Cartesian axis often, since only such a direction sees the slow motion across a stack of layers.
  const auto direction = [&]() -> Vector3 {
    if (uniform() < 0.25) return Vector3::Unit(static_cast<int>(3 * uniform()));
    const double z = 2 * uniform() - 1, angle = 2 * pi * uniform(), radius = std::sqrt(1 - z * z);
    return {radius * std::cos(angle), radius * std::sin(angle), z};
  };
  const Vector3 normal = direction();
  walls.normals.col(seed) = normal;
  walls.flows.col(seed) = direction();

  // The distance is near the free path of a mode that is drawn by its ballistic flux.
  const auto speeds = modes.velocities.lazyProduct(normal).cwiseAbs();
  Eigen::VectorXd flux = speeds.cwiseProduct(modes.heats);
  std::partial_sum(flux.begin(), flux.end(), flux.begin());
  const long drawn = std::lower_bound(flux.begin(), flux.end(), uniform() * flux[flux.size() - 1]) - flux.begin();
  walls.distances(seed) = 1e-12 + speeds[drawn] / modes.rates[drawn] * std::pow(10, 2 * uniform() - 1.3);
}

/// Γ^½ f for one band at the `members` of its star: a row for each, and a column for each distribution.
MatrixXd star_values(const Stars& points, const std::vector<int>& members, const ThermalMode& mode, double rate,
                     const Walls& walls) {
  MatrixXd velocities(3, members.size()), wavevectors(3, members.size());
  for (long n = 0; n < velocities.cols(); ++n) {
    velocities.col(n) = points.group()[points.operation_to(members[n])].cartesian * mode.velocity();
    wavevectors.col(n) = points.wavevector(members[n]);
  }
  MatrixXd values(members.size(), walls.distances.size());
  const MatrixXd paths = overlaps(velocities, walls.normals).cwiseMax(0) / rate;
  const MatrixXd drifts = overlaps(wavevectors, walls.flows), currents = overlaps(velocities, walls.flows);
  for (long n = 0; n < values.cols(); ++n) {
    auto column = values.col(n).array();
    column = std::sqrt(rate) * walls.distances(n) / (walls.distances(n) + paths.col(n).array());
    if (n % 3 == 0) column *= mode.a;
    if (n % 3 == 1) column *= mode.b * drifts.col(n).array();
    if (n % 3 == 2) column *= mode.a / rate * currents.col(n).array();
  }
  return values;
}

/// Takes values at the members of a star to its coordinates in a block, with the component that they stand in fastest.
MatrixXd folding(const Block& block, int star, const std::vector<int>& members) {
  const int dimension = block.representation().dimension();
  MatrixXd matrix(dimension * block.width(star), members.size());
  for (long n = 0; n < matrix.cols(); ++n)
    for (long row = 0; row < matrix.rows(); ++row)
      matrix(row, n) = block.basis(members[n])(row % dimension, row / dimension);
  return matrix;
}

}  // namespace

// A distribution gives a block as many fields as that has dimensions: one for each component that it can stand in.
std::vector<MatrixXd> typical_fields(const Stars& points, const Phonons& phonons, const std::vector<Block>& blocks,
                                     double temperature, const MatrixXd& linewidths, int count) {
  std::vector<std::vector<ThermalMode>> by_star(phonons.points.size());
  for_each_mode(phonons, temperature, [&](const ThermalMode& mode) { by_star[mode.star].push_back(mode); });
  std::vector<std::vector<int>> members(by_star.size());
  for (int point = 0; point < points.size(); ++point) members[points.star_of(point)].push_back(point);
  Walls walls{MatrixXd(3, count), MatrixXd(3, count), MatrixXd(1, count)};
  const UnfoldedModes unfolded(points, by_star, linewidths);
  parallel_for(count, [&](long seed) { draw_wall(unfolded, seed, walls); });

  std::vector<MatrixXd> fields;
  fields.reserve(blocks.size());
  for (const Block& block : blocks) fields.emplace_back(block.size(), 1L * count * block.representation().dimension());
  MatrixXd squares = MatrixXd::Zero(count, std::ssize(by_star));
  parallel_for(squares.cols(), [&](long index) {
    const auto star = static_cast<int>(index);
    const double share = phonons.points[star].weight / points.stars()[star].size;
    std::vector<MatrixXd> foldings;
    foldings.reserve(blocks.size());
    for (const Block& block : blocks) foldings.emplace_back(share * folding(block, star, members[star]));
    for (const ThermalMode& mode : by_star[star]) {
      const MatrixXd values = star_values(points, members[star], mode, linewidths(mode.band, star), walls);
      squares.col(star) += share * values.colwise().squaredNorm();
      for (std::size_t n = 0; n < blocks.size(); ++n) {
        const MatrixXd folded = product(foldings[n], values);
        const long dimension = blocks[n].representation().dimension(),
                   first = blocks[n].first_coordinate(star, mode.band);
        for (long column = 0; column < fields[n].cols(); ++column)
          for (long k = 0; k < blocks[n].width(star); ++k)
            fields[n](first + k, column) = folded(k * dimension + column % dimension, column / dimension);
      }
    }
  });
  const Eigen::VectorXd norms = squares.rowwise().sum().cwiseSqrt();
  for (MatrixXd& block : fields)
    for (long column = 0; column < block.cols(); ++column)
      if (const double norm = norms[column * count / block.cols()]; norm > 0) block.col(column) /= norm;
  return fields;
}

}  // namespace viscoheat
