#include "transport/from_relaxons.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "transport/slow_relaxon.hpp"

namespace viscoheat {
namespace {

/// κ = Σ a² vⁱvʲ τ and μ = Σ b² ⟨qⁱqᵏ⟩ vʲvˡ τ, for modes that fly for `time(mode)` each on their own.
template <typename Time>
std::pair<Matrix3, Tensor4> free_flight(const Phonons& phonons, double temperature, const Time& time) {
  const auto flight = [&](const ThermalMode& mode) -> Matrix3 { return time(mode) * mode.velocity_square(); };
  return {tensor_sum(phonons, temperature,
                     [&](const ThermalMode& mode) -> Matrix3 { return mode.a * mode.a * flight(mode); }),
          tensor_sum(phonons, temperature, [&](const ThermalMode& mode) {
            return interleaved_product(mode.b * mode.b * mode.point.wavevector_square(), flight(mode));
          })};
}

/// Wigner's κ_C. Its terms are symmetric in s and s′, so ω s² + ω′s′² may be written 2 ω s².
Matrix3 coherences_conductivity(const Phonons& phonons, double temperature, const Eigen::MatrixXd& linewidths) {
  if (phonons.points.front().velocity_operator[0].size() == 0) return Matrix3::Constant(std::nan(""));
  return tensor_sum(phonons, temperature, [&](const ThermalMode& mode) {
    const auto& v = mode.point.velocity_operator;
    const double omega = mode.point.frequency[mode.band];
    Matrix3 sum = Matrix3::Zero();
    for (int other = mode.point.first_band; other < mode.point.bands(); ++other) {
      const double gap = omega - mode.point.frequency[other];
      if (std::abs(gap) < multiplet_width) continue;
      const double width = linewidths(mode.band, mode.star) + linewidths(other, mode.star);
      const double weight = (2 - gap / omega) * width / (4 * gap * gap + width * width);
      for (int n = 0; n < 9; ++n)
        sum(n) += weight * (v.at(n % 3)(mode.band, other) * std::conj(v.at(n / 3)(mode.band, other))).real();
    }
    return Matrix3(mode.a * mode.a * sum);
  });
}

/// μⁱʲᵏˡ = (ηⁱʲᵏˡ + ηⁱˡᵏʲ) / 2
Tensor4 symmetric_in_derivatives(const Tensor4& eta) {
  Tensor4 mu;
  for (int i = 0; i < 3; ++i)
    for (int k = 0; k < 3; ++k) {
      const Matrix3 block = eta.pairs.block<3, 3>(3 * i, 3 * k);
      mu.pairs.block<3, 3>(3 * i, 3 * k) = (block + block.transpose()) / 2;
    }
  return mu;
}

Material material_from(const Phonons& phonons, const Spectrum& spectrum) {
  const double temperature = spectrum.temperature;
  const Eigen::MatrixXd linewidths = spectrum.linewidths.total();
  const auto sum = [&](const auto& term) { return tensor_sum(phonons, temperature, term); };
  const Vector3 per_root = inverse_root_diagonal(spectrum.specific_momentum, std::nan(""));
  const Matrix3 per_momentum = per_root * per_root.transpose();

  Material material;
  material.temperature = temperature;
  material.specific_heat = spectrum.specific_heat;
  material.specific_momentum = spectrum.specific_momentum;
  material.coupling_velocity = per_root.asDiagonal() * sum([&](const ThermalMode& mode) -> Matrix3 {
                                 return mode.a * mode.b / std::sqrt(spectrum.specific_heat) * mode.point.wavevector *
                                        mode.velocity().transpose();
                               });
  material.conductivity = conductivity(spectrum);
  material.conductivity_coherences = coherences_conductivity(phonons, temperature, linewidths);
  material.viscosity_asymmetric = asymmetric_viscosity(spectrum);
  material.viscosity = symmetric_in_derivatives(material.viscosity_asymmetric);
  for (int n = 0; n < 9; ++n)
    material.momentum_dissipation(n) = std::isnan(per_momentum(n)) ? not_given : spectrum.momentum_dissipation(n);
  material.momentum_dissipation_boundary = per_momentum.cwiseProduct(sum([](const ThermalMode& mode) -> Matrix3 {
    return mode.b * mode.b * mode.speed() * mode.point.wavevector_square();
  }));
  std::tie(material.conductivity_sma, material.viscosity_sma) =
      free_flight(phonons, temperature, [&](const ThermalMode& mode) {
        if (linewidths(mode.band, mode.star) == 0)
          fail("band {} at point {} has no linewidth, so it never relaxes", mode.band, mode.star);
        return 1 / linewidths(mode.band, mode.star);
      });
  std::tie(material.conductivity_ballistic, material.viscosity_ballistic) =
      free_flight(phonons, temperature, [](const ThermalMode& mode) {
        const double speed = mode.speed();
        return speed > 0 ? 1 / speed : 0;
      });
  return material;
}

}  // namespace

std::vector<Material> materials_from(const Relaxons& relaxons) {
  std::vector<Material> materials;
  materials.reserve(relaxons.spectra.size());
  for (const Spectrum& spectrum : relaxons.spectra) materials.push_back(material_from(relaxons.phonons, spectrum));
  return materials;
}

Coefficients coefficients_from(const Relaxons& relaxons, Reporter& reporter) {
  Coefficients coefficients{.materials = materials_from(relaxons), .run = static_cast<const Provenance&>(relaxons)};
  warn_of_slow_relaxon(relaxons, coefficients.materials, reporter);
  for (const Spectrum& spectrum : relaxons.spectra) {
    if (!spectrum.sampling_error) continue;
    Material& error = coefficients.errors.emplace_back(Material{spectrum.temperature});
    error.conductivity = spectrum.sampling_error->conductivity;
    error.viscosity_asymmetric = spectrum.sampling_error->viscosity;
    error.viscosity = symmetric_in_derivatives(error.viscosity_asymmetric);
    error.momentum_dissipation = spectrum.sampling_error->momentum_dissipation;
  }
  sort_and_check(coefficients.materials);
  sort_by_temperature(coefficients.errors);
  return coefficients;
}

}  // namespace viscoheat
