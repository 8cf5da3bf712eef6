#include "import/writers.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <map>

#include "core/output_file.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat::test {
namespace {

namespace fs = std::filesystem;
constexpr double alat = 5 * bohr, rydberg_unit = rydberg / (bohr * bohr),
                 ev_unit = electronvolt / (angstrom * angstrom);
const Matrix3i cube_of_three = 3 * Matrix3i::Identity();

template <typename Values>
std::string words(const Values& values, const char* separator = " ") {
  return fmt::format("{}", fmt::join(values.reshaped(), separator));
}

std::string rows_of_text(const Matrix3& matrix) {
  return words(matrix.row(0)) + "\n" + words(matrix.row(1)) + "\n" + words(matrix.row(2)) + "\n";
}

Vector3i cell_in_cube(int index) { return {index % 3, index / 3 % 3, index / 9}; }

/// The sum of the constants between `first` and all images of `second` in `cell`.
Matrix3 periodic_constant(const Crystal& crystal, int first, int second, const Vector3i& cell,
                          const Matrix3i& supercell = cube_of_three) {
  const CellClasses classes(supercell);
  Matrix3 sum = Matrix3::Zero();
  for (const HarmonicTerm& term : crystal.harmonic)
    if (term.first == first && term.second == second && classes(term.cell) == classes(cell)) sum += term.value;
  return sum;
}

std::string espresso_header(const Structure& structure) {
  std::string text =
      fmt::format("{0} {0} 0 5.0 0 0 0 0 0\n", structure.size()) + rows_of_text(structure.lattice.transpose() / alat);
  for (int n = 0; n < structure.size(); ++n)
    text +=
        fmt::format("{} '{} ' {}\n", n + 1, structure.atoms[n].species, structure.atoms[n].mass / (2 * electron_mass));
  for (int n = 0; n < structure.size(); ++n)
    text += fmt::format("{0} {0} {1}\n", n + 1, words(structure.atoms[n].position / alat));
  return text + " F\n3 3 3\n";
}

void write_third_order(const fs::path& folder, const Crystal& crystal) {
  std::string text = fmt::format("{}\n", crystal.cubic.size());
  const auto position = [&](const Vector3i& cell) {
    return words(Vector3(crystal.structure.lattice * cell.cast<double>() / angstrom));
  };
  for (const CubicTerm& term : crystal.cubic) {
    text += fmt::format("\n{}\n{}\n{}\n{} {} {}\n", &term - crystal.cubic.data() + 1, position(term.cell2),
                        position(term.cell3), term.atoms[0] + 1, term.atoms[1] + 1, term.atoms[2] + 1);
    for (int n = 0; n < 27; ++n)
      text +=
          fmt::format("{} {} {} {:.14e}\n", n / 9 + 1, n / 3 % 3 + 1, n % 3 + 1, term.value.at(n) * angstrom / ev_unit);
  }
  write_file(folder / "FORCE_CONSTANTS_3RD", text);
}

void write_dataset(const fs::path& path, const char* name, const std::vector<hsize_t>& shape,
                   const std::vector<double>& values) {
  const hid_t file = H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  const hid_t space = H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr);
  const hid_t dataset = H5Dcreate2(file, name, H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data());
  for (const hid_t id : {dataset, space, file}) H5Idec_ref(id);
}

std::string yaml_cell(const char* key, const Matrix3& lattice, const std::vector<Atom>& atoms) {
  std::string text = fmt::format("{}:\n  lattice:\n", key);
  for (int axis = 0; axis < 3; ++axis) text += fmt::format("  - [{}]\n", words(lattice.col(axis) / bohr, ", "));
  text += "  points:\n";
  for (const Atom& atom : atoms)
    text += fmt::format("  - symbol: {}\n    coordinates: [{}]\n    mass: {}\n", atom.species,
                        words(Vector3(lattice.inverse() * atom.position), ", "), atom.mass / dalton);
  return text;
}

}  // namespace

void write_espresso_text(const fs::path& folder, const Crystal& crystal) {
  const int atoms = crystal.structure.size();
  std::string text = espresso_header(crystal.structure);
  for (int block = 0; block < 9 * atoms * atoms; ++block) {
    const int i = block / (3 * atoms * atoms), j = block / (atoms * atoms) % 3, a = block / atoms % atoms,
              b = block % atoms;
    text += fmt::format("{} {} {} {}\n", i + 1, j + 1, a + 1, b + 1);
    for (int n = 0; n < 27; ++n)
      text += fmt::format("{} {:.14E}\n", words(cell_in_cube(n) + Vector3i::Ones()),
                          periodic_constant(crystal, a, b, -cell_in_cube(n))(i, j) / rydberg_unit);
  }
  write_file(folder / "model.fc", text);
  write_third_order(folder, crystal);
}

void write_espresso_xml(const fs::path& folder, const Crystal& crystal) {
  const Structure& structure = crystal.structure;
  const int atoms = structure.size();
  std::string text = fmt::format(
      "<?xml version='1.0'?><Root><GEOMETRY_INFO><NUMBER_OF_ATOMS>{}</NUMBER_OF_ATOMS>"
      "<CELL_DIMENSIONS>5 0 0 0 0 0</CELL_DIMENSIONS><AT>{}</AT>",
      atoms, words(structure.lattice / alat));
  for (int n = 0; n < atoms; ++n)
    text += fmt::format("<TYPE_NAME.{0}>{1}</TYPE_NAME.{0}><MASS.{0}>{2}</MASS.{0}><ATOM.{0} INDEX='{0}' TAU='{3}'/>",
                        n + 1, structure.atoms[n].species, structure.atoms[n].mass / dalton,
                        words(structure.atoms[n].position / alat));
  text += "</GEOMETRY_INFO><INTERATOMIC_FORCE_CONSTANTS><MESH_NQ1_NQ2_NQ3>3 3 3</MESH_NQ1_NQ2_NQ3>";
  for (int n = 0; n < 27 * atoms * atoms; ++n) {
    const int a = n / 27 / atoms, b = n / 27 % atoms;
    text += fmt::format("<s_s1_m1_m2_m3.{0}.{1}.{2}><IFC>{3}</IFC></s_s1_m1_m2_m3.{0}.{1}.{2}>\n", a + 1, b + 1,
                        words(cell_in_cube(n % 27) + Vector3i::Ones(), "."),
                        words(periodic_constant(crystal, a, b, -cell_in_cube(n % 27)) / rydberg_unit));
  }
  write_file(folder / "model.fc.xml", text + "</INTERATOMIC_FORCE_CONSTANTS></Root>");
  write_third_order(folder, crystal);
}

void write_d3q(const fs::path& folder, const Crystal& crystal) {
  const int atoms = crystal.structure.size();
  std::string second = espresso_header(crystal.structure), cells, values;
  for (int block = 0; block < 9 * atoms * atoms; ++block) {
    const int a = block / 9 / atoms, b = block / 9 % atoms, i = block / 3 % 3, j = block % 3;
    second += fmt::format("{} {} {} {}\n27\n", i + 1, j + 1, a + 1, b + 1);
    for (int n = 0; n < 27; ++n)
      second += fmt::format("{} {}\n", words(cell_in_cube(n)),
                            periodic_constant(crystal, a, b, -cell_in_cube(n))(i, j) / rydberg_unit);
  }
  write_file(folder / "mat2R", second);
  for (const CubicTerm& term : crystal.cubic) {
    cells += fmt::format("27 {} {}\n", words(term.cell2), words(term.cell3));
    for (int n = 0; n < 27; ++n)
      values += fmt::format("{} {} {} {}\n", 3 * term.atoms[0] + n / 9 + 1, 3 * term.atoms[1] + n / 3 % 3 + 1,
                            3 * term.atoms[2] + n % 3 + 1, term.value.at(n) * bohr / rydberg_unit);
  }
  write_file(folder / "mat3R", fmt::format("sparse representation\n{}{}\n{}{}", espresso_header(crystal.structure),
                                           crystal.cubic.size(), cells, values));
}

void write_shengbte(const fs::path& folder, const Crystal& crystal) {
  const Structure& structure = crystal.structure;
  const int atoms = structure.size();
  std::string control = fmt::format(
      "&ALLOCATIONS nelements={0}, NAtoms = {0} ngrid(:)=3*9 /\n&crystal lfactor=1.0d-1 ! from Å\n"
      "scell = 3*3, lattvec={1}\n",
      atoms, words(structure.lattice / angstrom, ", "));
  for (int n = 0; n < atoms; ++n)
    control += fmt::format("elements({0})='{1}' types({0})={0} masses({0})={2} positions(:,{0})={3}\n", n + 1,
                           structure.atoms[n].species, structure.atoms[n].mass / dalton,
                           words(Vector3(structure.lattice.inverse() * structure.atoms[n].position)));
  write_file(folder / "CONTROL", control + "&END\n&flags autoisotopes=.FALSE., four_phonon=T &end\n");
  std::string second = fmt::format("{} {}\n", atoms, 27 * atoms);
  for (int a = 0; a < atoms; ++a)
    for (int site = 0; site < 27 * atoms; ++site)
      second += fmt::format("{} {}\n", 27 * a + 1, site + 1) +
                rows_of_text(periodic_constant(crystal, a, site / 27, cell_in_cube(site % 27)) / ev_unit);
  write_file(folder / "FORCE_CONSTANTS_2ND", second);
  write_third_order(folder, crystal);
}

void write_phono3py(const fs::path& folder, const Crystal& crystal) {
  const Structure& structure = crystal.structure;
  const Matrix3i supercell{{3, 1, 0}, {0, 3, -1}, {0, 0, 3}};
  const CellClasses classes(supercell);
  const auto atoms = static_cast<hsize_t>(structure.size()), sites = 27 * atoms;
  std::vector<Atom> listed;
  std::map<std::pair<int, std::array<int, 3>>, hsize_t> site_of;
  std::vector<double> second(sites * atoms * 9), third(sites * sites * atoms * 27);
  for (int site = 0; site < static_cast<int>(sites); ++site) {
    site_of[{site / 27, classes(cell_in_cube(site % 27))}] = site;
    listed.emplace_back(structure.atoms[site / 27]).position +=
        structure.lattice * cell_in_cube(site % 27).cast<double>();
    for (int a = 0; a < structure.size(); ++a)
      Matrix3::Map(&second[9 * (a * sites + site)]) =
          periodic_constant(crystal, a, site / 27, cell_in_cube(site % 27), supercell).transpose() / ev_unit;
  }
  for (const CubicTerm& term : crystal.cubic) {
    const hsize_t row = (term.atoms[0] * sites + site_of.at({term.atoms[1], classes(term.cell2)})) * sites +
                        site_of.at({term.atoms[2], classes(term.cell3)});
    for (int n = 0; n < 27; ++n) third[27 * row + n] += term.value.at(n) * angstrom / ev_unit;
  }
  write_file(folder / "phono3py_disp.yaml",
             "phono3py:\n  calculator: qe\n" + yaml_cell("primitive_cell", structure.lattice, structure.atoms) +
                 yaml_cell("supercell", structure.lattice * supercell.cast<double>(), listed));
  write_dataset(folder / "fc2.hdf5", "force_constants", {atoms, sites, 3, 3}, second);
  write_dataset(folder / "fc3.hdf5", "fc3", {atoms, sites, sites, 3, 3, 3}, third);
}

}  // namespace viscoheat::test
