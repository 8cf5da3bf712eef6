#include "layer/layer_basis.hpp"

#include "algebra/quasi_random.hpp"
#include "boltzmann/moving_modes.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"
#include "layer/basis_trial.hpp"

namespace viscoheat {

using Eigen::MatrixXd;
using Eigen::VectorXd;

LayerBasis::LayerBasis(FoldedGas gas, const LayerShape& shape, const std::array<Face, 2>& faces, Coverage coverage)
    : gas_(std::move(gas)), shape_(shape), coverage_(std::move(coverage)) {
  for (const FoldedGas::Family& family : gas_.families)
    families_.push_back({{gas_.rates, &family.even.basis, &family.odd.basis}});
  append(0, gas_.heat);
  const std::array<std::size_t, 2> homes = {0, families_.size() - 1};
  std::array<MatrixXd, 2> bulk;
  parallel_for(2, [&](long n) {
    const VectorXd drive = gas_.heat.cwiseProduct(n == 0 ? gas_.across : gas_.along);
    const InScattering& odd = gas_.families[homes.at(n)].odd;
    bulk.at(n) = relaxed(gas_.rates, odd.basis, odd.kernel, drive);
    append_columns(bulk.at(n), drive);
  });
  for (int n = 0; n < 2; ++n) append(homes.at(n), bulk.at(n));
  for (int face = 0; face < 2; ++face)
    for (const Chance& chance : faces.at(face).chances())
      emitted_.at(face).push_back(chance ? add_emission(chance) : VectorXd());
}

// Trials would find these too, but with a quarter more columns for aluminium on silicon. Twice as many gain nothing.
VectorXd LayerBasis::add_emission(const Chance& chance) {
  constexpr int depths = 7;
  VectorXd emitted = gas_.heat;
  for (long n = 0; n < emitted.size(); ++n)
    if (emitted[n] != 0) emitted[n] *= chance(gas_.frequencies[n]);
  append(0, emitted);
  MatrixXd left(gas_.size(), depths);  // roughly what is left of it at each depth
  for (int column = 0; column < depths; ++column) {
    const double depth = 0.3 * std::pow(4, column) * gas_.typical_path();
    for (long n = 0; n < emitted.size(); ++n)
      left(n, column) = emitted[n] / (1 + depth * gas_.rates[n] / gas_.across[n]);
  }
  append(0, std::move(left));
  return emitted;
}

void LayerBasis::append(std::size_t f, MatrixXd more) {
  Family& family = families_[f];
  const long added = family.space.extend(unit_columns(std::move(more)));
  if (added == 0) return;
  stages_.push_back({families_.front().space.size(), families_.back().space.size()});
  family.space.complete(family.across, gas_.across);
  const MatrixXd along = tall_overlaps(families_[families_.size() - 1 - f].space.columns(),
                                       scaled_rows(gas_.along, family.space.columns().rightCols(added)));
  along_.conservativeResize(families_.front().space.size(), families_.back().space.size());
  if (f == 0) along_.bottomRows(added) = MatrixXd(along.transpose());
  if (f + 1 == families_.size()) along_.rightCols(added) = along;

  const std::optional<MatrixXd> factor = cholesky_factor(family.across);
  if (!factor) fail("no mode moves across the layer: use a mesh with more points along its normal");
  family.scaling = over_transposed_factor(MatrixXd::Identity(factor->rows(), factor->rows()), *factor);
}

// The scaling is triangular, so its first columns are that of the basis as it was.
LayerEquations LayerBasis::equations(double rank_share, long most) const {
  const bool mirrored = families_.size() == 2;
  const auto [front, back] = *std::find_if(stages_.rbegin(), stages_.rend() - 1,
                                           [&](const auto& stage) { return stage[0] + stage[1] <= most; });
  const long size = mirrored ? front + back : front;
  const Matrices scalings = {families_.front().scaling.leftCols(front), families_.back().scaling.leftCols(back)};
  const MatrixXd zero = MatrixXd::Zero(size, size), even_kernel = gas_.families[0].even.leading_kernel(rank_share),
                 odd_kernel = gas_.families[0].odd.leading_kernel(rank_share);
  LayerEquations result{zero, zero, zero, zero, mirrored, std::sqrt(gas_.heat.cwiseAbs2().dot(gas_.across))};
  const auto crossing = [&](const VectorXd& emitted) -> VectorXd {
    if (emitted.size() == 0) return {};
    const VectorXd flux = emitted.cwiseProduct(gas_.across) / result.heat;
    return overlaps(scalings[0], overlaps(families_[0].space.columns(), flux));
  };
  for (const VectorXd& top : emitted_[0])
    for (const VectorXd& bottom : emitted_[1]) result.crossings.push_back({crossing(top), crossing(bottom)});
  for (long first = 0; const Family& family : families_) {
    const MatrixXd& scaling = scalings[first == 0 ? 0 : 1];
    const long count = scaling.cols();
    if (count == 0) return result;
    const auto scaled = [&](const MatrixXd& term) { return overlaps(scaling, product(term, scaling)); };
    MatrixXd even = family.space.collisions(false, even_kernel);
    for (long n = 0; n < even.rows() && first == 0; ++n) even(0, n) = even(n, 0) = 0;  // energy is kept beyond rounding
    (first == 0 ? result.of_u : result.of_w).block(first, first, count, count) = scaled(even);
    (first == 0 ? result.of_w : result.of_u).block(first, first, count, count) =
        scaled(family.space.collisions(true, odd_kernel));
    result.identity.block(first, first, count, count) = overlaps(scaling, scaling);
    first += count;
  }
  const MatrixXd along = overlaps(scalings[0], product(along_, scalings[1]));
  result.along.block(0, size - back, front, back) = along;
  result.along.block(size - back, 0, back, front) = MatrixXd(along.transpose());
  return result;
}

// In the test stacks of coverage.hpp, adding 3 at most leaves ten times the error in the membrane, and 30 gain nothing.
// If the aim is the goal and not a third of it, a true error reaches 0.7 of its estimate. The hundredth decides
// nothing.
double least_gain_to_add(std::vector<double> gains, double error, double goal) {
  constexpr long most_added = 10;
  std::sort(gains.rbegin(), gains.rend());
  gains.resize(std::min<std::size_t>(gains.size(), most_added));
  double least = 0;
  for (const double gain : gains) {
    least = gain;
    error -= gain;
    if (error <= goal / 3) break;
  }
  return std::max(least, goal / 100);
}

double LayerBasis::improve_at(double k, Complex s, Load load, std::size_t setting, double goal) {
  const Trial trial(*this, k, s, load, setting, lot_of(subkey(0, trials_)));
  if (!std::isfinite(trial.error())) fail_unsound_matrix();
  if (trial.error() <= goal) return trial.error();
  std::vector<Eigensystem> directions;
  std::vector<double> gains;
  for (std::size_t f = 0; f < families_.size(); ++f) {
    directions.push_back(trial.directions(f));
    gains.insert(gains.end(), directions[f].values.begin(), directions[f].values.end());
  }
  const double least = least_gain_to_add(std::move(gains), trial.error(), goal);
  for (std::size_t f = 0; f < families_.size(); ++f) {
    const long count = (directions[f].values.array() >= least).count();
    if (count > 0) append(f, trial.mixed(f, directions[f].vectors.rightCols(count)));
  }
  return trial.error();
}

void LayerBasis::grow(double goal, long most) {
  // With 2 passes a true error reaches 0.8 of its estimate, and 10 gain nothing. None needs 100 trials.
  // Without the stress on the ends, or with one step at each point, the membrane has five or six times the error.
  constexpr int passes_in_a_row = 5, max_trials = 400;
  const std::size_t rates = coverage_.omegas.size();
  const std::vector<Load> loads = shape_.loads();
  for (int passed = 0, tried = 0;
       passed < passes_in_a_row * std::ssize(loads) && tried < max_trials && size() < most;) {
    // The points spread evenly, and after the first few the ends of the range come up as often as they matter.
    const Vector3 point = sobol_point(1, trials_);
    const double k = coverage_.grating.value_or(6.5 * point[0] * point[0] / coverage_.width);
    const auto n =
        static_cast<std::size_t>(std::clamp(1.2 * point[1] - 0.1, 0.0, 1 - 1e-9) * static_cast<double>(rates));
    const double allowed =
        goal / (coverage_.weight_of_wavenumber(k) * coverage_.weight_of_rate(n, k) * coverage_.magnification(n, k));
    const std::size_t setting = trials_ / loads.size() % (emitted_[0].size() * emitted_[1].size());
    const Load load = loads[trials_++ % loads.size()];
    double error = INFINITY;
    for (int step = 0; step < 4 && error > 5 * allowed && size() < most; ++step, ++tried) {
      error = improve_at(k, coverage_.rate(n), load, setting, allowed);
      passed = error <= allowed && step == 0 ? passed + 1 : 0;
    }
  }
}

}  // namespace viscoheat
