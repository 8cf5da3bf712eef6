#include "boltzmann/mesh_limits.hpp"

#include <fmt/format.h>

#include "algebra/linear_algebra.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Adds to the tilt of each pair that flies along a wall. If those pairs hold the share p of the conduction, and the
/// others' direction cosines spread evenly about a mean m, then the slice reaches to the cosine 2pm.
void add_tilts(const PhononGas& gas, const VectorXd& speeds, const VectorXd& normal, MatrixXd& tilts) {
  const VectorXd across = product(gas.velocity, normal);
  const auto grazes = [&](long n) { return std::abs(across[n]) < 1e-7 * speeds[n]; };
  double grazing = 0, others = 0, cosines = 0;
  for (long n = 0; n < gas.size(); ++n) {
    const double conduction = std::pow(gas.heat[n] * speeds[n], 2) / gas.rates[n];
    (grazes(n) ? grazing : others) += conduction;
    if (speeds[n] > 0) cosines += conduction * std::abs(across[n]) / speeds[n];
  }
  const double share = grazing / (grazing + others), mean_cosine = others > 0 ? cosines / others : 0.5;
  if (!(share > 1e-4)) return;  // too little to be worth a second solution
  for (long n = 0; n < gas.size(); ++n)
    if (grazes(n)) tilts.row(n) += share * mean_cosine * speeds[n] * normal.transpose();
}

/// The same in a free layer, whose slices are wide and unlike. A mode's speed across grows evenly up to that of its
/// neighbour in the next row of the mesh, and its slice reaches half of the way.
void add_tilts_by_neighbours(const PhononGas& gas, const VectorXd& speeds, const VectorXd& normal, MatrixXd& tilts) {
  const VectorXd across = product(gas.velocity, normal);
  const auto grazes = [&](long n) { return std::abs(across[n]) < 1e-7 * speeds[n]; };
  // The drift goes as q, and the heat as ω, with the same factor.
  const MatrixXd wavevectors = scaled_rows(gas.frequencies.cwiseQuotient(gas.heat), gas.drift).transpose();
  for (long n = 0; n < gas.size(); ++n) {
    if (!grazes(n)) continue;
    const auto distance = [&](long other) {
      const double apart = std::min((wavevectors.col(other) - wavevectors.col(n)).norm(),
                                    (wavevectors.col(other) + wavevectors.col(n)).norm());
      return apart / wavevectors.col(n).norm() + std::abs(gas.frequencies[other] / gas.frequencies[n] - 1);
    };
    double nearest = INFINITY, tilt = 0;
    for (long other = 0; other < gas.size(); ++other)
      if (!grazes(other) && distance(other) < nearest)
        std::tie(nearest, tilt) = std::pair(distance(other), std::abs(across[other]) / 4);
    tilts.row(n) += tilt * normal.transpose();
  }
}

/// `firsts` has the first new pair of each old one, and then the number of new pairs.
std::vector<int> tilted_images(const MatrixXd& velocity, const VectorXd& normal, const std::vector<int>& images,
                               const std::vector<int>& firsts) {
  std::vector<int> tilted;
  for (std::size_t old = 0; old < images.size(); ++old)
    for (int n = firsts[old]; n < firsts[old + 1]; ++n) {
      const VectorXd own = velocity.row(n), reflected = own - 2 * own.dot(normal) * normal;
      const auto likeness = [&](int pair) { return std::abs(velocity.row(pair).dot(reflected)); };
      const int first = firsts[images[old]], last = firsts[images[old] + 1] - 1;
      tilted.push_back(likeness(first) >= likeness(last) ? first : last);
    }
  return tilted;
}

}  // namespace

void check_spread(const Spectrum& spectrum, const Vector3& direction, Reporter& reporter) {
  const auto along = [&](const Matrix3& tensor) { return direction.dot(Vector3(tensor * direction)); };
  if (const double share = along(spectrum.zone_boundary_conductivity) / along(conductivity(spectrum)); share > 0.01)
    reporter.warn(fmt::format(
        "at {:g} K, bands that meet on the zone boundary carry {:.0f}% of the heat along ({:.3g}, {:.3g}, {:.3g}), and "
        "the Boltzmann solution leaves that out: use a mesh with odd divisions",
        spectrum.temperature, 100 * share, direction[0], direction[1], direction[2]));
}

std::optional<PhononGas> with_grazing_modes_tilted(const PhononGas& gas, const std::vector<Vector3>& normals,
                                                   double least_path, double share) {
  if (!gas.on_mesh) return std::nullopt;
  const long axes = gas.velocity.cols();
  const VectorXd speeds = column_norms(gas.velocity.transpose());
  MatrixXd tilts = MatrixXd::Zero(gas.size(), axes);
  for (const Vector3& normal : normals)
    (gas.free_layer ? add_tilts_by_neighbours : add_tilts)(gas, speeds, normal.head(axes), tilts);
  if (tilts.isZero(0)) return std::nullopt;
  for (long n = 0; n < gas.size(); ++n)
    if (speeds[n] > 0) tilts.row(n) *= share / (1 + least_path * gas.rates[n] / speeds[n]);

  std::vector<long> origins;
  std::vector<int> firsts = {0};
  for (long n = 0; n < gas.size(); ++n) {
    origins.insert(origins.end(), tilts.row(n).isZero(0) ? 1 : 2, n);
    firsts.push_back(static_cast<int>(origins.size()));
  }
  VectorXd roots = VectorXd::Ones(std::ssize(origins));  // of each new pair's share of the old one
  MatrixXd velocity = chosen_rows(gas.velocity, origins);
  for (long n = 0; n < gas.size(); ++n)
    if (firsts[n + 1] - firsts[n] == 2) {
      roots.segment(firsts[n], 2).setConstant(std::sqrt(0.5));
      velocity.row(firsts[n]) += tilts.row(n);
      velocity.row(firsts[n] + 1) -= tilts.row(n);
    }
  const auto shared = [&](const MatrixRef& rows) { return scaled_rows(roots, chosen_rows(rows, origins)); };
  PhononGas tilted{gas.temperature,
                   shared(gas.heat),
                   chosen_rows(gas.rates, origins),
                   chosen_rows(gas.frequencies, origins),
                   velocity,
                   shared(gas.drift),
                   chosen_rows(gas.ballistic_flux, origins),
                   {shared(gas.even.basis), gas.even.kernel, gas.even.places},
                   {shared(gas.odd.basis), gas.odd.kernel, gas.odd.places},
                   {}};
  for (const auto& [normal, images] : gas.mirrors)
    tilted.mirrors.emplace_back(normal, tilted_images(velocity, normal.head(axes), images, firsts));
  return tilted;
}

GrazingChoice choose_for_grazing(const PhononGas& gas, const std::vector<Vector3>& normals, double least_path) {
  if (!gas.free_layer) return {{}, with_grazing_modes_tilted(gas, normals, least_path)};
  return {with_grazing_modes_tilted(gas, normals, least_path),
          with_grazing_modes_tilted(gas, normals, least_path, 0.5)};
}

void warn_of_grazing(double error, const Provenance& run, Reporter& reporter) {
  if (error > (run.is_free_layer() ? 0.1 : 0.03))
    reporter.warn(fmt::format(
        "some modes of this mesh fly exactly along a wall and never meet it, as no real ones do. That adds up "
        "to {:.0f}% to the estimated error. {}",
        100 * error,
        run.is_free_layer() ? "Use a denser mesh"
                            : "A denser mesh hardly helps: give scatter-diag --accuracy in its place"));
}

}  // namespace viscoheat
