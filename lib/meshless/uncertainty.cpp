#include "meshless/uncertainty.hpp"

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
Eigen::VectorXd shell(const Block& block, const Phonons& phonons, const Zone& zone, double inner, double outer) {
  MatrixXd inside(phonons.bands(), phonons.points.size());
  for (long point = 0; point < inside.cols(); ++point) {
    const double extent = zone.extent(phonons.points[point].wavevector);
    inside.col(point).setConstant(extent >= inner && extent < outer ? 1 : 0);
  }
  return block.diagonal(inside);
}

/// How far each set's D is from that of all, to first order.
std::vector<Matrix3> dissipation_offsets(const Phonons& phonons, const std::vector<MomentumSums>& momentum) {
  const Matrix3 whole = dissipation_of(phonons, momentum);
  std::vector<Matrix3> offsets;
  for (std::size_t set = 0; set < momentum.size(); ++set) {
    std::vector<MomentumSums> others = momentum;
    others.erase(others.begin() + static_cast<long>(set));
    offsets.emplace_back(static_cast<double>(others.size()) * (whole - dissipation_of(phonons, others)));
  }
  return offsets;
}

std::string name_of(long component) {
  const auto axis = [](long n) { return "xyz"[n % 3]; };
  if (component < 3) return fmt::format("κ{0}{0}", axis(component));
  if (component >= drive_components) return fmt::format("D{0}{0}", axis(component));
  return fmt::format("μ{0}{1}{0}{1}", axis(component / 3 - 1), axis(component));
}

}  // namespace

Matrix3 dissipation_of(const Phonons& phonons, const std::vector<MomentumSums>& momentum) {
  MomentumSums sums;
  for (const MomentumSums& set : momentum) {
    sums.inertia += set.inertia;
    sums.friction += set.friction;
  }
  const Vector3 per_root = inverse_root_diagonal(phonons.symmetrised(sums.inertia), 0);
  return phonons.symmetrised(sums.friction).cwiseProduct(per_root * per_root.transpose());
}

Uncertainty::Uncertainty(const Sample& sample, const Sampling& sampling, double temperature,
                         const std::vector<Block>& blocks, const std::vector<SampledMatrix::Solution>& solutions,
                         const std::vector<MomentumSums>& momentum)
    : temperature_(temperature), value_(Transport::Zero()) {
  const Phonons& phonons = sample.phonons();
  const double edge = shell_ratio * sampling.density.innermost();
  std::vector<Transport> by_set(Sample::sets, value_);
  Transport overfit = value_, noise = value_, rough = value_, longest = value_, next = value_;
  for (std::size_t n = 0; n < blocks.size(); ++n) {
    const Block& block = blocks[n];
    const SampledMatrix::Solution& solution = solutions[n];
    for (int set = 0; set < Sample::sets; ++set) add_terms(block, solution.by_set[set], by_set[set]);
    add_terms(block, solution.overfit, overfit);
    add_terms(block, solution.noise, noise);
    add_terms(block, solution.rough - solution.noise, rough);
    const MatrixXd sources = block.sources(temperature);
    add_terms(block, overlaps(sources, shell(block, phonons, sampling.zone, 0, edge), solution.fields), longest);
    add_terms(block, overlaps(sources, shell(block, phonons, sampling.zone, edge, shell_ratio * edge), solution.fields),
              next);
  }
  for (const Transport& part : by_set) value_ += part;
  const std::vector<Matrix3> offsets = dissipation_offsets(phonons, momentum);
  Transport spread;
  for (int set = 0; set < Sample::sets; ++set) by_set[set].bottomRightCorner<3, 3>() = offsets[set] / Sample::sets;
  for (long entry = 0; entry < spread.size(); ++entry) {
    Eigen::ArrayXd values(Sample::sets);
    for (int set = 0; set < Sample::sets; ++set) values[set] = Sample::sets * by_set[set](entry);
    spread(entry) = uncertainty_of_mean(values);
  }
  value_.bottomRightCorner<3, 3>() = dissipation_of(phonons, momentum);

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
    const double whole = value_(n, n) > 0 ? std::hypot(passing_(n, n), lasting_(n, n)) / value_(n, n) : 1;
    if (whole > worst.whole)
      worst = {name_of(n), temperature_, whole, lasting_(n, n) / std::max(value_(n, n), 1e-300),
               growth_(n, n) > steady_growth};
  }
  return worst;
}

}  // namespace viscoheat
