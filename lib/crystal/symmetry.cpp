#include "crystal/symmetry.hpp"

extern "C" {
#include <spglib.h>
}

#include <algorithm>
#include <memory>
#include <set>

#include "algebra/linear_algebra.hpp"
#include "core/error.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

using Dataset = std::shared_ptr<const SpglibDataset>;

Matrix3 right_handed_reduced(const Structure& structure) {
  const Matrix3 basis = reduced_basis(structure.lattice);
  return basis.determinant() > 0 ? basis : Matrix3(-basis);
}

/// spglib takes lattice vectors as the columns of a C array, and misses operations in a much skewed `basis`.
struct SpglibCell {
  SpglibCell(const Structure& structure, const Matrix3& basis)
      : columns(basis / angstrom), fractions(3, structure.size()) {
    for (const Atom& atom : structure.atoms) {
      fractions.col(static_cast<long>(types.size())) = inverse_of(basis) * atom.position;
      const auto alike = [&](const Atom& other) { return other.is_like(atom); };
      types.push_back(static_cast<int>(std::find_if(structure.atoms.begin(), structure.atoms.end(), alike) -
                                       structure.atoms.begin()));
    }
  }

  auto lattice() { return reinterpret_cast<double(*)[3]>(columns.data()); }
  auto positions() { return reinterpret_cast<double(*)[3]>(fractions.data()); }

  Eigen::Matrix<double, 3, 3, Eigen::RowMajor> columns;
  Eigen::Matrix3Xd fractions;
  std::vector<int> types;
};

/// A search takes 10 ms in a cubic crystal, and a tool asks about one structure several times. So the last is kept.
Dataset spglib_dataset(const Structure& structure, const Matrix3& basis, double tolerance) {
  thread_local std::vector<double> last_question;
  thread_local Dataset last;
  SpglibCell cell(structure, basis);
  std::vector<double> question(cell.types.begin(), cell.types.end());
  question.insert(question.end(), cell.columns.data(), cell.columns.data() + cell.columns.size());
  question.insert(question.end(), cell.fractions.data(), cell.fractions.data() + cell.fractions.size());
  question.push_back(tolerance);
  if (question == last_question) return last;
  SpglibDataset* found =
      spg_get_dataset(cell.lattice(), cell.positions(), cell.types.data(), structure.size(), tolerance / angstrom);
  if (found == nullptr) fail("the space group cannot be found: {}", spg_get_error_message(spg_get_error_code()));
  last.reset(found, spg_free_dataset);
  last_question = question;
  return last;
}

OperationKey operation_key(const Matrix3i& rotation, int first_image) {
  OperationKey key{};
  Matrix3i::Map(key.data()) = rotation;
  key.back() = first_image;
  return key;
}

std::vector<OperationKey> sorted_keys(const std::vector<SymmetryOperation>& operations) {
  std::set<OperationKey> keys;
  for (const SymmetryOperation& operation : operations)
    keys.insert(operation_key(operation.rotation, operation.atom_image.front()));
  return {keys.begin(), keys.end()};
}

std::string subgroup_name(const Structure& structure) {
  const Matrix3 basis = right_handed_reduced(structure);
  std::vector<Eigen::Matrix<int, 3, 3, Eigen::RowMajor>> rotations;
  std::vector<Vector3> translations;
  for (const SymmetryOperation& operation : space_group(structure)) {
    const Vector3 origin = structure.atoms.front().position;
    const Vector3 image = origin + structure.bond(0, operation.atom_image.front(), operation.cell_shift.front());
    rotations.emplace_back((inverse_of(basis) * operation.cartesian * basis).array().round().cast<int>());
    translations.emplace_back(inverse_of(basis) * (image - operation.cartesian * origin));
  }
  const SpglibSpacegroupType type = spg_get_spacegroup_type_from_symmetry(
      reinterpret_cast<int(*)[3][3]>(rotations.data()), reinterpret_cast<double(*)[3]>(translations.data()),
      static_cast<int>(rotations.size()), SpglibCell(structure, basis).lattice(), 1e-5);
  if (type.number == 0) return fmt::format("of {} operations", rotations.size());
  return fmt::format("{} ({})", static_cast<const char*>(type.international_short), type.number);
}

SymmetryOperation operation_from(const Structure& structure, const Matrix3& cartesian, const Vector3& translation) {
  const Matrix3 inverse = inverse_of(structure.lattice);
  SymmetryOperation operation{(inverse * cartesian * structure.lattice).array().round().cast<int>(), cartesian, {}, {}};
  for (const Atom& atom : structure.atoms) {
    double nearest = INFINITY;
    operation.atom_image.emplace_back();
    operation.cell_shift.emplace_back();
    for (int other = 0; other < structure.size() && nearest > std::pow(position_tolerance, 2); ++other) {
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
        operation_from(structure, basis * rotation * inverse_of(basis), basis * Vector3::Map(dataset->translations[n]));
    const std::vector<OperationKey>& only = structure.only_operations;
    if (!only.empty() &&
        !std::binary_search(only.begin(), only.end(), operation_key(operation.rotation, operation.atom_image.front())))
      continue;
    if (!operation.rotation.isIdentity() || operation.atom_image != operations.front().atom_image)
      operations.push_back(operation);
  }
  return operations;
}

bool is_group(const std::vector<SymmetryOperation>& operations) {
  const std::vector<OperationKey> keys = sorted_keys(operations);
  for (const SymmetryOperation& a : operations)
    for (const SymmetryOperation& b : operations)
      if (!std::binary_search(keys.begin(), keys.end(),
                              operation_key(a.rotation * b.rotation, a.atom_image[b.atom_image.front()])))
        return false;
  return true;
}

Structure limited_to(Structure structure, const std::vector<SymmetryOperation>& group) {
  for (Atom& atom : structure.atoms) atom.kind = 0;
  structure.only_operations.clear();
  if (space_group(structure).size() > group.size()) structure.only_operations = sorted_keys(group);
  return structure;
}

Matrix3 primitive_basis(const Structure& structure, double tolerance) {
  SpglibCell cell(structure, right_handed_reduced(structure));
  constexpr int to_primitive = 1, in_same_axes = 1;
  if (spg_standardize_cell(cell.lattice(), cell.positions(), cell.types.data(), structure.size(), to_primitive,
                           in_same_axes, tolerance / angstrom) == 0)
    fail("the primitive cell cannot be found: {}", spg_get_error_message(spg_get_error_code()));
  return angstrom * cell.columns;
}

std::string space_group_name(const Structure& structure) {
  if (!structure.only_operations.empty()) return subgroup_name(structure);
  const Dataset dataset = spglib_dataset(structure, right_handed_reduced(structure), exact_symmetry);
  return fmt::format("{} ({})", static_cast<const char*>(dataset->international_symbol), dataset->spacegroup_number);
}

Structure symmetrised(const Structure& structure, const std::vector<SymmetryOperation>& operations) {
  const auto order = static_cast<double>(operations.size());
  std::vector<Vector3> fractional, moved(structure.size()), mean(structure.size(), Vector3::Zero());
  fractional.reserve(structure.size());
  const Matrix3 inverse = inverse_of(structure.lattice);
  for (const Atom& atom : structure.atoms) fractional.push_back(inverse * atom.position);
  Matrix3 metric = Matrix3::Zero();
  for (const SymmetryOperation& operation : operations) {
    metric += operation.cartesian.transpose() * operation.cartesian / order;
    // With the translation that keeps the centre of the atoms, the operations form a group exactly.
    Vector3 translation = Vector3::Zero();
    for (int atom = 0; atom < structure.size(); ++atom) {
      moved[atom] = operation.rotation.cast<double>() * fractional[atom] - operation.cell_shift[atom].cast<double>();
      translation += (fractional[atom] - moved[atom]) / structure.size();
    }
    for (int atom = 0; atom < structure.size(); ++atom)
      mean[operation.atom_image[atom]] += (moved[atom] + translation) / order;
  }
  Structure result = structure;
  result.lattice = Matrix3(symmetric_power(metric, 0.5)) * structure.lattice;
  for (int atom = 0; atom < structure.size(); ++atom) result.atoms[atom].position = result.lattice * mean[atom];
  return result;
}

}  // namespace viscoheat
