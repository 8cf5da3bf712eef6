#include "fitting/noise.hpp"

#include <algorithm>

#include "algebra/quasi_random.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

/// What χ² over its degrees of freedom exceeds once in 740 times, by the formula of Wilson and Hilferty.
double rare_chi_square(double freedom) {
  constexpr double deviations = 3;
  const double variance = 2 / (9 * freedom);
  return std::pow(1 - variance + deviations * std::sqrt(variance), 3);
}

/// `errors` has a draw in each column. Some combinations of the parameters may have most of the error, and then count
/// as fewer degrees of freedom: (tr C)² / tr C² for the covariance C.
bool stands_out(const Eigen::VectorXd& parameters, const Eigen::MatrixXd& errors) {
  const auto draws = static_cast<double>(errors.cols());
  const double trace = errors.squaredNorm() / draws;
  double trace_of_square = 0;
  for (long a = 0; a < errors.cols(); ++a)
    for (long b = 0; b < a; ++b)
      trace_of_square += std::pow(errors.col(a).dot(errors.col(b)), 2) * 2 / (draws * (draws - 1));
  if (trace_of_square == 0) return parameters.squaredNorm() > trace;
  const double freedom = std::clamp(trace * trace / trace_of_square, 1.0, static_cast<double>(parameters.size()));
  return parameters.squaredNorm() > rare_chi_square(freedom) * trace;
}

}  // namespace

std::vector<Eigen::VectorXd> drawn_errors(const LeastSquares& problem, const Displacements& displacements,
                                          const Eigen::MatrixXd& noise, int count) {
  std::vector<Eigen::VectorXd> errors(count);
  parallel_for(count, [&](long draw) {
    Eigen::MatrixXd drawn = noise;
    for (long n = 0; n < drawn.size(); ++n)
      if (lot_of(subkey(scrambled(draw + 1), n)) < 0.5) drawn(n) = -drawn(n);
    errors[draw] = problem.response(displacements, drawn);
  });
  return errors;
}

std::vector<bool> orbits_above_noise(const LeastSquares& problem, int order, const Eigen::VectorXd& unknowns,
                                     const std::vector<Eigen::VectorXd>& errors) {
  const Eigen::VectorXd parameters = problem.parameters(unknowns, order);
  Eigen::MatrixXd drawn(parameters.size(), errors.size());
  for (long draw = 0; draw < drawn.cols(); ++draw) drawn.col(draw) = problem.parameters(errors[draw], order);
  const std::vector<ConstantSpace::OrbitSpan> orbits = problem.space(order).orbits();
  double nearest = INFINITY;
  for (const ConstantSpace::OrbitSpan& orbit : orbits)
    if (orbit.diameter > 0) nearest = std::min(nearest, orbit.diameter);
  std::vector<bool> kept;
  kept.reserve(orbits.size());
  for (const auto& [first, count, diameter] : orbits)
    kept.push_back(diameter <= nearest || stands_out(parameters.segment(first, count), drawn.middleRows(first, count)));
  return kept;
}

std::vector<bool> with_doubtful_orbits(const ConstantSpace& space, std::vector<bool> kept) {
  const std::vector<ConstantSpace::OrbitSpan> orbits = space.orbits();
  double nearest = INFINITY;
  for (std::size_t n = 0; n < orbits.size(); ++n)
    if (!kept[n]) nearest = std::min(nearest, orbits[n].diameter);
  // Shells so near to each other count as one. Tuned on silicon with noise of 0.01 to 1 meV/Å, where the estimate for
  // κ is then above its true error in 14 of 15 runs.
  constexpr double one_shell = 1.2;
  for (std::size_t n = 0; n < orbits.size(); ++n) kept[n] = kept[n] || orbits[n].diameter <= one_shell * nearest;
  return kept;
}

}  // namespace viscoheat
