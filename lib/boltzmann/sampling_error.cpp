#include "boltzmann/sampling_error.hpp"

#include "algebra/axes.hpp"

namespace viscoheat {

double sampling_error(const Relaxons& relaxons, std::size_t row, const Matrix3& axes, int along,
                      std::optional<double> grain_size, const WallRate& of_walls) {
  const Phonons& phonons = relaxons.phonons;
  const Spectrum& spectrum = relaxons.spectra.at(row);
  if (!spectrum.sampling_error && !phonons.is_sample()) return 0;
  const Eigen::MatrixXd linewidths = spectrum.linewidths.total();
  std::vector<Matrix3> turns = proper_rotations(phonons.rotations);
  for (Matrix3& turn : turns) turn = axes * turn;

  Eigen::VectorXd carried = Eigen::VectorXd::Zero(std::ssize(phonons.points));
  double limited_by_rates = 0;
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    const double own = linewidths(mode.band, mode.star),
                 of_grains = mode.velocity().norm() / grain_size.value_or(INFINITY);
    for (const Matrix3& turn : turns) {
      const Vector3 velocity = turn * mode.velocity();
      const double rate = own + of_grains + of_walls(velocity),
                   part = mode.point.weight * std::pow(mode.a * velocity[along], 2) / rate;
      carried[mode.star] += part;
      limited_by_rates += part * own / rate;
    }
  });
  if (!(carried.sum() > 0)) return 0;

  const Vector3 direction = axes.row(along), sizes = direction.cwiseAbs();
  // Callaway's model has no error of its own, but may have been made from sampled modes.
  const Matrix3 errors = spectrum.sampling_error ? spectrum.sampling_error->conductivity : Matrix3::Zero();
  const double of_bulk =
      sizes.dot(Vector3(errors * sizes)) / direction.dot(Vector3(conductivity(spectrum) * direction));
  const double of_points = relaxons.accuracy && !phonons.is_sample()
                               ? relaxons.accuracy->goal
                               : phonons.uncertainty_of_sum(carried) / carried.sum();
  // Nine results in ten lie within twice such an uncertainty.
  return 2 * std::hypot(of_points, of_bulk * limited_by_rates / carried.sum());
}

}  // namespace viscoheat
