#include "monte_carlo/collisions/sampled_matrix.hpp"

#include "algebra/linear_algebra.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Below this, rounding would show in the rate.
constexpr double slowest = 1e-8, rounding = 1e-11;
/// RᵀR is held below this share of QMQ, so that noise cannot cost the matrix its positivity.
constexpr double strongest_coupling = 0.75;

MatrixXd scaled_both_ways(const VectorXd& factors, const MatrixXd& matrix) {
  return matrix.cwiseProduct(factors * factors.transpose());
}

}  // namespace

SampledMatrix::SampledMatrix(const Block& block, double temperature, const MatrixXd& linewidths,
                             BlockProjection projection)
    : block_(block),
      temperature_(temperature),
      root_(block.diagonal(linewidths).cwiseSqrt()),
      projection_(std::move(projection)) {
  choose_functions();
  set_coupling();
}

// The functions may nearly depend on each other, and do so at the points sooner than at all legs. Measuring the form
// against its sum with their Gram matrix keeps the eigenproblem sound either way.
void SampledMatrix::choose_functions() {
  const MatrixXd gram = projection_.functions * projection_.functions.transpose();
  MatrixXd form = MatrixXd::Zero(gram.rows(), gram.cols());
  for (const MatrixXd& part : projection_.forms) form += part;
  VectorXd scales = gram.diagonal() + form.diagonal();
  for (double& scale : scales) scale = scale > 1e-280 ? 1 / std::sqrt(scale) : 0;
  const MatrixXd identity = MatrixXd::Identity(gram.rows(), gram.cols());
  form = scaled_both_ways(scales, form) + rounding * identity;
  const MatrixXd inverse_root =
      over_transposed_factor(identity, cholesky_factor(form + scaled_both_ways(scales, gram)).value());
  const Eigensystem pairs = eigensystem(overlaps(inverse_root, product(form, inverse_root)));
  // A function that seems to relax faster than any can is one that the points miss.
  const double fastest = projection_.most_legs;
  const long count = (pairs.values.array() < fastest / (1 + fastest)).count();
  const Eigen::ArrayXd norms = 1 - pairs.values.head(count).array();
  rates_ = pairs.values.head(count).array() / norms;
  chosen_ =
      scaled_rows(scales, product(inverse_root, pairs.vectors.leftCols(count))) * norms.rsqrt().matrix().asDiagonal();
  const long conserved = block_.holds_energy() ? 1 : 0;
  if (count > conserved && rates_[conserved] < slowest)
    fail("a flow of symmetry {} hardly relaxes, so {} is out of reach. {}", block_.representation().name,
         block_.representation().parity < 0 ? "κ" : "μ", give_size);
  rates_.head(conserved).setZero();
}

void SampledMatrix::set_coupling() {
  // The energy's rate is put at 1 where it would divide. Nothing drives it, and it has no image.
  const VectorXd roots = (rates_.array() > 0).select(rates_.cwiseSqrt(), 1);
  damped_ = chosen_ * (rates_.array() > 0).select(roots.cwiseInverse(), 0).matrix().asDiagonal();
  const MatrixXd mixed = projection_.images * projection_.functions.transpose();
  inside_ = overlaps(product(mixed, chosen_), damped_);
  const Eigensystem pairs =
      eigensystem(overlaps(damped_, product(outer_square(projection_.images), damped_)) - overlaps(inside_, inside_));
  const VectorXd damping = (strongest_coupling / pairs.values.array().max(strongest_coupling)).sqrt();
  const MatrixXd back = pairs.vectors.transpose() * roots.asDiagonal();
  const MatrixXd change = product(pairs.vectors, scaled_rows(damping, back));
  damped_ = product(damped_, change);
  inside_ = product(inside_, change);
  const VectorXd left = 1 - pairs.values.array().min(strongest_coupling);
  factor_ = cholesky_factor(overlaps(back, left, back)).value();
}

MatrixXd SampledMatrix::smooth(const MatrixXd& amplitudes) const {
  return projection_.functions.transpose() * product(chosen_, amplitudes);
}

MatrixXd SampledMatrix::smooth_part(const MatrixXd& fields, long first) const {
  return overlaps(chosen_, MatrixXd(projection_.functions.middleCols(first, fields.rows()) * fields));
}

MatrixXd SampledMatrix::rough_image(const MatrixXd& amplitudes) const {
  return overlaps(projection_.images, product(damped_, amplitudes)) - smooth(product(inside_, amplitudes));
}

MatrixXd SampledMatrix::rough_overlap(const MatrixXd& fields, long first) const {
  return overlaps(damped_, product(projection_.images.middleCols(first, fields.rows()), fields)) -
         overlaps(inside_, smooth_part(fields, first));
}

MatrixXd SampledMatrix::without_energy(MatrixXd fields) const {
  if (!block_.holds_energy()) return fields;
  const VectorXd energy = block_.energy_vector(temperature_);
  return fields - product(energy, overlaps(energy, fields));
}

MatrixXd SampledMatrix::times(const MatrixXd& fields) const {
  const MatrixXd scaled = scaled_rows(root_, fields), amplitudes = smooth_part(scaled);
  return scaled_rows(root_, scaled + smooth(scaled_rows(rates_, amplitudes) - amplitudes + rough_overlap(scaled)) +
                                rough_image(amplitudes));
}

MatrixXd SampledMatrix::slowest_fields(long count) const {
  const long first = block_.holds_energy() ? 1 : 0;
  const MatrixXd amplitudes =
      MatrixXd::Identity(rates_.size(), rates_.size()).middleCols(first, std::min(count, rates_.size() - first));
  return without_energy(scaled_rows(root_.cwiseInverse(), smooth(amplitudes) - rough_image(amplitudes)));
}

// source · solution is the stationary value of 2 source · Ux − xᵀ QMQ x + |rough|², which is a sum over the points.
// So the sets' parts of that sum, at the common solution, scatter as their own solutions would.
SampledMatrix::Solution SampledMatrix::solution() const {
  const MatrixXd sources = scaled_rows(root_.cwiseInverse(), without_energy(block_.sources(temperature_)));
  const MatrixXd loads = smooth_part(sources);
  const MatrixXd amplitudes = cholesky_solve(factor_, loads - rough_overlap(sources));
  const MatrixXd even = smooth(amplitudes), rough = sources - smooth(loads) - rough_image(amplitudes);
  const MatrixXd factors = product(chosen_, amplitudes);
  Solution result{scaled_rows(root_, sources),
                  without_energy(scaled_rows(root_.cwiseInverse(), even + rough)),
                  {},
                  MatrixXd::Zero(sources.cols(), sources.cols()),
                  overlaps(factors, product(projection_.noise, factors)),
                  overlaps(rough, rough)};
  const long length = sources.rows() / ZoneSample::sets;
  for (long first = 0; const MatrixXd& form : projection_.forms) {
    const MatrixXd source = sources.middleRows(first, length), own_rough = rough.middleRows(first, length);
    const MatrixXd drive = overlaps(source, even.middleRows(first, length)), force = product(form, factors);
    result.by_set.emplace_back(drive + drive.transpose() - overlaps(factors, force) + overlaps(own_rough, own_rough));
    const MatrixXd slope = smooth_part(source, first) - overlaps(chosen_, force) - rough_overlap(own_rough, first);
    const MatrixXd leak = smooth_part(own_rough, first);
    result.overfit += overlaps(slope, cholesky_solve(factor_, slope)) - overlaps(leak, leak);
    first += length;
  }
  return result;
}

}  // namespace viscoheat
