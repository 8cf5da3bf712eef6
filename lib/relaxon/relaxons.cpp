#include "relaxon/relaxons.hpp"

#include <algorithm>

#include "core/strings.hpp"
#include "netcdf/values.hpp"
#include "text/rounding.hpp"

namespace viscoheat {

void set_zone_boundary_parts(const Phonons& phonons, Spectrum& spectrum) {
  const Eigen::MatrixXd rates = spectrum.linewidths.total();
  spectrum.zone_boundary_conductivity =
      tensor_sum(phonons, spectrum.temperature, [&](const ThermalMode& mode) -> Matrix3 {
        return mode.a * mode.a / rates(mode.band, mode.star) * mode.point.velocity_spread(mode.band);
      });
  spectrum.zone_boundary_viscosity = tensor_sum(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    const double weight = mode.b * mode.b / rates(mode.band, mode.star);
    const Matrix3 spread = mode.point.velocity_spread(mode.band);
    return Tensor4{interleaved_product(weight * mode.point.variance, mode.velocity_square() - spread).pairs +
                   interleaved_product(weight * mode.point.wavevector_square(), spread).pairs};
  });
}

Matrix3 conductivity(const Spectrum& spectrum) {
  Matrix3 sum = Matrix3::Zero();
  for (const Relaxon& relaxon : spectrum.relaxons)
    sum += relaxon.lifetime * relaxon.heat_velocity * relaxon.heat_velocity.transpose();
  return spectrum.specific_heat * sum + spectrum.zone_boundary_conductivity;
}

Tensor4 asymmetric_viscosity(const Spectrum& spectrum) {
  const Vector3 root = spectrum.specific_momentum.diagonal().cwiseSqrt();
  Tensor4 sum = spectrum.zone_boundary_viscosity;
  for (const Relaxon& relaxon : spectrum.relaxons) {
    Eigen::Matrix<double, 9, 1> pairs;
    for (int n = 0; n < 9; ++n) pairs[n] = root[n / 3] * relaxon.momentum_velocity(n / 3, n % 3);
    sum.pairs += relaxon.lifetime * pairs * pairs.transpose();
  }
  return sum;
}

std::vector<Spectrum> spectra_at(const Relaxons& relaxons, const std::vector<double>& temperatures) {
  if (temperatures.empty()) return relaxons.spectra;
  std::vector<Spectrum> chosen;
  for (const double temperature : temperatures) {
    const auto found = std::find_if(relaxons.spectra.begin(), relaxons.spectra.end(), [&](const Spectrum& spectrum) {
      return std::abs(spectrum.temperature / temperature - 1) < 1e-7;
    });
    if (found == relaxons.spectra.end())
      fail("there are no relaxons at {:g} K, but at {} K", temperature,
           listed(netcdf::gathered(relaxons.spectra, &Spectrum::temperature), ", ", "{:g}"));
    chosen.push_back(*found);
  }
  return chosen;
}

std::size_t temperature_row(const Relaxons& relaxons, double temperature) {
  std::vector<double> known;
  for (const Spectrum& spectrum : relaxons.spectra) {
    if (std::abs(spectrum.temperature - temperature) <= 1e-9 * temperature) return known.size();
    known.push_back(spectrum.temperature);
  }
  fail(
      "the relaxons have no collision matrix at {0:g} K, only at {1} K, and it cannot be interpolated: run "
      "scatter-diag --boltzmann -T {0:g}",
      temperature, listed(known, ", ", "{:g}"));
}

Table relaxon_table(const Relaxons& relaxons) {
  Table table{{"T_K", "relaxons", "longest_lifetime_s", "kappa_xx_W_per_mK", "kappa_yy_W_per_mK", "kappa_zz_W_per_mK",
               "eta_xxxx_Pa_s", "eta_xyxy_Pa_s"},
              {}};
  for (const Spectrum& spectrum : relaxons.spectra) {
    const Matrix3 kappa = conductivity(spectrum);
    const Tensor4 eta = asymmetric_viscosity(spectrum);
    table.rows.push_back({spectrum.temperature, static_cast<double>(spectrum.relaxons.size()),
                          spectrum.relaxons.front().lifetime, kappa(0, 0), kappa(1, 1), kappa(2, 2), eta(0, 0, 0, 0),
                          eta(0, 1, 0, 1)});
  }
  return table;
}

std::string relaxon_summary(const Relaxons& relaxons) {
  return to_aligned_text(rounded(relaxon_table(relaxons), one_mesh_digits, 2)) +
         (relaxons.accuracy
              ? fmt::format(
                    "{} known to {:g}% or better: visc-coeffs gives each uncertainty.\n",
                    relaxons.accuracy->wanted.all() ? "These are" : "Only the components that were asked for are",
                    100 * relaxons.accuracy->goal)
              : std::string(one_mesh_caveat));
}

}  // namespace viscoheat
