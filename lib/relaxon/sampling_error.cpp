// With x the response to a drive, a change δΩ changes κ or η by −xᵀ δΩ x, and D follows q̄ᵀ δΩ q̄ exactly. So each
// is a sum of one term P (c·x)² for each process, and the variance of such a sum over a sample is estimated by
// Σ (1 − p) term² (Horvitz and Thompson). The next order, xᵀ δΩ Ω⁻¹ δΩ x, is a bias; it takes Γ for that Ω.
#include "relaxon/sampling_error.hpp"

#include "core/parallel.hpp"
#include "core/worse.hpp"
#include "relaxon/block.hpp"

namespace viscoheat {
namespace {

/// The response to each drive over s, and then q̄.
constexpr int flow_components = drive_components + 3;
using Flow = Eigen::Matrix<double, flow_components, 1>;
using FlowRotation = Eigen::Matrix<double, flow_components, flow_components>;

FlowRotation flow_rotation(const Matrix3& rotation) {
  FlowRotation all = FlowRotation::Zero();
  all.topLeftCorner<3, 3>() = all.bottomRightCorner<3, 3>() = rotation;
  all.block<9, 9>(3, 3) = interleaved_product(rotation, rotation).pairs;
  return all;
}

/// A process stands for all its images, and so its term is the mean square of a component over the group.
/// That is a sum of a few products of two components.
struct Product {
  int component, left, right;
  double weight;
};

std::vector<Product> mean_square_products(const std::vector<FlowRotation>& rotations) {
  std::vector<Product> products;
  for (int component = 0; component < flow_components; ++component)
    for (int left = 0; left < flow_components; ++left)
      for (int right = 0; right <= left; ++right) {
        double sum = 0;
        for (const FlowRotation& rotation : rotations) sum += rotation(component, left) * rotation(component, right);
        const double weight = (left == right ? 1 : 2) * sum / static_cast<double>(rotations.size());
        if (std::abs(weight) > 1e-9) products.push_back({component, left, right, weight});
      }
  return products;
}

/// What is the same throughout a star.
struct StarMode {
  double fluctuation = 0;        // s
  double share = 0;              // of the linewidth, for each unit of P
  Flow boundary = Flow::Zero();  // its term through the zone boundary's parts of κ, η and D, for each unit of P
};

struct ModeFlow {
  Flow flow;
  const StarMode* star;
};

/// The zone boundary's parts of κ and η go as 1/Γ, and that of D as Γ.
Flow boundary_terms(const ThermalMode& mode, double lifetime, double share, const std::vector<Product>& products) {
  Flow terms = Flow::Zero();
  if (mode.point.variance.isZero(0)) return terms;
  const Matrix3 spread = mode.point.velocity_spread(mode.band), square = mode.velocity_square();
  const Matrix3 mean_square = mode.point.wavevector_square() - mode.point.variance;
  const double factor = share * mode.point.weight * lifetime;
  FlowRotation parts = FlowRotation::Zero();
  parts.topLeftCorner<3, 3>() = factor * mode.a * mode.a * spread;
  parts.block<9, 9>(3, 3) =
      factor * mode.b * mode.b *
      (interleaved_product(mode.point.variance, square).pairs + interleaved_product(mean_square, spread).pairs);
  parts.bottomRightCorner<3, 3>() = mode.point.variance;
  for (const Product& product : products)
    terms[product.component] += product.weight * parts(product.left, product.right);
  return terms;
}

std::vector<StarMode> star_modes(const Phonons& phonons, const Spectrum& spectrum,
                                 const std::vector<Product>& products) {
  const Eigen::MatrixXd rates = spectrum.linewidths.total();
  std::vector<StarMode> modes(rates.size());
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    const double s = fluctuation(mode.point.frequency[mode.band], spectrum.temperature),
                 rate = rates(mode.band, mode.star);
    const double share = 1 / (mode.point.weight * s * s * rate);
    modes[mode.star * rates.rows() + mode.band] = {s, share, boundary_terms(mode, 1 / rate, share, products)};
  });
  return modes;
}

std::vector<ModeFlow> mode_flows(const Mesh& mesh, const Phonons& phonons, const Spectrum& spectrum,
                                 const std::vector<StarMode>& stars, const std::vector<FlowRotation>& rotations) {
  const long bands = phonons.bands();
  std::vector<Flow> irreducible(stars.size(), Flow::Zero());
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    const long index = mode.star * bands + mode.band;
    for (int n = 0; n < drive_components; ++n)
      irreducible[index][n] = spectrum.responses(n, index) * (n < 3 ? mode.a : mode.b) / stars[index].fluctuation;
    irreducible[index].tail<3>() = mode.point.wavevector;
  });
  std::vector<ModeFlow> modes(mesh.size() * bands);
  parallel_for(mesh.size(), [&](long point) {
    for (long band = 0; band < bands; ++band) {
      const long index = mesh.star_of(point) * bands + band;
      modes[point * bands + band] = {rotations[mesh.operation_to(point)] * irreducible[index], &stars[index]};
    }
  });
  return modes;
}

/// The variances in the first column, and the biases in the second.
using Moments = Eigen::Matrix<double, flow_components, 2>;

Moments moments_of(const ProcessBatch& batch, const std::vector<ModeFlow>& modes,
                   const std::vector<Product>& products) {
  Moments sums = Moments::Zero();
  for (std::size_t n = 0; n < batch.chances.size(); ++n) {
    const double missing = 1 - batch.chances[n];
    if (missing == 0) continue;
    const bool isotope = n >= batch.three_phonon.size();
    const Process& process = isotope ? batch.isotope[n - batch.three_phonon.size()] : batch.three_phonon[n];
    double probability = process.rate, share = 0;
    Flow change = Flow::Zero(), term = Flow::Zero();
    const auto add_leg = [&](long index, double sign) {
      const ModeFlow& mode = modes[index];
      probability *= mode.star->fluctuation;
      share += mode.star->share;
      change += sign * mode.flow;
      term += mode.star->boundary;
    };
    add_leg(batch.first_mode + process.first_band, 1);
    if (!isotope) add_leg(process.second, process.second_sign());
    add_leg(process.third, -1);
    for (const Product& product : products)
      term[product.component] += product.weight * change[product.left] * change[product.right];
    term *= probability;
    sums.col(0) += missing * term.cwiseAbs2();
    sums.col(1) += missing * probability * share * term;
  }
  return sums;
}

}  // namespace

SamplingError sampling_error(const Mesh& mesh, const Phonons& phonons, const Processes& processes,
                             const Spectrum& spectrum, const Ranks& ranks) {
  std::vector<FlowRotation> rotations;
  for (const Matrix3& rotation : phonons.rotations) rotations.push_back(flow_rotation(rotation));
  const std::vector<Product> products = mean_square_products(rotations);
  const std::vector<StarMode> stars = star_modes(phonons, spectrum, products);
  const std::vector<ModeFlow> modes = mode_flows(mesh, phonons, spectrum, stars, rotations);
  std::vector<Moments> by_batch(processes.size());
  parallel_for(std::ssize(processes), [&](long n) { by_batch[n] = moments_of(processes[n], modes, products); });
  Moments sums = Moments::Zero();
  for (const Moments& moments : by_batch) sums += moments;
  ranks.sum(values_of(sums));
  sums.col(1).tail<3>().setZero();

  // The roots of the diagonal's errors bound the rest.
  const Flow roots = (2 * sums.col(0).cwiseSqrt() + sums.col(1).cwiseAbs()).cwiseSqrt();
  const double volume = mesh.size() * phonons.cell_volume;
  const Vector3 heat = roots.head<3>(),
                momentum = hbar / std::sqrt(boltzmann * spectrum.temperature * volume) *
                           roots.tail<3>().cwiseProduct(inverse_root_diagonal(spectrum.specific_momentum, 0));
  return {heat * heat.transpose(),
          {roots.segment<9>(3) * roots.segment<9>(3).transpose()},
          momentum * momentum.transpose()};
}

double relative_sampling_error(const Relaxons& relaxons) {
  const auto share = [](const Eigen::MatrixXd& error, const Eigen::MatrixXd& value) {
    return error.isZero(0) ? 0 : error.maxCoeff<Eigen::PropagateNaN>() / value.maxCoeff();
  };
  double largest = 0;
  for (const Spectrum& spectrum : relaxons.spectra) {
    if (!spectrum.sampling_error) continue;
    const SamplingError& error = *spectrum.sampling_error;
    largest = worse(largest, share(error.conductivity, conductivity(spectrum)));
    largest = worse(largest, share(error.viscosity.pairs, asymmetric_viscosity(spectrum).pairs));
    largest = worse(largest, share(error.momentum_dissipation, spectrum.momentum_dissipation));
  }
  return largest;
}

}  // namespace viscoheat
