#include "relaxon/consistency.hpp"

#include <algorithm>

#include "algebra/linear_algebra.hpp"
#include "relaxon/compact_sums.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

/// A mesh point's star has as many points as the group has cosets, so its size divides the group's order.
Disagreement disagreement_of_weights(const Relaxons& relaxons) {
  const Phonons& phonons = relaxons.phonons;
  if (relaxons.mesh.isZero() || phonons.is_sample()) return {};
  const double per_weight = relaxons.mesh.cast<double>().prod() / phonons.total_weight();
  for (const IrreduciblePoint& point : phonons.points) {
    const double size = point.weight * per_weight, cosets = static_cast<double>(phonons.rotations.size()) / size;
    if (std::abs(cosets / std::round(cosets) - 1) < 1e-4) continue;
    return fmt::format(
        "a point's 'weight' makes it {:.4g} points of the 'mesh', which a group of {} in 'rotation' cannot", size,
        phonons.rotations.size());
  }
  return {};
}

Disagreement disagreement_of_sets(const Phonons& phonons) {
  long drawn = 0;
  for (long point = 0; point < phonons.omissions.rows(); ++point)
    if (phonons.omissions.row(point).minCoeff() < 1e-4) ++drawn;
  if (drawn == 0 || drawn == phonons.omissions.rows()) return {};
  return fmt::format("'weight_factor_without_set' lacks the sets of {} points", phonons.omissions.rows() - drawn);
}

/// The operator is Hermitian. Off the zone boundary, a lone band's velocity is on its diagonal.
Disagreement disagreement_of_velocities(const Phonons& phonons) {
  double skew = 0, operators = 0, gaps = 0, velocities = 0;
  for (const IrreduciblePoint& point : phonons.points)
    for (int axis = 0; axis < 3; ++axis) {
      const Eigen::MatrixXcd& matrix = point.velocity_operator.at(axis);
      for (int band = point.first_band; band < matrix.rows(); ++band) {
        for (int other = point.first_band; other <= band; ++other) {
          skew += std::norm(matrix(band, other) - std::conj(matrix(other, band)));
          operators += std::norm(matrix(band, other));
        }
        if (point.variance.trace() > 1e-12 * point.wavevector.squaredNorm() || point.multiplet_size(band) > 1) continue;
        gaps += std::norm(matrix(band, band) - point.velocity(axis, band));
        velocities += std::pow(point.velocity(axis, band), 2);
      }
    }
  constexpr double allowed = same_sum_tolerance * same_sum_tolerance;
  if (skew > allowed * operators) return "the velocity operator is not Hermitian";
  if (gaps > allowed * velocities + 1e-12 * operators)
    return "'group_velocity' is not the diagonal of the velocity operator";
  return {};
}

/// κ = Σ a² v Λ and η = Σ b² (q v)(response), with the zone boundary's parts.
Disagreement disagreement_of_responses(const Phonons& phonons, const Spectrum& spectrum) {
  if (spectrum.responses.size() == 0) return {};
  Matrix3 kappa = Matrix3::Zero();
  Tensor4 eta;
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    const double* response = &spectrum.responses(0, mode.star * phonons.bands() + mode.band);
    const Vector3 flux = mode.point.weight * mode.velocity();
    kappa += mode.a * mode.a * flux * Vector3::Map(response).transpose();
    for (int n = 0; n < 9; ++n) {
      const double drive = mode.b * mode.b * mode.point.wavevector[n / 3] * flux[n % 3];
      for (int m = 0; m < 9; ++m) eta.pairs(n, m) += drive * response[3 + m];
    }
  });
  if (auto fault =
          disagreement("the relaxons' conductivity", conductivity(spectrum), "'mean_free_displacement'",
                       Matrix3(phonons.symmetrised(kappa) + spectrum.zone_boundary_conductivity), same_sum_tolerance))
    return fault;
  eta.pairs = phonons.symmetrised(eta).pairs + spectrum.zone_boundary_viscosity.pairs;
  return disagreement("the relaxons' viscosity", asymmetric_viscosity(spectrum).pairs, "'viscous_response'", eta.pairs,
                      same_sum_tolerance);
}

/// √(AⁱAᵏ) D_Uⁱᵏ
Matrix3 friction_of(const Spectrum& spectrum) {
  const Vector3 root = spectrum.specific_momentum.diagonal().cwiseSqrt();
  return spectrum.momentum_dissipation.cwiseProduct(root * root.transpose());
}

/// κ is at least the drift's own C W² / D_U. And no process of four or fewer phonons lets anything relax at more than
/// four times its linewidths.
Disagreement disagreement_of_dissipation(const Phonons& phonons, const Spectrum& spectrum) {
  // A sample estimates κ and D_U apart, so each may be off by a few of its errors.
  const SamplingError error = spectrum.sampling_error.value_or(SamplingError{Matrix3::Zero(), {}, Matrix3::Zero()});
  const Matrix3 friction = friction_of(spectrum), kappa = conductivity(spectrum);
  const Matrix3 unhindered = friction_of_linewidths(phonons, spectrum.temperature, spectrum.linewidths.total());
  const Matrix3 coupling = tensor_sum(phonons, spectrum.temperature, [](const ThermalMode& mode) -> Matrix3 {
    return mode.a * mode.b * mode.point.wavevector * mode.velocity().transpose();
  });
  for (int axis = 0; axis < 3; ++axis) {
    const double own = friction(axis, axis), most_kappa = kappa(axis, axis) + 4 * error.conductivity(axis, axis);
    const double slack = 4 * error.momentum_dissipation(axis, axis) * spectrum.specific_momentum(axis, axis) +
                         1e-12 * unhindered.trace();
    const char name = static_cast<char>('x' + axis);
    if (own - slack > 4 * unhindered(axis, axis))
      return fmt::format("'momentum_dissipation' along {} is faster than the linewidths allow", name);
    if (std::pow(coupling(axis, axis), 2) > 1.1 * (most_kappa + 1e-9 * kappa.trace()) * (own + slack))
      return fmt::format(
          "'momentum_dissipation' along {} is so slow that the drift alone would carry more heat than "
          "the relaxons do",
          name);
  }
  return {};
}

/// Cholesky's factor of 1 − K, with the energy's rate put at 1. Nothing if some distribution would grow.
std::optional<MatrixXd> factor_of_rates(const MatrixXd& kernel) {
  // A cold crystal has rates of 1e-10, which only the first shift spares. The second allows for a file of floats.
  for (const double shift : {1e-15, 1e-6}) {
    MatrixXd rates = -kernel;
    rates.diagonal().array() += 1 + shift;
    rates(0, 0) += 1;
    if (auto factor = cholesky_factor(std::move(rates))) return factor;
  }
  return std::nullopt;
}

std::string component_name(long index, long size) {
  const auto letter = [](long axis) { return std::string(1, static_cast<char>('x' + axis)); };
  return size == 9 ? letter(index / 3) + letter(index % 3) : size == 3 ? letter(index) : "";
}

}  // namespace

Disagreement disagreement(std::string_view what, const MatrixXd& found, std::string_view source,
                          const MatrixXd& expected, double tolerance) {
  const long size = expected.rows();
  const double rounding = 1e-4 * std::abs(expected.trace());
  for (long row = 0; row < size; ++row)
    for (long column = 0; column < size; ++column) {
      const double scale = std::sqrt(std::abs(expected(row, row) * expected(column, column))) + rounding;
      if (std::abs(found(row, column) - expected(row, column)) <= tolerance * scale) continue;
      return fmt::format("{}{}{}{} is {:.4g}, but {:.4g} by {}", what, size > 1 ? " " : "", component_name(row, size),
                         component_name(column, size), found(row, column), expected(row, column), source);
    }
  return {};
}

double single_mode_diffusivity(const Phonons& phonons, const Spectrum& spectrum) {
  const MatrixXd rates = spectrum.linewidths.total();
  double sum = 0;
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    if (const double rate = rates(mode.band, mode.star); rate > 0)
      sum += mode.point.weight * mode.a * mode.a * mode.velocity().squaredNorm() / rate;
  });
  return sum / (3 * spectrum.specific_heat);
}

bool is_dissipative(const Matrix3& tensor) {
  const double rounding = 1e-4 * tensor.cwiseAbs().maxCoeff();
  return (tensor - tensor.transpose()).cwiseAbs().maxCoeff() <= rounding && eigensystem(tensor).values[0] >= -rounding;
}

Disagreement disagreement_of_modes(const Relaxons& relaxons) {
  if (auto fault = disagreement_of_weights(relaxons)) return fault;
  if (auto fault = disagreement_of_sets(relaxons.phonons)) return fault;
  return disagreement_of_velocities(relaxons.phonons);
}

Disagreement disagreement_of_spectrum(const Phonons& phonons, const Spectrum& spectrum) {
  if (auto fault = disagreement_of_responses(phonons, spectrum)) return fault;
  return disagreement_of_dissipation(phonons, spectrum);
}

Disagreement disagreement_of_zone_boundary(const Phonons& phonons, const Spectrum& spectrum) {
  Spectrum own = spectrum;
  set_zone_boundary_parts(phonons, own);
  constexpr std::string_view source = "the modes on the zone boundary";
  if (auto fault =
          disagreement("the conductivity", conductivity(spectrum), source, conductivity(own), same_sum_tolerance))
    return fault;
  return disagreement("the viscosity", asymmetric_viscosity(spectrum).pairs, source, asymmetric_viscosity(own).pairs,
                      same_sum_tolerance);
}

// U is orthonormal, so (1 − U K Uᵀ)⁻¹ = 1 + U ((1 − K)⁻¹ − 1) Uᵀ.
Disagreement disagreement_of_matrix(const Relaxons& relaxons, std::size_t row) {
  constexpr double coarse = 0.02;  // scatter-diag's matrix has both exactly, but another tool's need not
  const Phonons& phonons = relaxons.phonons;
  const Spectrum& spectrum = relaxons.spectra[row];
  const MatrixXd &kernel = relaxons.compact.at_temperature[row].kernel, rates = spectrum.linewidths.total();
  const auto factor = factor_of_rates(kernel);
  if (!factor) return "'collision_kernel' has an eigenvalue above 1, so collisions would destroy entropy";
  const auto root = [&](const ThermalMode& mode) { return std::sqrt(rates(mode.band, mode.star)); };
  const auto drive = [&](const ThermalMode& mode) -> Vector3 { return mode.a / root(mode) * mode.velocity(); };
  const MatrixXd heat = vector_amplitudes(relaxons, row, drive);
  Matrix3 kappa = tensor_sum(phonons, spectrum.temperature,
                             [&](const ThermalMode& mode) -> Matrix3 { return drive(mode) * drive(mode).transpose(); });
  kappa += overlaps(heat, cholesky_solve(*factor, heat)) - overlaps(heat, heat) + spectrum.zone_boundary_conductivity;
  constexpr std::string_view source = "the linewidths and the collision matrix";
  if (auto fault = disagreement("the relaxons' conductivity", conductivity(spectrum), source, kappa, coarse))
    return fault;
  if (phonons.is_sample()) return {};  // its D_U is not taken from the matrix, and differs by their noise
  return disagreement("'momentum_dissipation'", spectrum.momentum_dissipation, source,
                      dissipation_of_matrix(relaxons, row), coarse);
}

}  // namespace viscoheat
