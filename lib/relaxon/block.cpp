#include "relaxon/block.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

/// The couplings to the vector part of the drive or to its tensor part. Inversion tells these apart.
std::vector<Eigen::MatrixXd> couplings_of(const Representation& representation,
                                          const std::vector<LaueOperation>& group) {
  const bool odd = representation.parity < 0;
  const long dimension = representation.dimension(), components = odd ? 3 : 9;
  Eigen::MatrixXd projector = Eigen::MatrixXd::Zero(dimension * components, dimension * components);
  for (std::size_t g = 0; g < group.size(); ++g) {
    const Matrix3& turn = group[g].cartesian;
    const auto on_drive = odd ? Eigen::MatrixXd(turn) : Eigen::MatrixXd(interleaved_product(turn, turn).pairs);
    for (long i = 0; i < components; ++i)
      for (long j = 0; j < components; ++j)
        projector.block(i * dimension, j * dimension, dimension, dimension) +=
            on_drive(i, j) / static_cast<double>(group.size()) * representation.matrices[g];
  }
  const Eigen::MatrixXd range = range_of(projector);
  std::vector<Eigen::MatrixXd> couplings(range.cols(), Eigen::MatrixXd::Zero(dimension, drive_components));
  for (long n = 0; n < range.cols(); ++n)
    couplings[n].middleCols(odd ? 0 : 3, components) = Eigen::MatrixXd::Map(&range(0, n), dimension, components);
  return couplings;
}

DriveVector drive_of(const ThermalMode& mode) {
  const Matrix3 transposed = mode.b * mode.velocity() * mode.point.wavevector.transpose();
  DriveVector drive;
  for (int n = 0; n < drive_components; ++n) drive[n] = n < 3 ? mode.a * mode.velocity()[n] : transposed(n - 3);
  return drive;
}

}  // namespace

Block::Block(const Stars& points, const Phonons& phonons, Representation representation)
    : points_(points),
      phonons_(phonons),
      representation_(std::move(representation)),
      bases_(points.size(), Matrix3::Zero()),
      couplings_(couplings_of(representation_, points.group())) {
  const int dimension = representation_.dimension();
  std::vector<Eigen::MatrixXd> free_components;  // those that the stabiliser leaves in place
  for (const Star& star : points.stars()) {
    Eigen::MatrixXd projector = Eigen::MatrixXd::Zero(dimension, dimension);
    for (const int g : star.stabiliser) projector += representation_.matrices[g];
    const IrreduciblePoint& modes = phonons.points[widths_.size()];
    free_components.emplace_back(range_of(projector / star.stabiliser.size()) / std::sqrt(modes.weight));
    const long width = widths_.emplace_back(static_cast<int>(free_components.back().cols()));
    offsets_.push_back(size_ - modes.first_band * width);
    size_ = offsets_.back() + modes.bands() * width;
  }
  for (int point = 0; point < points.size(); ++point) {
    const Eigen::MatrixXd& free = free_components[points.star_of(point)];
    const Eigen::MatrixXd& turn = representation_.matrices[points.operation_to(point)];
    for (long column = 0; column < free.cols(); ++column)
      for (int row = 0; row < dimension; ++row) bases_[point](row, column) = turn.row(row).dot(free.col(column));
  }
}

bool Block::holds_energy() const {
  const auto& matrices = representation_.matrices;
  return std::all_of(matrices.begin(), matrices.end(), [](const auto& matrix) { return matrix.isIdentity(1e-6); });
}

Eigen::VectorXd Block::diagonal(const Eigen::MatrixXd& per_mode) const {
  Eigen::VectorXd values(size_);
  for (int star = 0; star < per_mode.cols(); ++star)
    for (int band = phonons_.points[star].first_band; band < per_mode.rows(); ++band)
      values.segment(first_coordinate(star, band), width(star)).setConstant(per_mode(band, star));
  return values;
}

void Block::unfold(const double* coordinates, int point, int lane, Collisions::Fields& fields) const {
  const int star = points_.star_of(point), bands = phonons_.bands(), dimension = representation_.dimension();
  for (int band = phonons_.points[star].first_band; band < bands; ++band) {
    Vector3 field = Vector3::Zero();
    for (int n = 0; n < width(star); ++n) field += coordinates[first_coordinate(star, band) + n] * basis(point).col(n);
    for (int n = 0; n < dimension; ++n) fields(lane + n, static_cast<long>(point) * bands + band) = field[n];
  }
}

void Block::fold(const Collisions::Fields& fields, int point, int lane, double* coordinates) const {
  const int star = points_.star_of(point), bands = phonons_.bands(), dimension = representation_.dimension();
  for (int band = phonons_.points[star].first_band; band < bands; ++band) {
    Vector3 folded = Vector3::Zero();
    for (int n = 0; n < dimension; ++n)
      folded += fields(lane + n, static_cast<long>(point) * bands + band) * basis(point).row(n).transpose();
    for (int n = 0; n < width(star); ++n) coordinates[first_coordinate(star, band) + n] += folded[n];
  }
}

Eigen::VectorXd Block::partner(const Eigen::VectorXd& coordinates, int component) const {
  Eigen::MatrixXd values =
      Eigen::MatrixXd::Zero(Collisions::lanes, static_cast<long>(points_.size()) * phonons_.bands());
  Collisions::Fields fields(values.data(), values.rows(), values.cols());
  for (int point = 0; point < points_.size(); ++point) unfold(coordinates.data(), point, 0, fields);
  return std::sqrt(representation_.dimension()) * values.row(component);
}

Eigen::MatrixXd Block::sources(double temperature) const { return coupled_fields(temperature, drive_of); }

Eigen::MatrixXd Block::momenta(double temperature) const {
  return coupled_fields(temperature, [](const ThermalMode& mode) {
    DriveVector drive = DriveVector::Zero();
    drive.head<3>() = mode.b * mode.point.wavevector;
    return drive;
  });
}

Eigen::MatrixXd Block::coupled_fields(double temperature, DriveVector (*drive_in)(const ThermalMode&)) const {
  Eigen::MatrixXd sources(size_, couplings_.size());
  double heat_square = 0, momentum_square = 0;
  for_each_mode(phonons_, temperature, [&](const ThermalMode& mode) {
    const DriveVector drive = drive_in(mode);
    heat_square += mode.point.weight * drive.head<3>().squaredNorm();
    momentum_square += mode.point.weight * drive.tail<9>().squaredNorm();
    const Matrix3& own = basis(points_.stars()[mode.star].point);
    for (long n = 0; n < sources.cols(); ++n) {
      const Eigen::VectorXd field = product(couplings_[n], drive);
      for (int free = 0; free < width(mode.star); ++free) {
        double& source = sources(first_coordinate(mode.star, mode.band) + free, n) = 0;
        for (long row = 0; row < field.size(); ++row) source += mode.point.weight * own(row, free) * field[row];
      }
    }
  });
  // What is mere rounding, such as v_z in a layer, is not worth iterating on.
  const double rounding = 1e-24 * (representation_.parity < 0 ? heat_square : momentum_square);
  for (long n = 0; n < sources.cols(); ++n)
    if (sources.col(n).squaredNorm() < rounding) sources.col(n).setZero();
  return sources;
}

Eigen::VectorXd Block::energy_vector(double temperature) const {
  Eigen::VectorXd vector(size_);
  for_each_mode(phonons_, temperature, [&](const ThermalMode& mode) {
    vector[first_coordinate(mode.star, mode.band)] =
        mode.point.weight * basis(points_.stars()[mode.star].point)(0, 0) * mode.a;
  });
  return vector.normalized();
}

std::vector<Block> blocks_of(const Stars& points, const Phonons& phonons) {
  std::vector<Block> blocks;
  for (Representation& representation : representations_of(points.group()))
    blocks.emplace_back(points, phonons, std::move(representation));
  return blocks;
}

void fail_singular(const Block& block) {
  fail(
      "the scattering matrix is not positive definite: a combination of modes of symmetry {} hardly relaxes or not "
      "at all, so {} would be infinite. Use a denser mesh, a wider smearing, isotopes or a higher temperature",
      block.representation().name, block.representation().parity < 0 ? "the conductivity" : "the viscosity");
}

}  // namespace viscoheat
