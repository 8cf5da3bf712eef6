#include "import/espresso/cell.hpp"

#include "core/strings.hpp"

namespace viscoheat {
namespace {

/// Vectors as rows. The conventions are those of the `ibrav` entry in the input description of pw.x.
Matrix3 bravais_rows(int ibrav, const std::array<double, 6>& celldm) {
  const double b = celldm[1], c = celldm[2], cos4 = celldm[3], cos5 = celldm[4], cos6 = celldm[5];
  const auto sine = [](double cosine) { return std::sqrt(1 - cosine * cosine); };
  // The rhombohedral vectors' parts along and across the threefold axis.
  const double along = std::sqrt((1 + 2 * cos4) / 3), across = std::sqrt((1 - cos4) / 6), root3 = std::sqrt(3.0);
  const double third_y = (cos4 - cos5 * cos6) / sine(cos6);
  // clang-format off
  switch (ibrav) {
    case 1: return Matrix3::Identity();
    case 2: return Matrix3{{-1, 0, 1}, {0, 1, 1}, {-1, 1, 0}} / 2;
    case 3: return Matrix3{{1, 1, 1}, {-1, 1, 1}, {-1, -1, 1}} / 2;
    case -3: return Matrix3{{-1, 1, 1}, {1, -1, 1}, {1, 1, -1}} / 2;
    case 4: return Matrix3{{1, 0, 0}, {-0.5, root3 / 2, 0}, {0, 0, c}};
    case 5: return Matrix3{{root3 * across, -across, along}, {0, 2 * across, along}, {-root3 * across, -across, along}};
    case -5: return Matrix3::Constant(along / root3) + std::sqrt(6.0) * across * (Matrix3::Constant(1. / 3) - Matrix3::Identity());
    case 6: return Vector3(1, 1, c).asDiagonal();
    case 7: return Matrix3{{1, -1, c}, {1, 1, c}, {-1, -1, c}} / 2;
    case 8: return Vector3(1, b, c).asDiagonal();
    case 9: return Matrix3{{0.5, b / 2, 0}, {-0.5, b / 2, 0}, {0, 0, c}};
    case -9: return Matrix3{{0.5, -b / 2, 0}, {0.5, b / 2, 0}, {0, 0, c}};
    case 91: return Matrix3{{1, 0, 0}, {0, b / 2, -c / 2}, {0, b / 2, c / 2}};
    case 10: return Matrix3{{1, 0, c}, {1, b, 0}, {0, b, c}} / 2;
    case 11: return Matrix3{{1, b, c}, {-1, b, c}, {-1, -b, c}} / 2;
    case 12: return Matrix3{{1, 0, 0}, {b * cos4, b * sine(cos4), 0}, {0, 0, c}};
    case -12: return Matrix3{{1, 0, 0}, {0, b, 0}, {c * cos5, 0, c * sine(cos5)}};
    case 13: return Matrix3{{0.5, 0, -c / 2}, {b * cos4, b * sine(cos4), 0}, {0.5, 0, c / 2}};
    case -13: return Matrix3{{0.5, b / 2, 0}, {-0.5, b / 2, 0}, {c * cos5, 0, c * sine(cos5)}};
    case 14: return Matrix3{{1, 0, 0}, {b * cos6, b * sine(cos6), 0},
                            {c * cos5, c * third_y, c * std::sqrt(1 - cos5 * cos5 - third_y * third_y)}};
    default: fail("ibrav = {} is not a lattice of Quantum ESPRESSO", ibrav);
  }
  // clang-format on
}

}  // namespace

Matrix3 bravais_lattice(int ibrav, const std::array<double, 6>& celldm) {
  return bravais_rows(ibrav, celldm).transpose();
}

double espresso_mass(double value) { return value * (value < 500 ? dalton : 2 * electron_mass); }

EspressoCell read_espresso_cell(LineReader& reader) {
  const int type_count = reader.line("the header `ntyp nat ibrav celldm`").integer(1, max_atoms);
  const int atom_count = reader.integer(1, max_atoms), ibrav = reader.integer(-99, 99);
  std::array<double, 6> celldm{};
  for (double& value : celldm) value = reader.number();
  EspressoCell cell{{}, celldm[0] * bohr};
  Structure& structure = cell.structure;
  structure.lattice =
      cell.alat * (ibrav == 0 ? reader.matrix("the lattice vectors").transpose() : bravais_lattice(ibrav, celldm));

  std::vector<Atom> types;
  for (int type = 1; type <= type_count; ++type) {
    reader.line("a species with its mass").integer(type, type);
    types.push_back({std::string(reader.word()), Vector3::Zero(), espresso_mass(reader.number())});
  }
  for (int atom = 1; atom <= atom_count; ++atom) {
    reader.line("an atom with its type and position").integer(atom, atom);
    structure.atoms.push_back(types[reader.integer(1, type_count) - 1]);
    structure.atoms.back().position = cell.alat * reader.vector();
  }
  check_structure(structure);
  return cell;
}

bool read_polar_flag(LineReader& reader) {
  const std::string_view word = reader.line("T or F for Born charges").word();
  const auto flag = fortran_logical(word);
  if (!flag) reader.fail_here("{} stands where T or F is expected", excerpt(word));
  return *flag;
}

Vector3i read_grid(LineReader& reader) {
  Vector3i grid;
  reader.line("the mesh of the force constants");
  for (int& divisions : grid) divisions = reader.integer(1, max_supercell_side);
  return grid;
}

}  // namespace viscoheat
