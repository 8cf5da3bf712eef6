#include "transport/from_relaxons.hpp"

#include <algorithm>

#include "algebra/quasi_random.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"
#include "transport/path_groups.hpp"
#include "transport/slow_relaxon.hpp"
#include "transport/wall_impacts.hpp"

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

/// Wigner's κ_C, with `factor(frequency, gap, width)` on each term. The terms are symmetric in s and s′, so
/// ω s² + ω′s′² may be written 2 ω s².
template <typename Factor>
Matrix3 coherences(const Phonons& phonons, double temperature, const Eigen::MatrixXd& linewidths,
                   const Factor& factor) {
  if (phonons.points.front().velocity_operator[0].size() == 0) return Matrix3::Constant(std::nan(""));
  return tensor_sum(phonons, temperature, [&](const ThermalMode& mode) {
    const auto& v = mode.point.velocity_operator;
    const double omega = mode.point.frequency[mode.band];
    Matrix3 sum = Matrix3::Zero();
    for (int other = mode.point.first_band; other < mode.point.bands(); ++other) {
      const double gap = omega - mode.point.frequency[other];
      if (std::abs(gap) < multiplet_width) continue;
      const double width = linewidths(mode.band, mode.star) + linewidths(other, mode.star);
      const double weight =
          factor(omega, std::abs(gap), width) * (2 - gap / omega) * width / (4 * gap * gap + width * width);
      for (int n = 0; n < 9; ++n)
        sum(n) += weight * (v.at(n % 3)(mode.band, other) * std::conj(v.at(n / 3)(mode.band, other))).real();
    }
    return Matrix3(mode.a * mode.a * sum);
  });
}

/// The coefficients of a sample without one of its sets, but for those that need the relaxons.
Material material_without(Phonons own, const Spectrum& spectrum, long set) {
  for (long n = 0; IrreduciblePoint & point : own.points) point.weight *= own.omissions(n++, set);
  return material_from(own, {spectrum.temperature,
                             specific_heat(own, spectrum.temperature),
                             specific_momentum(own, spectrum.temperature),
                             Matrix3::Zero(),
                             Matrix3::Zero(),
                             {},
                             spectrum.linewidths,
                             {},
                             {}});
}

/// The uncertainties, from how the coefficients move when each set of a sample is left out in turn.
Material jackknife_errors(const Phonons& phonons, const Spectrum& spectrum) {
  std::vector<Material> sets(phonons.omissions.cols());
  parallel_for(std::ssize(sets), [&](long set) { sets[set] = material_without(phonons, spectrum, set); });
  Material spread{spectrum.temperature};
  for (const Coefficient& coefficient : all_coefficients())
    for (int n = 0; n < coefficient.components(); ++n) {
      Eigen::ArrayXd values(sets.size());
      for (long set = 0; set < values.size(); ++set) values[set] = coefficient.at(sets[set], n);
      coefficient.at(spread, n) = jackknife_error(values);
    }
  return spread;
}

/// Adds the errors that all sets share, and that the jackknife therefore cannot see.
void add_biases(const Phonons& phonons, const Spectrum& spectrum, const Accuracy& accuracy, const Material& material,
                Material& error) {
  const auto add = [](auto& spread, const auto& bias) { spread = (spread.cwiseAbs2() + bias.cwiseAbs2()).cwiseSqrt(); };
  // A mode's partners may miss a kind of process, which in-scattering would mostly have undone. Their number follows
  // the goal, and in graphite, the worst case tried, so does this bias.
  const auto aims = (0.6 * accuracy.aims()).eval();
  add(error.conductivity_sma, aims.topLeftCorner<3, 3>().cwiseProduct(material.conductivity_sma));
  add(error.viscosity_sma.pairs, aims.block<9, 9>(3, 3).cwiseProduct(material.viscosity_sma.pairs));
  // Where two bands cross, each factor of e in their gap adds as much, down to their widths. The points see about two
  // such factors below a gap of 3%.
  add(error.conductivity_coherences,
      coherences(phonons, spectrum.temperature, spectrum.linewidths.total(),
                 [](double frequency, double gap, double width) {
                   return gap < 0.03 * frequency ? std::log(std::max(1.0, 2 * gap / width)) / 2 : 0;
                 }));
  // A sample, unlike a mesh, has no point just where two bands meet, and its small coherences do not jump by more than
  // half of themselves.
  add(error.conductivity_coherences,
      Matrix3((material.conductivity_coherences / 2).cwiseAbs().cwiseMin(jump_of_coherences(material))));
}

Material errors_of(const Relaxons& relaxons, const Spectrum& spectrum, const SamplingError& known,
                   const Material& material) {
  const Phonons& phonons = relaxons.phonons;
  Material error = phonons.is_sample() ? jackknife_errors(phonons, spectrum) : Material{spectrum.temperature};
  error.conductivity = known.conductivity;
  error.viscosity_asymmetric = known.viscosity;
  error.viscosity = symmetric_in_derivatives(error.viscosity_asymmetric);
  error.momentum_dissipation = known.momentum_dissipation;
  if (relaxons.accuracy) add_biases(phonons, spectrum, *relaxons.accuracy, material, error);
  return error;
}

}  // namespace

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
  material.conductivity_coherences =
      coherences(phonons, temperature, linewidths, [](double, double, double) { return 1; });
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

Material material_in_full(const Phonons& phonons, const Spectrum& spectrum) {
  Material material = material_from(phonons, spectrum);
  for_each_mode(phonons, spectrum.temperature,
                [&](const ThermalMode& mode) { material.top_speed = std::fmax(material.top_speed, mode.speed()); });
  material.wall_impacts = wall_impacts_of(phonons, spectrum.temperature);
  material.path_groups = path_groups_of(phonons, spectrum);
  return material;
}

std::vector<Material> materials_from(const Relaxons& relaxons) {
  std::vector<Material> materials;
  materials.reserve(relaxons.spectra.size());
  for (const Spectrum& spectrum : relaxons.spectra) materials.push_back(material_from(relaxons.phonons, spectrum));
  return materials;
}

Coefficients coefficients_from(const Relaxons& relaxons, Reporter& reporter) {
  Coefficients coefficients{.materials = {}, .run = static_cast<const Provenance&>(relaxons)};
  for (const Spectrum& spectrum : relaxons.spectra)
    coefficients.materials.push_back(material_in_full(relaxons.phonons, spectrum));
  warn_of_slow_relaxon(relaxons, coefficients.materials, reporter);
  for (std::size_t row = 0; const Spectrum& spectrum : relaxons.spectra)
    if (const Material& material = coefficients.materials[row++]; spectrum.sampling_error)
      coefficients.errors.push_back(errors_of(relaxons, spectrum, *spectrum.sampling_error, material));
  sort_and_check(coefficients.materials);
  sort_by_temperature(coefficients.errors);
  return coefficients;
}

}  // namespace viscoheat
