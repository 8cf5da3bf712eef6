#include "transport/path_groups.hpp"

#include <algorithm>

#include "transport/medium.hpp"

namespace viscoheat {
namespace {

constexpr int group_count = 21, groups_per_decade = 2;
constexpr double shortest_path = 1e-10;  // m
/// The first row of each member of a group.
enum GroupRow {
  flux_row,
  lifetime_row,
  single_mode_row,
  inscattering_row = 11,
  collective_row = 20,
  focusing_row = 29,
  group_rows = 110
};

std::vector<PathGroup> stored_groups(const Eigen::MatrixXd& table) {
  std::vector<PathGroup> groups;
  for (long n = 0; n < table.cols(); ++n)
    if (const PathGroup group{table(flux_row, n),
                              table(lifetime_row, n),
                              Matrix3::Map(&table(single_mode_row, n)),
                              Matrix3::Map(&table(inscattering_row, n)),
                              Matrix3::Map(&table(collective_row, n)),
                              {Tensor4::Pairs::Map(&table(focusing_row, n))}};
        group.flux > 0 && group.single_mode.trace() > 0)
      groups.push_back(group);
  return groups;
}

/// The single-mode κ is log-normal in the free path, and every mode is scattered into alike.
std::vector<PathGroup> guessed_groups(const Material& material) {
  const Matrix3 kappa = given_or_zero(material.conductivity);
  const double dimensions = kappa.trace() / kappa.diagonal().maxCoeff(),
               speed = std::sqrt(dimensions) * std::abs(material.coupling_velocity(0, 0)),
               ballistic = given_or_zero(material.conductivity_ballistic).trace(),
               flux = ballistic > 0 ? ballistic : material.specific_heat * speed;
  // What the drift carries is the part that a single relaxation time misses, but for the drift's own free flight.
  const Medium medium = medium_of(material, std::nullopt);
  const double drifting = medium.coupling(0, 0) * medium.coupling(0, 0) / (medium.temperature * medium.friction(0, 0)),
               viscous_path = material.viscosity(0, 1, 0, 1) / material.viscosity_ballistic(0, 1, 0, 1),
               single = std::isfinite(viscous_path) ? flux * viscous_path / kappa.trace() : 1,
               share = std::clamp(std::max(single, 1 - drifting / kappa(0, 0)), 1e-6, 1.0), gain = 1 / share - 1;
  // That of ln |v|τ. The drift's κ is a harmonic mean of the lifetimes, and the whole an arithmetic one.
  const double spread = std::sqrt(std::clamp(std::log(kappa(0, 0) / drifting), 0.1, 6.0));
  const double median = share * kappa.trace() / flux * std::exp(spread * spread / 2);
  std::vector<PathGroup> groups;
  for (int n = -6; n <= 4; ++n) {
    const double deviations = 0.75 * n, path = median * std::exp(spread * deviations);
    const Matrix3 own = 0.3 * std::exp(-deviations * deviations / 2) * share * kappa;
    groups.push_back({own.trace() / path, path / speed, own, gain * own, gain * gain * own});
  }
  return groups;
}

}  // namespace

// Nine times the mean of Legendre's P₄.
double PathGroup::crowding(const Vector3& direction) const {
  if (focusing.pairs.isZero(0)) return 1;
  const Matrix3 twice = focusing.along(direction);
  return std::max(0.0, 1 + 9 * (35 * direction.dot(twice * direction) - 30 * twice.trace() + 3) / 8);
}

PathGroup PathGroup::turned(const Matrix3& rotation) const {
  return {flux,
          lifetime,
          rotated(single_mode, rotation),
          rotated(inscattering, rotation),
          rotated(collective, rotation),
          rotated(focusing, rotation)};
}

const std::vector<double>& tabulated_paths() {
  static const std::vector<double> paths = [] {
    std::vector<double> all(group_count);
    for (int n = 0; n < group_count; ++n) all[n] = shortest_path * std::pow(10, 1.0 * n / groups_per_decade);
    return all;
  }();
  return paths;
}

Eigen::MatrixXd path_groups_of(const Phonons& phonons, const Spectrum& spectrum) {
  if (spectrum.responses.size() == 0) return {};
  const Eigen::MatrixXd rates = spectrum.linewidths.total();
  Eigen::MatrixXd table = Eigen::MatrixXd::Zero(group_rows, group_count);
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    const long index = mode.star * rates.rows() + mode.band;
    const double lifetime = 1 / rates(index), heat = mode.point.weight * mode.a * mode.a,
                 place = groups_per_decade * std::log10(mode.speed() * lifetime / shortest_path);
    const Vector3 v = mode.velocity(), further = Vector3::Map(&spectrum.responses(0, index)) - lifetime * v;
    double* group = &table(0, std::lround(std::clamp(place, 0.0, group_count - 1.0)));
    group[flux_row] += heat * mode.speed();
    group[lifetime_row] += heat * std::pow(mode.speed() * lifetime, 2);
    Matrix3::Map(group + single_mode_row) += heat * lifetime * mode.velocity_square();
    Matrix3::Map(group + inscattering_row) += heat / 2 * (v * further.transpose() + further * v.transpose());
    Matrix3::Map(group + collective_row) += heat / lifetime * further * further.transpose();
    const Matrix3 square = v.normalized() * v.normalized().transpose();
    Tensor4::Pairs::Map(group + focusing_row) +=
        heat * lifetime * std::pow(mode.speed(), 2) * interleaved_product(square, square).pairs;
  });
  for (long n = 0; n < table.cols(); ++n) {
    for (const int row : {single_mode_row, inscattering_row, collective_row})
      Matrix3::Map(&table(row, n)) = phonons.symmetrised(Matrix3(Matrix3::Map(&table(row, n))));
    const double weight = Matrix3::Map(&table(single_mode_row, n)).trace();
    if (weight == 0) continue;
    table(lifetime_row, n) /= weight;
    auto focusing = Tensor4::Pairs::Map(&table(focusing_row, n));
    focusing = phonons.symmetrised(Tensor4{focusing}).pairs / weight;
  }
  return table;
}

// The groups' sum is κ only at the temperatures and on the mesh that they were made for.
std::vector<PathGroup> path_groups(const Material& material) {
  std::vector<PathGroup> groups = stored_groups(material.path_groups);
  if (groups.empty()) groups = guessed_groups(material);
  Vector3 sum = Vector3::Zero(), roots = Vector3::Zero();
  for (const PathGroup& group : groups) sum += (group.single_mode + group.inscattering).diagonal();
  for (int axis = 0; axis < 3; ++axis)
    if (const double ratio = material.conductivity(axis, axis) / sum[axis]; std::isfinite(ratio) && ratio > 0)
      roots[axis] = std::sqrt(ratio);
  const Matrix3 factors = roots * roots.transpose();
  for (PathGroup& group : groups)
    for (Matrix3* tensor : {&group.single_mode, &group.inscattering, &group.collective})
      *tensor = tensor->cwiseProduct(factors);
  return groups;
}

double ballistic_conductance(const std::vector<PathGroup>& groups, const Vector3& normal) {
  double sum = 0;
  for (const PathGroup& group : groups)
    sum += group.flux / 4 * std::sqrt(3 * normal.dot(group.single_mode * normal) / group.single_mode.trace());
  return sum;
}

}  // namespace viscoheat
