#include "monte_carlo/uncertainty.hpp"

#include "algebra/quasi_random.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;

/// The bias that the boxes and the hats leave.
constexpr double least_error = 0.003;
/// The bias from kinds of process that a mode's partners miss altogether, as a share of the goal, which sets their
/// number.
constexpr double missed_processes = 0.25;
/// What is left of the bias from noise, as a share of what has been taken out.
constexpr double noise_left = 0.05;
/// The in-scattering that the rough part of a solution lacks, as a share of that part.
constexpr double rough_in_scattering = 0.01;
/// The longest waves reach this many times as far out as the innermost, and the next as many times again.
constexpr double shell_ratio = 4;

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

std::string name_of(long component) {
  const auto axis = [](long n) { return "xyz"[n % 3]; };
  if (component < 3) return fmt::format("κ{0}{0}", axis(component));
  if (component >= drive_components) return fmt::format("D{0}{0}", axis(component));
  return fmt::format("μ{0}{1}{0}{1}", axis(component / 3 - 1), axis(component));
}

}  // namespace

Uncertainty::Uncertainty(const ZoneSample& sample, double temperature, const std::vector<Block>& blocks,
                         const std::vector<SampledMatrix::Solution>& solutions,
                         const std::vector<MomentumSums>& momentum)
    : temperature_(temperature), value_(Transport::Zero()) {
  const Phonons& phonons = sample.phonons();
  const double edge = shell_ratio * sample.tables().density.innermost();
  std::vector<Transport> without(ZoneSample::sets, value_);
  Transport overfit = value_, noise = value_, rough = value_, longest = value_, next = value_;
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
  passing_ = (spread.cwiseAbs2() + overfit.cwiseAbs2()).cwiseSqrt();
  lasting_ = (tail.cwiseAbs2() + (std::hypot(least_error, missed_processes * sample.goal()) * value_).cwiseAbs2() +
              (noise_left * noise).cwiseAbs2() + (rough_in_scattering * rough).cwiseAbs2())
                 .cwiseSqrt();
}

SamplingError Uncertainty::errors() const {
  const Transport whole = (passing_.cwiseAbs2() + lasting_.cwiseAbs2()).cwiseSqrt();
  return {whole.topLeftCorner<3, 3>(), {whole.block<9, 9>(3, 3)}, whole.bottomRightCorner<3, 3>()};
}

Shortfall Uncertainty::shortfall() const {
  constexpr double steady_growth = 0.7;
  Shortfall worst{"", temperature_, -1, 0, false};
  for (long n = 0; n < value_.rows(); ++n) {
    // A coefficient that no process has been found for, such as D in the cold, is not known at all.
    const double share = std::hypot(passing_(n, n), lasting_(n, n)) / value_(n, n);
    const double whole = value_(n, n) > 0 && !std::isnan(share) ? share : 1;
    if (whole > worst.whole)
      worst = {name_of(n), temperature_, whole, lasting_(n, n) / std::max(value_(n, n), 1e-300),
               growth_(n, n) > steady_growth};
  }
  return worst;
}

}  // namespace viscoheat
