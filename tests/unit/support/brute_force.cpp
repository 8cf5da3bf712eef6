#include "support/brute_force.hpp"

#include <Eigen/Eigenvalues>
#include <complex>

#include "algebra/linear_algebra.hpp"
#include "core/constants.hpp"
#include "phonon/dynamical_matrix.hpp"

namespace viscoheat::test {
namespace {

using Eigen::MatrixXcd;
using Eigen::MatrixXd;
using Eigen::VectorXd;

struct PlainPoint {
  Vector3i address;
  std::vector<Vector3> images;
  Vector3 mean = Vector3::Zero();
  Matrix3 square = Matrix3::Zero();
  VectorXd omega;
  MatrixXd average;   // takes the mean over multiplets
  MatrixXcd vectors;  // with lattice phases
  std::array<MatrixXcd, 3> velocity;
};

PlainPoint plain_point(const Crystal& crystal, const Vector3i& mesh, const Vector3i& address) {
  PlainPoint point;
  point.address = address;
  std::vector<Vector3> all;
  double shortest = INFINITY;
  for (int n = 0; n < 125; ++n) {
    const Vector3 shift = Vector3i(n / 25 - 2, n / 5 % 5 - 2, n % 5 - 2).cast<double>();
    all.emplace_back(crystal.structure.reciprocal() *
                     (address.cast<double>().cwiseQuotient(mesh.cast<double>()) + shift));
    shortest = std::min(shortest, all.back().norm());
  }
  std::copy_if(all.begin(), all.end(), std::back_inserter(point.images),
               [&](const Vector3& q) { return q.norm() <= shortest * (1 + 1e-9); });
  for (const Vector3& q : point.images) {
    point.mean += q / point.images.size();
    point.square += q * q.transpose() / point.images.size();
  }
  const auto value = dynamical_matrix(crystal, point.images[0]);
  const Eigen::SelfAdjointEigenSolver<MatrixXcd> solver(value.matrix);
  const long bands = value.matrix.rows();
  point.omega = solver.eigenvalues().cwiseAbs().cwiseSqrt();
  const MatrixXd across = point.omega.replicate(1, bands);
  point.average = ((across - across.transpose()).array().abs() < 1e-4 * terahertz).cast<double>();
  for (auto row : point.average.rowwise()) row /= row.sum();
  point.vectors = solver.eigenvectors();
  for (int axis = 0; axis < 3; ++axis)
    point.velocity.at(axis) = (point.vectors.adjoint() * value.gradient.at(axis) * point.vectors).array() /
                              (across + across.transpose()).array();
  for (long row = 0; row < bands; ++row)
    point.vectors.row(row) *= std::polar(1.0, point.images[0].dot(crystal.structure.atoms[row / 3].position));
  return point;
}

/// Applies a matrix to the slowest index of a cubic array, and makes that index the fastest.
template <typename Matrix>
Matrix contracted(const Matrix& cube, const Matrix& factor) {
  return (cube.reshaped(factor.size(), factor.rows()) * factor).transpose();
}

/// |Φ|² for 1 + 2 → 3 at [s₁][s₂][s₃], averaged over multiplets.
VectorXd squared_elements(const Crystal& crystal, const PlainPoint& p1, const PlainPoint& p2, const PlainPoint& p3) {
  const long n = p1.omega.size();
  const Structure& structure = crystal.structure;
  MatrixXcd phi = MatrixXcd::Zero(n * n * n, 1);
  for (const ForceTerm<3>& term : crystal.cubic) {
    const int i = term.legs[0].atom, j = term.legs[1].atom, k = term.legs[2].atom;
    const double angle = p2.images[0].dot(structure.lattice * term.legs[1].cell.cast<double>()) -
                         p3.images[0].dot(structure.lattice * term.legs[2].cell.cast<double>());
    const auto factor =
        std::polar(1 / std::sqrt(structure.atoms[i].mass * structure.atoms[j].mass * structure.atoms[k].mass), angle);
    for (int c = 0; c < 27; ++c)
      phi(((3 * i + c / 9) * n + 3 * j + c / 3 % 3) * n + 3 * k + c % 3) += factor * term.value(c);
  }
  MatrixXd squared =
      contracted<MatrixXcd>(contracted(contracted(phi, p1.vectors), p2.vectors), p3.vectors.conjugate()).cwiseAbs2();
  return contracted(contracted(contracted(squared, p1.average), p2.average), p3.average).reshaped();
}

/// Builds Ω over all modes. The rows of the acoustic modes at Γ, the first three, stay empty.
struct PlainMatrix {
  const Crystal& crystal;
  const std::vector<PlainPoint>& points;
  double smearing;
  VectorXd s;
  long bands = points[0].omega.size();
  MatrixXd omega = MatrixXd::Zero(s.size(), s.size());
  MatrixXd linewidths = MatrixXd::Zero(s.size(), 3);  // normal, Umklapp, isotope

  double delta(double x) const {
    return std::abs(x) > 4 * smearing ? 0
                                      : std::exp(-x * x / (2 * smearing * smearing)) / (smearing * std::sqrt(2 * pi));
  }

  /// The last leg is the outgoing one.
  void add_process(std::initializer_list<long> modes, double rate, const Vector3& kind) {
    if (rate == 0 || std::min(modes) < 3) return;
    for (const long mode : modes) rate *= s[mode];
    const auto c = [&](const long* leg) { return (leg + 1 == modes.end() ? -1 : 1) / s[*leg]; };
    for (const long* leg = modes.begin(); leg != modes.end(); ++leg) {
      linewidths.row(*leg) += rate * c(leg) * c(leg) * kind;
      for (const long* other = modes.begin(); other != modes.end(); ++other)
        omega(*leg, *other) += rate * c(leg) * c(other);
    }
  }

  // Ordered pairs, so each carries ½.
  void add_three_phonon(long q1, long q2, long q3) {
    const PlainPoint &p1 = points[q1], &p2 = points[q2], &p3 = points[q3];
    double normal = 0;
    for (const Vector3& k1 : p1.images)
      for (const Vector3& k2 : p2.images)
        for (const Vector3& k3 : p3.images) normal += static_cast<double>((k1 + k2 - k3).norm() < 1e3);
    normal /= static_cast<double>(p1.images.size() * p2.images.size() * p3.images.size());
    const VectorXd elements = squared_elements(crystal, p1, p2, p3);
    for (long n = 0; n < elements.size(); ++n) {
      const long s1 = n / (bands * bands), s2 = n / bands % bands, s3 = n % bands;
      const double w1 = p1.omega[s1], w2 = p2.omega[s2], w3 = p3.omega[s3];
      add_process({q1 * bands + s1, q2 * bands + s2, q3 * bands + s3},
                  0.5 * pi * hbar / (4.0 * points.size()) * elements[n] / (w1 * w2 * w3) * delta(w1 + w2 - w3),
                  {normal, 1 - normal, 0});
    }
  }

  void add_isotopes(long q1, long q2) {
    const PlainPoint &p1 = points[q1], &p2 = points[q2];
    MatrixXd overlap = MatrixXd::Zero(bands, bands);
    for (long atom = 0; atom < bands / 3; ++atom)
      overlap += crystal.structure.atoms[atom].mass_variance *
                 (p1.vectors.middleRows(3 * atom, 3).adjoint() * p2.vectors.middleRows(3 * atom, 3)).cwiseAbs2();
    overlap = p1.average * overlap * p2.average;
    for (long n = 0; n < overlap.size(); ++n) {
      const double w1 = p1.omega[n % bands], w2 = p2.omega[n / bands];
      add_process({q1 * bands + n % bands, q2 * bands + n / bands},
                  0.5 * pi / (2.0 * points.size()) * w1 * w2 * overlap(n) * delta(w1 - w2), {0, 0, 1});
    }
  }
};

Matrix3 plain_coherences(const PlainPoint& point, long first_band, const VectorXd& s, const VectorXd& linewidth) {
  Matrix3 sum = Matrix3::Zero();
  const VectorXd& w = point.omega;
  for (long m = first_band; m < w.size(); ++m)
    for (long n = first_band; n < w.size(); ++n) {
      const double width = linewidth[m] + linewidth[n];
      const double weight = 0.5 * (w[m] + w[n]) * (w[m] * s[m] * s[m] + w[n] * s[n] * s[n]) * width /
                            (4 * std::pow(w[m] - w[n], 2) + width * width);
      for (int c = 0; c < 9 && point.average(m, n) == 0; ++c)
        sum(c) += weight * (point.velocity.at(c % 3)(m, n) * point.velocity.at(c / 3)(n, m)).real();
    }
  return sum;
}

void add_coefficients(const PlainMatrix& matrix, double temperature, BruteForce& result) {
  const long modes = matrix.s.size() - 3, bands = matrix.bands;
  const double volume = matrix.crystal.volume() * static_cast<double>(matrix.points.size());
  const VectorXd linewidth = matrix.linewidths.rowwise().sum();
  VectorXd a(modes);
  MatrixXd momentum(modes, 3), flux(modes, 9);
  Matrix3 specific = Matrix3::Zero(), friction = specific, kappa_sma = specific, coherences = specific,
          kappa_boundary = specific;
  Tensor4 boundary, mu_sma;
  result.heat_drive.resize(modes, 3);
  for (long row = 0; row < modes; ++row) {
    const long mode = row + 3, band = mode % bands;
    const PlainPoint& point = matrix.points[mode / bands];
    Vector3 v = Vector3::Zero();
    for (int axis = 0; axis < 3; ++axis)
      for (long other = 0; other < bands; ++other)
        if (point.average(band, other) > 0)
          v[axis] += point.average(band, other) * point.velocity.at(axis)(other, other).real();
    const double b = matrix.s[mode] * hbar / std::sqrt(boltzmann * temperature * volume), tau = 1 / linewidth[mode];
    const Matrix3 variance = point.square - point.mean * point.mean.transpose();
    a[row] = matrix.s[mode] * hbar * point.omega[band] / std::sqrt(boltzmann * temperature * temperature * volume);
    result.heat_drive.row(row) = a[row] * v;
    momentum.row(row) = b * point.mean;
    specific += b * b * point.square;
    friction += b * b * variance / tau;
    Matrix3 spread = Matrix3::Zero();
    for (long n = 0; n < 9 * bands * bands && point.images.size() > 1; ++n) {
      const long i = n % 3, j = n / 3 % 3, s = n / 9 % bands, t = n / 9 / bands;
      if (point.average(band, s) > 0 && point.average(band, t) > 0)
        spread(i, j) += point.average(band, s) * (point.velocity.at(i)(s, t) * point.velocity.at(j)(t, s)).real();
    }
    if (point.images.size() > 1) spread -= v * v.transpose();
    kappa_boundary += a[row] * a[row] * tau * spread;
    kappa_sma += a[row] * a[row] * tau * (v * v.transpose() + spread);
    for (int n = 0; n < 81; ++n) {
      const int i = n / 27, j = n / 9 % 3, k = n / 3 % 3, l = n % 3;
      flux(row, 3 * i + j) = b * point.mean[i] * v[j];
      boundary(i, j, k, l) += b * b * tau * (variance(i, k) * v[j] * v[l] + point.square(i, k) * spread(j, l));
      mu_sma(i, j, k, l) += b * b * tau * point.square(i, k) * (v[j] * v[l] + spread(j, l));
    }
  }
  for (long q = 0; q < static_cast<long>(matrix.points.size()); ++q)
    coherences += plain_coherences(matrix.points[q], q == 0 ? 3 : 0, matrix.s.segment(q * bands, bands),
                                   linewidth.segment(q * bands, bands));

  result.energy = a;
  const MatrixXd omega = matrix.omega.bottomRightCorner(modes, modes);
  const MatrixXd projector = MatrixXd::Identity(modes, modes) - a * a.transpose() / a.squaredNorm();
  result.projected = projector * omega * projector;
  const Eigensystem system = eigensystem(result.projected);
  result.rates = system.values.tail(modes - 1);
  const MatrixXd root = system.vectors.rightCols(modes - 1) * result.rates.cwiseSqrt().cwiseInverse().asDiagonal();
  const auto solved = [&](const MatrixXd& drive) -> MatrixXd {
    return (drive.transpose() * root) * (root.transpose() * drive);
  };

  Material& material = result.material;
  const MatrixXd per_root = specific.diagonal().cwiseSqrt().cwiseInverse().asDiagonal();
  material.specific_heat = a.squaredNorm();
  material.specific_momentum = specific;
  material.coupling_velocity = per_root * momentum.transpose() * result.heat_drive / a.norm();
  material.conductivity = solved(result.heat_drive) + kappa_boundary;
  material.conductivity_sma = kappa_sma;
  material.conductivity_coherences = hbar * hbar / (boltzmann * temperature * temperature * volume) * coherences;
  material.viscosity_asymmetric.pairs = solved(flux) + boundary.pairs;
  material.viscosity_sma = mu_sma;
  material.momentum_dissipation = per_root * (momentum.transpose() * omega * momentum + friction) * per_root;
}

}  // namespace

BruteForce brute_force(const Crystal& crystal, const Vector3i& mesh, double smearing, double temperature) {
  std::vector<PlainPoint> points;
  const long count = mesh.prod(), bands = 3 * static_cast<long>(crystal.structure.atoms.size());
  VectorXd s(count * bands);
  for (int q = 0; q < count; ++q) {
    points.push_back(plain_point(crystal, mesh, {q / (mesh[1] * mesh[2]), q / mesh[2] % mesh[1], q % mesh[2]}));
    const Eigen::ArrayXd occupation = 1 / ((hbar * points.back().omega.array() / (boltzmann * temperature)).exp() - 1);
    s.segment(q * bands, bands) = (occupation * (occupation + 1)).sqrt();
  }
  PlainMatrix matrix{crystal, points, smearing, s};
  for (long q1 = 0; q1 < count; ++q1)
    for (long q2 = 0; q2 < count; ++q2) {
      const Vector3i sum = points[q1].address + points[q2].address;
      matrix.add_three_phonon(q1, q2, (sum[0] % mesh[0] * mesh[1] + sum[1] % mesh[1]) * mesh[2] + sum[2] % mesh[2]);
      matrix.add_isotopes(q1, q2);
    }
  BruteForce result;
  const MatrixXd linewidths = matrix.linewidths.bottomRows(s.size() - 3);
  result.normal = linewidths.col(0);
  result.umklapp = linewidths.col(1);
  result.isotope = linewidths.col(2);
  add_coefficients(matrix, temperature, result);
  return result;
}

}  // namespace viscoheat::test
