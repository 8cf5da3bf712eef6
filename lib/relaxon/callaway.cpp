#include "relaxon/callaway.hpp"

#include "algebra/linear_algebra.hpp"
#include "core/error.hpp"
#include "relaxon/from_matrix.hpp"
#include "relaxon/rotations.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Appends orthonormal functions, with their part of the kernel.
void append_functions(const MatrixXd& functions, const MatrixXd& kernel, CompactMatrix& matrix) {
  const long before = matrix.basis.cols(), added = functions.cols();
  append_columns(matrix.basis, functions);
  MatrixXd whole = MatrixXd::Zero(before + added, before + added);
  whole.topLeftCorner(before, before) = matrix.kernel;
  whole.bottomRightCorner(added, added) = kernel;
  matrix.kernel = whole;
}

// With r = R a/√Γ and n = N a/√Γ, the even part of U K Uᵀ is r rᵀ/ρ + n nᵀ/ν, where ρ = aᵀR a and ν = aᵀN a. That is
// (r + n)(r + n)ᵀ/(ρ + ν) + d dᵀ ρν/(ρ + ν), with d = r/ρ − n/ν at right angles to r + n.
CompactMatrix returning_energy(const Phonons& phonons, const Spectrum& spectrum) {
  const Linewidths& rates = spectrum.linewidths;
  const MatrixXd total = rates.total();
  MatrixXd resistive = rates.umklapp + rates.isotope;
  if (rates.extra.size() > 0) resistive += rates.extra;
  if (rates.four_phonon.size() > 0) resistive += rates.four_phonon;
  VectorXd r = VectorXd::Zero(total.size()), n = r, weights = r;
  double rho = 0, nu = 0;
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    const long m = mode.star * total.rows() + mode.band;
    weights[m] = mode.point.weight;
    r[m] = resistive(m) * mode.a / std::sqrt(total(m));
    n[m] = rates.normal(m) * mode.a / std::sqrt(total(m));
    rho += weights[m] * resistive(m) * mode.a * mode.a;
    nu += weights[m] * rates.normal(m) * mode.a * mode.a;
  });
  if (!(rho > 0))
    fail(
        "normal processes alone never stop a heat current, so the conductivity would be infinite: "
        "give 'linewidth_umklapp' a rate above zero");
  CompactMatrix matrix{{0}, VectorXd((r + n) / std::sqrt(rho + nu)), MatrixXd::Ones(1, 1)};
  if (nu == 0) return matrix;
  const VectorXd d = r / rho - n / nu;
  const double square = weights.dot(d.cwiseAbs2()), strength = square * rho / (rho + nu) * nu;
  if (strength < 1e-16) return matrix;  // N/R is the same for all modes, and d is rounding
  append_functions(VectorXd(d / std::sqrt(square)), MatrixXd::Constant(1, 1, strength), matrix);
  matrix.multiplets.push_back(0);
  return matrix;
}

// With p = N b q̄/√Γ, the odd part is p M⁻¹ pᵀ, where M = Σ N b² q̄ q̄ᵀ. The functions are p along the principal axes of
// pᵀp, of which a layer has two. Without normal processes the kernel is zero, and the solvers still want an odd
// function.
void add_returning_momentum(const Phonons& phonons, const Spectrum& spectrum, CompactMatrices& compact) {
  const MatrixXd total = spectrum.linewidths.total();
  const auto momentum_sum = [&](const MatrixXd& rates) {
    return tensor_sum(phonons, spectrum.temperature, [&](const ThermalMode& mode) -> Matrix3 {
      return mode.b * mode.b * rates(mode.band, mode.star) * mode.point.wavevector * mode.point.wavevector.transpose();
    });
  };
  const Matrix3 lost = momentum_sum(spectrum.linewidths.normal);
  const bool returns = lost.trace() > 0;
  const MatrixXd& rates = returns ? spectrum.linewidths.normal : total;
  const Eigensystem gram = eigensystem(momentum_sum(rates.cwiseAbs2().cwiseQuotient(total)));
  const long count = (gram.values.array() > 1e-12 * gram.values[2]).count();
  if (count == 0) fail("'wavevector' is zero for every mode, so nothing carries momentum");
  const MatrixXd axes = gram.vectors.rightCols(count);
  const VectorXd lengths = gram.values.tail(count).cwiseSqrt();

  MatrixXd p = MatrixXd::Zero(total.size(), 3), kernel = MatrixXd::Zero(count, count);
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    const long m = mode.star * total.rows() + mode.band;
    for (int axis = 0; axis < 3; ++axis)
      p(m, axis) = rates(m) * mode.b / std::sqrt(total(m)) * mode.point.wavevector[axis];
  });
  const MatrixXd to_functions = scaled_rows(lengths.cwiseInverse(), axes.transpose()).transpose();
  if (returns) kernel = symmetric_power(overlaps(to_functions, product(lost, to_functions)), -1);

  CompactMatrix& matrix = compact.at_temperature.back();
  append_functions(product(p, to_functions), kernel, matrix);
  matrix.multiplets.push_back(static_cast<int>(compact.representations.size()));
  RepresentationMatrices& turns = compact.representations.emplace_back();
  for (const Matrix3& rotation : phonons.rotations)
    turns.emplace_back(Matrix3::Zero()).topLeftCorner(count, count) = overlaps(axes, product(rotation, axes));
}

}  // namespace

void set_callaway_matrices(Relaxons& relaxons) {
  std::vector<Matrix3>& rotations = relaxons.phonons.rotations;
  for (const Matrix3& rotation : std::vector(rotations)) rotations.emplace_back(-rotation);
  // Rounded rotations would let normal processes lose momentum, and those may be a million times as fast as the others.
  rotations = exact_group(distinct_rotations(rotations));

  relaxons.accuracy.reset();  // it was reached for other collisions
  const Matrix3 unmoved = Vector3::UnitX().asDiagonal();
  relaxons.compact = {{RepresentationMatrices(rotations.size(), unmoved)}, {}, CompactMatrices::Model::callaway};
  for (const Spectrum& spectrum : relaxons.spectra)
    with_context(fmt::format("at {:g} K", spectrum.temperature), [&] {
      relaxons.compact.at_temperature.push_back(returning_energy(relaxons.phonons, spectrum));
      add_returning_momentum(relaxons.phonons, spectrum, relaxons.compact);
    });
}

Relaxons with_single_mode(Relaxons relaxons) {
  check_modes_for_matrix(relaxons);
  std::vector<Matrix3> before;
  for (Spectrum& spectrum : relaxons.spectra) {
    before.push_back(conductivity(spectrum));
    spectrum.linewidths.umklapp += spectrum.linewidths.normal;
    spectrum.linewidths.normal.setZero();
  }
  const std::optional<Accuracy> accuracy = relaxons.accuracy;
  set_callaway_matrices(relaxons);
  relaxons.accuracy = accuracy;
  relaxons.compact.model = CompactMatrices::Model::exact;
  relaxons.representations.clear();
  set_relaxons_from_matrices(relaxons);
  // Sampled rates leave κ about as uncertain as it was, as a share of itself.
  for (std::size_t row = 0; Spectrum & spectrum : relaxons.spectra) {
    const Vector3 roots = conductivity(spectrum)
                              .diagonal()
                              .cwiseQuotient(before[row++].diagonal().cwiseMax(1e-300))
                              .cwiseAbs()
                              .cwiseSqrt();
    if (spectrum.sampling_error)
      spectrum.sampling_error->conductivity =
          spectrum.sampling_error->conductivity.cwiseProduct(roots * roots.transpose());
  }
  return relaxons;
}

void note_if_callaway(const Relaxons& relaxons, std::string_view name, Reporter& reporter) {
  if (relaxons.compact.model == CompactMatrices::Model::callaway)
    reporter.note(fmt::format(
        "{} has modes and rates, but no relaxons and no collision matrix, so it is taken as Callaway's model", name));
}

}  // namespace viscoheat
