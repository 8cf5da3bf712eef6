#include "relaxon/compact_sums.hpp"

#include "algebra/products.hpp"

namespace viscoheat {

using Eigen::MatrixXd;

MatrixXd amplitudes_of(const CompactMatrices& compact, std::size_t row, const MatrixXd& weighted,
                       const RepresentationMatrices& turns) {
  const CompactMatrix& matrix = compact.at_temperature[row];
  MatrixXd amplitudes = overlaps(matrix.basis, weighted);
  for (long first = 0; const int label : matrix.multiplets) {
    const RepresentationMatrices& own = compact.representations[label];
    const int members = dimension_of(own);
    Matrix3 irreducible = Matrix3::Zero(), all = Matrix3::Zero();
    irreducible.topRows(members) = amplitudes.middleRows(first, members);
    for (std::size_t g = 0; g < own.size(); ++g) all += own[g] * irreducible * turns[g].transpose();
    amplitudes.middleRows(first, members) = all.topRows(members) / static_cast<double>(own.size());
    first += members;
  }
  return amplitudes;
}

MatrixXd vector_amplitudes(const Relaxons& relaxons, std::size_t row,
                           const std::function<Vector3(const ThermalMode&)>& vector) {
  const Phonons& phonons = relaxons.phonons;
  MatrixXd field = MatrixXd::Zero(phonons.bands() * std::ssize(phonons.points), 3);
  for_each_mode(phonons, relaxons.spectra[row].temperature, [&](const ThermalMode& mode) {
    const Vector3 value = mode.point.weight * vector(mode);
    for (int axis = 0; axis < 3; ++axis) field(mode.star * phonons.bands() + mode.band, axis) = value[axis];
  });
  return amplitudes_of(relaxons.compact, row, field, phonons.rotations);
}

Matrix3 friction_of_linewidths(const Phonons& phonons, double temperature, const MatrixXd& rates) {
  return tensor_sum(phonons, temperature, [&](const ThermalMode& mode) -> Matrix3 {
    return mode.b * mode.b * rates(mode.band, mode.star) * mode.point.wavevector_square();
  });
}

Matrix3 dissipation_of_matrix(const Relaxons& relaxons, std::size_t row) {
  const Spectrum& spectrum = relaxons.spectra[row];
  const MatrixXd rates = spectrum.linewidths.total();
  const MatrixXd momentum = vector_amplitudes(relaxons, row, [&](const ThermalMode& mode) -> Vector3 {
    return mode.b * std::sqrt(rates(mode.band, mode.star)) * mode.point.wavevector;
  });
  Matrix3 friction = friction_of_linewidths(relaxons.phonons, spectrum.temperature, rates);
  friction -= overlaps(momentum, product(relaxons.compact.at_temperature[row].kernel, momentum));
  const Vector3 per_root = inverse_root_diagonal(spectrum.specific_momentum, 0);
  return Matrix3((friction + friction.transpose()) / 2).cwiseProduct(per_root * per_root.transpose());
}

}  // namespace viscoheat
