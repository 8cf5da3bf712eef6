#include "crystal/symmetry.hpp"

extern "C" {
#include <spglib.h>
}

#include <algorithm>
#include <memory>

#include "core/error.hpp"
#include "core/linear_algebra.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

using Dataset = std::unique_ptr<SpglibDataset, void (*)(SpglibDataset*)>;

/// spglib takes lattice vectors as the columns of a C array, and misses operations in a much skewed `basis`.
Dataset spglib_dataset(const Structure& structure, const Matrix3& basis, double tolerance) {
  Eigen::Matrix<double, 3, 3, Eigen::RowMajor> lattice = basis / angstrom;
  Eigen::Matrix3Xd positions(3, structure.size());
  std::vector<int> types;
  for (const Atom& atom : structure.atoms) {
    positions.col(static_cast<long>(types.size())) = basis.inverse() * atom.position;
    const auto alike = [&](const Atom& other) {
      return other.species == atom.species && other.mass == atom.mass && other.mass_variance == atom.mass_variance;
    };
    types.push_back(static_cast<int>(std::find_if(structure.atoms.begin(), structure.atoms.end(), alike) -
                                     structure.atoms.begin()));
  }
  Dataset dataset(
      spg_get_dataset(reinterpret_cast<double(*)[3]>(lattice.data()), reinterpret_cast<double(*)[3]>(positions.data()),
                      types.data(), structure.size(), tolerance / angstrom),
      spg_free_dataset);
  if (!dataset) fail("the space group cannot be found: {}", spg_get_error_message(spg_get_error_code()));
  return dataset;
}

Matrix3 right_handed_reduced(const Structure& structure) {
  const Matrix3 basis = reduced_basis(structure.lattice);
  return basis.determinant() > 0 ? basis : Matrix3(-basis);
}

SymmetryOperation operation_from(const Structure& structure, const Matrix3& cartesian, const Vector3& translation) {
  const Matrix3 inverse = structure.lattice.inverse();
  SymmetryOperation operation{(inverse * cartesian * structure.lattice).array().round().cast<int>(), cartesian, {}, {}};
  for (const Atom& atom : structure.atoms) {
    double nearest = INFINITY;
    operation.atom_image.emplace_back();
    operation.cell_shift.emplace_back();
    for (int other = 0; other < structure.size(); ++other) {
      const Vector3 offset = inverse * (cartesian * atom.position + translation - structure.atoms[other].position);
      const Vector3 shift = offset.array().round();
      if (const double distance = (structure.lattice * (offset - shift)).squaredNorm(); distance < nearest) {
        nearest = distance;
        operation.atom_image.back() = other;
        operation.cell_shift.back() = shift.cast<int>();
      }
    }
  }
  return operation;
}

}  // namespace

std::vector<SymmetryOperation> space_group(const Structure& structure, double tolerance) {
  const Matrix3 basis = right_handed_reduced(structure);
  const Dataset dataset = spglib_dataset(structure, basis, tolerance);
  std::vector<SymmetryOperation> operations = {operation_from(structure, Matrix3::Identity(), Vector3::Zero())};
  for (int n = 0; n < dataset->n_operations; ++n) {
    const Matrix3 rotation = Matrix3i::Map(&dataset->rotations[n][0][0]).transpose().cast<double>();
    const SymmetryOperation operation =
        operation_from(structure, basis * rotation * basis.inverse(), basis * Vector3::Map(dataset->translations[n]));
    if (!operation.rotation.isIdentity() || operation.atom_image != operations.front().atom_image)
      operations.push_back(operation);
  }
  return operations;
}

std::string space_group_name(const Structure& structure) {
  const Dataset dataset = spglib_dataset(structure, right_handed_reduced(structure), exact_symmetry);
  return fmt::format("{} ({})", static_cast<const char*>(dataset->international_symbol), dataset->spacegroup_number);
}

Structure symmetrised(const Structure& structure, const std::vector<SymmetryOperation>& operations) {
  const auto order = static_cast<double>(operations.size());
  Eigen::Matrix3Xd fractional(3, structure.size()), mean = Eigen::Matrix3Xd::Zero(3, structure.size());
  for (int atom = 0; atom < structure.size(); ++atom)
    fractional.col(atom) = structure.lattice.inverse() * structure.atoms[atom].position;
  Matrix3 metric = Matrix3::Zero();
  for (const SymmetryOperation& operation : operations) {
    metric += operation.cartesian.transpose() * operation.cartesian / order;
    // With the translation that keeps the centre of the atoms, the operations form a group exactly.
    Eigen::Matrix3Xd moved = operation.rotation.cast<double>() * fractional;
    for (int atom = 0; atom < structure.size(); ++atom) moved.col(atom) -= operation.cell_shift[atom].cast<double>();
    moved.colwise() += Vector3(fractional.rowwise().mean() - moved.rowwise().mean());
    for (int atom = 0; atom < structure.size(); ++atom) mean.col(operation.atom_image[atom]) += moved.col(atom) / order;
  }
  Structure result = structure;
  result.lattice = Matrix3(symmetric_power(metric, 0.5)) * structure.lattice;
  for (int atom = 0; atom < structure.size(); ++atom) result.atoms[atom].position = result.lattice * mean.col(atom);
  return result;
}

}  // namespace viscoheat
