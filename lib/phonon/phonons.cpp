#include "phonon/phonons.hpp"

#include <algorithm>

#include "algebra/products.hpp"
#include "algebra/quasi_random.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

/// The projector onto vectors that the stabiliser of a star leaves in place.
Matrix3 invariant_part(const Mesh& mesh, const Star& star) {
  Matrix3 sum = Matrix3::Zero();
  for (const int g : star.stabiliser) sum += mesh.group()[g].cartesian;
  return sum / static_cast<double>(star.stabiliser.size());
}

Vector3 first_shortest_image(const Mesh& mesh, int point) {
  return mesh.steps() * mesh.shortest_images(point).front().cast<double>();
}

}  // namespace

double Phonons::total_weight() const {
  double size = 0;
  for (const IrreduciblePoint& point : points) size += point.weight;
  return size;
}

double Phonons::uncertainty_of_sum(const Eigen::VectorXd& parts) const {
  return is_sample() ? jackknife_error(overlaps(omissions, parts)) : 0;
}

double Phonons::highest_frequency() const {
  double highest = 0;
  for (const IrreduciblePoint& point : points) highest = std::max(highest, point.frequency.maxCoeff());
  return highest;
}

Matrix3 Phonons::symmetrised(const Matrix3& tensor) const {
  Matrix3 sum = Matrix3::Zero();
  for (const Matrix3& rotation : rotations) sum += rotated(tensor, rotation);
  return sum / static_cast<double>(rotations.size());
}

Tensor4 Phonons::symmetrised(const Tensor4& tensor) const {
  Tensor4 sum;
  for (const Matrix3& rotation : rotations) sum.pairs += rotated(tensor, rotation).pairs;
  return {sum.pairs / static_cast<double>(rotations.size())};
}

Phonons phonons_on(const Mesh& mesh, const Crystal& crystal) {
  Phonons phonons{crystal.volume(), rotations_of(mesh.group()), std::vector<IrreduciblePoint>(mesh.stars().size())};
  std::vector<Vector3> wavevectors;
  for (const Star& star : mesh.stars()) wavevectors.push_back(first_shortest_image(mesh, star.point));
  parallel_for(static_cast<long>(mesh.stars().size()), [&](long index) {
    const Star& star = mesh.stars()[index];
    Modes modes = modes_at(crystal, wavevectors[index]);
    modes.velocity = product(invariant_part(mesh, star), modes.velocity);
    phonons.points[index] = {std::move(modes), static_cast<double>(star.size), mesh.wavevector(star.point),
                             mesh.variance(star.point)};
  });
  check_stability(phonons, wavevectors, crystal.structure, multiplet_width);
  return phonons;
}

// Small imaginary modes in the acoustic branches near Γ come from rounding or a broken sum rule, and have another
// remedy than a real instability.
void check_stability(const Phonons& phonons, const std::vector<Vector3>& wavevectors, const Structure& structure,
                     double least_frequency) {
  constexpr double rounding_frequency = 0.01, rounding_reach = 0.4;  // of the highest frequency, of the zone's radius
  const double zone_radius = std::cbrt(6 * pi * pi / structure.volume());
  std::pair<bool, double> worst = {false, -least_frequency};  // a real instability, and the depth
  int worst_point = -1;
  for (std::size_t star = 0; star < phonons.points.size(); ++star) {
    const IrreduciblePoint& modes = phonons.points[star];
    if (modes.first_band == modes.bands() || modes.frequency[modes.first_band] >= least_frequency) continue;
    const double depth = -modes.frequency[modes.first_band];
    const bool near_gamma =
        modes.first_band == 0 && modes.wavevector_square().trace() < std::pow(rounding_reach * zone_radius, 2);
    const std::pair fault = {!near_gamma || depth > rounding_frequency * phonons.highest_frequency(), depth};
    if (fault < worst) continue;
    worst = fault;
    worst_point = static_cast<int>(star);
  }
  if (worst_point < 0) return;
  Vector3 q = structure.lattice.transpose() * wavevectors[worst_point] / (2 * pi);
  for (double& coordinate : q) coordinate = std::abs(coordinate) < 1e-12 ? 0 : coordinate;
  const std::string mode = fmt::format("imaginary mode of {:.4f}i THz at q = ({:.4g}, {:.4g}, {:.4g})",
                                       std::max(worst.second, 0.0) / terahertz, q[0], q[1], q[2]);
  if (worst.first)
    fail("{}: the crystal is unstable. Relax the structure, or converge the harmonic force constants", mode);
  fail(
      "{}: this is small and near Γ, so it is likely a rounding error in the force constants. Import them with "
      "--asr rotational (for a layer's flexural branch) or --asr simple, compute them on a larger supercell, or use a "
      "coarser mesh",
      mode);
}

void check_temperature(double highest_frequency, double temperature) {
  constexpr double max_exponent = 600;  // exp(−ħω/k_BT) must stay clear of underflow
  const double lowest = hbar * highest_frequency / (boltzmann * max_exponent);
  if (temperature < lowest)
    fail("{:g} K is too cold for this crystal: its highest mode cannot be described below {:.2g} K", temperature,
         lowest);
}

Eigen::MatrixXd fluctuations(const Phonons& phonons, double temperature) {
  Eigen::MatrixXd values = Eigen::MatrixXd::Zero(phonons.bands(), static_cast<long>(phonons.points.size()));
  for_each_mode(phonons, temperature, [&](const ThermalMode& mode) {
    values(mode.band, mode.star) = fluctuation(mode.point.frequency[mode.band], temperature);
  });
  return values;
}

double specific_heat(const Phonons& phonons, double temperature) {
  double sum = 0;
  for_each_mode(phonons, temperature, [&](const ThermalMode& mode) { sum += mode.point.weight * mode.a * mode.a; });
  return sum;
}

Matrix3 specific_momentum(const Phonons& phonons, double temperature) {
  return tensor_sum(phonons, temperature, [](const ThermalMode& mode) -> Matrix3 {
    return mode.b * mode.b * mode.point.wavevector_square();
  });
}

Vector3 inverse_root_diagonal(const Matrix3& specific_momentum, double otherwise) {
  Vector3 diagonal = specific_momentum.diagonal();
  for (double& value : diagonal) value = value > 1e-14 * specific_momentum.trace() ? 1 / std::sqrt(value) : otherwise;
  return diagonal;
}

Matrix3 IrreduciblePoint::wavevector_square() const { return wavevector * wavevector.transpose() + variance; }

Matrix3 IrreduciblePoint::velocity_spread(int band) const {
  Matrix3 spread = Matrix3::Zero();
  const bool tied = variance.trace() > 1e-12 * wavevector.squaredNorm();
  if (!tied || velocity_operator[0].size() == 0 || multiplet_size(band) == 1) return spread;
  const int start = multiplet_start(band), size = multiplet_size(band);
  for (int s = start; s < start + size; ++s)
    for (int t = start; t < start + size; ++t) {
      const auto offset = [&](int axis) { return velocity_operator.at(axis)(s, t) - (s == t ? velocity(axis, s) : 0); };
      for (int n = 0; n < 9; ++n) spread(n) += (offset(n % 3) * std::conj(offset(n / 3))).real() / size;
    }
  return spread;
}

Matrix3 ThermalMode::velocity_square() const {
  return velocity() * velocity().transpose() + point.velocity_spread(band);
}

double ThermalMode::speed() const { return std::sqrt(velocity_square().trace()); }

}  // namespace viscoheat
