#include "import/judge/primitive.hpp"

#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "crystal/lattice.hpp"
#include "import/judge/long_range.hpp"
#include "import/judge/retelling.hpp"
#include "import/phonopy/cell_matrices.hpp"
#include "import/supercell.hpp"

namespace viscoheat {
namespace {

/// The shortest basis, with each vector in the place of the old one that it is most nearly along. A mesh such as
/// 9,9,1 then still suits a layer.
Matrix3 shortest_in_like_order(const Matrix3& basis, const Matrix3& old) {
  const Matrix3 reduced = reduced_basis(basis);
  Matrix3 best = reduced;
  double most_alike = 0;
  std::array order = {0, 1, 2};
  do {
    Matrix3 trial;
    double alike = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const double cosine = reduced.col(order.at(axis)).normalized().dot(old.col(axis).normalized());
      trial.col(axis) = std::copysign(1.0, cosine) * reduced.col(order.at(axis));
      alike += std::abs(cosine);
    }
    if (alike < most_alike + 1e-9) continue;
    most_alike = alike;
    best = trial;
  } while (std::next_permutation(order.begin(), order.end()));
  return best;
}

template <typename Value>
void keep_those_of(const std::vector<int>& atoms, std::vector<Value>& values) {
  if (values.empty()) return;
  std::vector<Value> kept;
  kept.reserve(atoms.size());
  for (const int atom : atoms) kept.push_back(values.at(atom));
  values = std::move(kept);
}

}  // namespace

Matrix3 primitive_matrix(const Structure& structure, double tolerance) {
  const auto whole = [](const Matrix3& matrix) -> Matrix3 { return matrix.array().round(); };
  const Matrix3 repeats = whole(inverse_of(primitive_basis(structure, tolerance)) * structure.lattice);
  Matrix3 shortening = Matrix3::Zero();
  for (int axis = 0; axis < 3; ++axis) {
    const Vector3i steps = repeats.col(axis).cast<int>();
    shortening(axis, axis) = 1.0 / std::gcd(steps[0], std::gcd(steps[1], steps[2]));
  }
  for (const char* centring : {"P", "F", "I", "A", "C", "R"}) {
    Matrix3 matrix = shortening * parse_primitive_matrix(centring);
    const Matrix3 change = repeats * matrix;
    if ((change - whole(change)).isZero(1e-9) && std::abs(std::abs(change.determinant()) - 1) < 1e-6) return matrix;
  }
  return inverse_of(structure.lattice) *
         shortest_in_like_order(structure.lattice * inverse_of(repeats), structure.lattice);
}

Matrix3 primitive_matrix(const Structure& structure, const std::vector<SymmetryOperation>& operations) {
  Structure points{structure.lattice, {}};
  for (const SymmetryOperation& operation : operations)
    if (operation.rotation.isIdentity())
      points.atoms.push_back({"", structure.atoms[operation.atom_image.front()].position});
  return primitive_matrix(points, 100 * exact_symmetry);
}

void change_cell(ForeignCrystal& crystal, const Structure& cell, double tolerance) {
  std::vector<int> counterparts;
  for (const Atom& atom : cell.atoms) {
    const std::vector<Atom>& old = crystal.structure.atoms;
    const auto found = std::find_if(old.begin(), old.end(), [&](const Atom& other) {
      return lattice_point(crystal.structure.lattice, atom.position - other.position, tolerance).has_value();
    });
    if (found == old.end()) fail("the unit cell and the primitive cell are not of one crystal");
    counterparts.push_back(static_cast<int>(found - old.begin()));
  }
  keep_those_of(counterparts, crystal.dipoles.charges);
  if (crystal.isotopes) {
    keep_those_of(counterparts, crystal.isotopes->choice.mass_variances);
    keep_those_of(counterparts, crystal.isotopes->choice.masses);
  }
  crystal.structure = cell;
}

ForeignCrystal in_smaller_cell(ForeignCrystal crystal, const Matrix3& matrix) {
  const Structure smaller = primitive_of(crystal.structure, matrix);
  const Supercell old_cell = locate(smaller, crystal.structure);
  // A sum that leaves out a reciprocal axis of the old cell has no like in the new one.
  if (crystal.dipoles.scheme == Dipoles::Scheme::ewald && !crystal.dipoles.ewald_axes.isOnes())
    put_back_ewald_sum(crystal);
  retell(old_cell, crystal.harmonic);
  retell(old_cell, crystal.cubic);
  retell(old_cell, crystal.quartic);
  change_cell(crystal, smaller);
  return crystal;
}

}  // namespace viscoheat
