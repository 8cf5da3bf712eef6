#include "monte_carlo/uncertainty.hpp"

#include "algebra/quasi_random.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

// `make bench BENCH=uncertainty` checks the whole of the uncertainty, and `BENCH=biases` the biases that seeds share.

/// The bias that the boxes and the hats leave. It is an estimate, for a box 4% wide and a rate that goes as ω⁴.
constexpr double least_error = 0.003;
/// The bias from kinds of process that a mode's partners miss altogether, as a share of the accuracy. It cannot be seen
/// in the sample, so it is taken to be all the bias that `Effort` aims at.
constexpr double missed_processes = 0.25;
/// The correction for noise is right to first order. The next goes as the fourth power of the disagreement of a mode's
/// halves. This is its share of that power's mean. It was checked on BAs with four times the partners and on MgO with
/// six times: κ moved by 0.6% and 0.5%, where this allows 2.9% and 1.4%.
constexpr double noise_of_second_order = 0.5;
/// The partners' departures from equilibrium have noise too, which that does not see. This share of the whole
/// correction stands for it: it is the relative variance that `Effort` allows at an accuracy of 3%.
constexpr double noise_left = 0.05;
/// The in-scattering that the rough part of a solution lacks, as a share of that part. It is an allowance and no
/// measurement: a rough field changes sign from mode to mode, so what it scatters into one mostly cancels.
constexpr double rough_in_scattering = 0.01;
/// The longest waves reach this many times as far out as the innermost, and the next as many times again. A shell must
/// be wide enough to hold a few points of a small sample.
constexpr double shell_ratio = 4;
/// A sum that converges falls to a quarter from one such shell to the next, as a rule, and one that does not stays
/// level.
constexpr double steady_growth = 0.7;

/// Adds a block's terms, which have a row and a column for each of its sources.
void add_terms(const Block& block, const MatrixXd& terms, Transport& sum) {
  for (long n = 0; n < terms.rows(); ++n)
    for (long m = 0; m < terms.cols(); ++m)
      sum.topLeftCorner<drive_components, drive_components>() +=
          block.representation().partners * terms(n, m) * overlaps(block.couplings()[n], block.couplings()[m]);
}

/// 1 for the coordinates of the points whose extent is in this range, and else 0.
Eigen::VectorXd shell(const Block& block, const ZoneSample& sample, double inner, double outer) {
  const Phonons& phonons = sample.phonons();
  MatrixXd inside(phonons.bands(), phonons.points.size());
  for (long point = 0; point < inside.cols(); ++point) {
    const double extent = sample.tables().zone.extent(phonons.points[point].wavevector);
    inside.col(point).setConstant(extent >= inner && extent < outer ? 1 : 0);
  }
  return block.diagonal(inside);
}

/// D, with a factor on the weight of each point.
Matrix3 dissipation_with(const Phonons& phonons, const std::vector<MomentumSums>& momentum,
                         const Eigen::VectorXd& factors) {
  MomentumSums sums;
  for (long point = 0; point < factors.size(); ++point) {
    sums.inertia += factors[point] * momentum[point].inertia;
    sums.friction += factors[point] * momentum[point].friction;
  }
  const Vector3 per_root = inverse_root_diagonal(phonons.symmetrised(sums.inertia), 0);
  return phonons.symmetrised(sums.friction).cwiseProduct(per_root * per_root.transpose());
}

/// A block's terms without one set. The other sets' parts are known at their present weights. What calibrating them
/// anew would add is taken from each point's source · solution, which can only overstate the error.
MatrixXd terms_without(int set, const Block& block, const Phonons& phonons, const SampledMatrix::Solution& solution) {
  constexpr double growth = ZoneSample::sets / (ZoneSample::sets - 1.0);
  const long per_set = std::ssize(phonons.points) / ZoneSample::sets;
  MatrixXd changes = (phonons.omissions.col(set).array() - growth).transpose().replicate(phonons.bands(), 1);
  changes.middleCols(set * per_set, per_set).setZero();
  MatrixXd terms = overlaps(solution.sources, block.diagonal(changes), solution.fields);
  for (int other = 0; other < ZoneSample::sets; ++other)
    if (other != set) terms += growth * solution.by_set[other];
  return terms;
}

}  // namespace

Uncertainty::Uncertainty(const ZoneSample& sample, double temperature, const std::vector<Block>& blocks,
                         const std::vector<SampledMatrix::Solution>& solutions, const Projection& projection)
    : temperature_(temperature), wanted_(sample.accuracy().wanted), value_(Transport::Zero()) {
  const std::vector<MomentumSums>& momentum = projection.momentum;
  const Phonons& phonons = sample.phonons();
  const double edge = shell_ratio * sample.tables().densities.crowded.innermost();
  std::vector<Transport> without(ZoneSample::sets, value_);
  Transport overfit = value_, noise = value_, rough = value_, uneven = value_, longest = value_, next = value_;
  for (std::size_t n = 0; n < blocks.size(); ++n) {
    const Block& block = blocks[n];
    const SampledMatrix::Solution& solution = solutions[n];
    for (int set = 0; set < ZoneSample::sets; ++set) {
      add_terms(block, solution.by_set[set], value_);
      add_terms(block, terms_without(set, block, phonons, solution), without[set]);
    }
    add_terms(block, solution.overfit, overfit);
    add_terms(block, solution.noise, noise);
    add_terms(block, solution.rough - solution.noise, rough);
    const MatrixXd sources = block.sources(temperature);
    add_terms(block, overlaps(sources, block.diagonal(projection.disagreements.array().pow(4)), solution.fields),
              uneven);
    add_terms(block, overlaps(sources, shell(block, sample, 0, edge), solution.fields), longest);
    add_terms(block, overlaps(sources, shell(block, sample, edge, shell_ratio * edge), solution.fields), next);
  }
  for (int set = 0; set < ZoneSample::sets; ++set)
    without[set].bottomRightCorner<3, 3>() = dissipation_with(phonons, momentum, phonons.omissions.col(set));
  Transport spread;
  for (long entry = 0; entry < spread.size(); ++entry) {
    Eigen::ArrayXd values(ZoneSample::sets);
    for (int set = 0; set < ZoneSample::sets; ++set) values[set] = without[set](entry);
    spread(entry) = jackknife_error(values);
  }
  value_.bottomRightCorner<3, 3>() = dissipation_with(phonons, momentum, Eigen::VectorXd::Ones(std::ssize(momentum)));

  // The waves beyond the innermost are taken to add as much again as the series of the shells suggests.
  growth_ = longest.array().abs() / (next.array().abs() + 1e-300);
  const Transport tail = longest.array() * growth_.array().min(1);
  const Transport missed = missed_processes * sample.accuracy().aims().cwiseProduct(value_);
  passing_ = (spread.cwiseAbs2() + overfit.cwiseAbs2()).cwiseSqrt();
  // κ and μ are inverses of rates. A rate that may be too high by a share r leaves them too low by more than r.
  const auto shares = (passing_.diagonal().array() / (value_.diagonal().array().abs() + 1e-300)).min(1).eval();
  for (long n = 0; n < drive_components; ++n)
    for (long m = 0; m < drive_components; ++m) passing_(n, m) *= 1 + std::min(shares[n], shares[m]);
  lasting_ = (tail.cwiseAbs2() + (least_error * value_).cwiseAbs2() + missed.cwiseAbs2() +
              (noise_of_second_order * uneven).cwiseAbs2() + (noise_left * noise).cwiseAbs2() +
              (rough_in_scattering * rough).cwiseAbs2())
                 .cwiseSqrt();
}

SamplingError Uncertainty::errors() const {
  const Transport whole = (passing_.cwiseAbs2() + lasting_.cwiseAbs2()).cwiseSqrt();
  return {whole.topLeftCorner<3, 3>(), {whole.block<9, 9>(3, 3)}, whole.bottomRightCorner<3, 3>()};
}

Shortfall Uncertainty::shortfall() const {
  Shortfall worst{"", temperature_, -1, 0, false};
  for (long n = 0; n < value_.rows(); ++n) {
    // A coefficient that no process has been found for, such as D in the cold, is not known at all.
    const double share = std::hypot(passing_(n, n), lasting_(n, n)) / value_(n, n);
    const double whole = value_(n, n) > 0 && !std::isnan(share) ? share : 1;
    if (wanted_[n] && whole > worst.whole)
      worst = {component_symbol(n), temperature_, whole, lasting_(n, n) / std::max(value_(n, n), 1e-300),
               growth_(n, n) > steady_growth};
  }
  return worst;
}

}  // namespace viscoheat
