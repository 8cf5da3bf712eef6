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
  for (const ForceTerm<2>& term : crystal.harmonic)
    if (term.legs[0].atom == first && term.legs[1].atom == second && classes(term.legs[1].cell) == classes(cell))
      sum += term.value;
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

template <int Order>
void write_blocks(const fs::path& path, const Structure& structure, const ForceTerms<Order>& terms) {
  if (terms.empty()) return;
  std::string text = fmt::format("{}\n", terms.size());
  for (const ForceTerm<Order>& term : terms) {
    text += fmt::format("\n{}\n", &term - terms.data() + 1);
    for (const Site& leg : std::span(term.legs).subspan(1))
      text += words(Vector3(structure.lattice * leg.cell.cast<double>() / angstrom)) + "\n";
    for (const Site& leg : term.legs) text += fmt::format("{} ", leg.atom + 1);
    for (int n = 0; n < term.components; ++n) {
      text += "\n";
      for (int leg = 0; leg < Order; ++leg) text += fmt::format("{} ", direction_of(leg, n, Order) + 1);
      text += fmt::format("{:.14e}", term.value(n) * std::pow(angstrom, Order - 2) / ev_unit);
    }
    text += "\n";
  }
  write_file(path, text);
}

void write_higher_orders(const fs::path& folder, const Crystal& crystal) {
  write_blocks(folder / "FORCE_CONSTANTS_3RD", crystal.structure, crystal.cubic);
  write_blocks(folder / "FORCE_CONSTANTS_4TH", crystal.structure, crystal.quartic);
}

void write_dataset(const fs::path& path, const char* name, const std::vector<hsize_t>& shape,
                   const std::vector<double>& values) {
  const hid_t file = H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  const hid_t space = H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr);
  const hid_t dataset = H5Dcreate2(file, name, H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data());
  for (const hid_t id : {dataset, space, file}) H5Idec_ref(id);
}

}  // namespace

std::string yaml_cell(const char* key, const Matrix3& lattice, const std::vector<Atom>& atoms, double unit) {
  std::string text = fmt::format("{}:\n  lattice:\n", key);
  for (int axis = 0; axis < 3; ++axis) text += fmt::format("  - [{}]\n", words(lattice.col(axis) / unit, ", "));
  text += "  points:\n";
  for (const Atom& atom : atoms)
    text += fmt::format("  - symbol: {}\n    coordinates: [{}]\n    mass: {}\n", atom.species,
                        words(Vector3(lattice.inverse() * atom.position), ", "), atom.mass / dalton);
  return text;
}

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
  write_higher_orders(folder, crystal);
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
  write_higher_orders(folder, crystal);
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
  for (const ForceTerm<3>& term : crystal.cubic) {
    cells += fmt::format("27 {} {}\n", words(term.legs[1].cell), words(term.legs[2].cell));
    for (int n = 0; n < 27; ++n)
      values += fmt::format("{} {} {} {}\n", 3 * term.legs[0].atom + n / 9 + 1, 3 * term.legs[1].atom + n / 3 % 3 + 1,
                            3 * term.legs[2].atom + n % 3 + 1, term.value(n) * bohr / rydberg_unit);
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
  write_higher_orders(folder, crystal);
}

void write_phonopy(const fs::path& folder, const Crystal& crystal, const Calculator& calculator) {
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
  for (const ForceTerm<3>& term : crystal.cubic) {
    const hsize_t row =
        (term.legs[0].atom * sites + site_of.at({term.legs[1].atom, classes(term.legs[1].cell)})) * sites +
        site_of.at({term.legs[2].atom, classes(term.legs[2].cell)});
    for (int n = 0; n < 27; ++n) third[27 * row + n] += term.value(n) * angstrom / ev_unit;
  }
  write_file(folder / "phono3py_disp.yaml",
             fmt::format("phono3py:\n  calculator: {}\n", calculator.name) +
                 yaml_cell("primitive_cell", structure.lattice, structure.atoms, calculator.length) +
                 yaml_cell("supercell", structure.lattice * supercell.cast<double>(), listed, calculator.length));
  if (calculator.stiffness == 0) {
    write_dataset(folder / "fc2.hdf5", "force_constants", {atoms, sites, 3, 3}, second);
  } else {
    std::string text = fmt::format("{} {}\n", atoms, sites);
    for (hsize_t n = 0; n < atoms * sites; ++n)
      text += fmt::format("{} {}\n", 27 * (n / sites) + 1, n % sites + 1) +
              rows_of_text(Matrix3::Map(&second[9 * n]).transpose() * ev_unit / calculator.stiffness);
    write_file(folder / "FORCE_CONSTANTS", text);
  }
  write_dataset(folder / "fc3.hdf5", "fc3", {atoms, sites, sites, 3, 3, 3}, third);
}

void write_phono3py(const fs::path& folder, const Crystal& crystal) { write_phonopy(folder, crystal, {"qe", bohr, 0}); }

void write_alamode(const fs::path& folder, const Crystal& crystal) {
  const Structure& structure = crystal.structure;
  std::string elements, positions, translations, constants;
  std::map<std::string, std::size_t> numbers;
  for (int site = 0; site < 27 * structure.size(); ++site) {
    const Atom& atom = structure.atoms[site / 27];
    if (numbers.try_emplace(atom.species, numbers.size() + 1).second)
      elements += fmt::format("<element number='{}'>{}</element>", numbers.size(), atom.species);
    const Vector3 place = (structure.lattice.inverse() * atom.position + cell_in_cube(site % 27).cast<double>()) / 3;
    positions += fmt::format("<pos index='{}' element='{}'>{}</pos>\n", site + 1, atom.species, words(place));
    translations += fmt::format("<map tran='{}' atom='{}'>{}</map>\n", site % 27 + 1, site / 27 + 1, site + 1);
  }
  std::vector<Vector3i> images = {Vector3i::Zero()};
  for (int n = 0; n < 27; ++n)
    if (n != 13) images.emplace_back(cell_in_cube(n).reverse() - Vector3i::Ones());
  // The atom of the supercell, the direction and the image, all from 1.
  const auto leg = [&](int atom, const Vector3i& cell, int direction) {
    const Vector3i image = (cell.cast<double>() / 3).array().floor().cast<int>(), within = cell - 3 * image;
    return std::array<long, 3>{27 * atom + within.dot(Vector3i(1, 3, 9)) + 1, direction + 1,
                               std::find(images.begin(), images.end(), image) - images.begin() + 1};
  };
  for (const ForceTerm<2>& term : crystal.harmonic)
    for (int n = 0; n < 9; ++n)
      constants += fmt::format("<FC2 pair1='{} {}' pair2='{}'>{}</FC2>\n", term.legs[0].atom + 1, n / 3 + 1,
                               fmt::join(leg(term.legs[1].atom, term.legs[1].cell, n % 3), " "),
                               term.value(n / 3, n % 3) / rydberg_unit);
  constants += "</HARMONIC>";
  const auto add_order = [&]<int Order>(const ForceTerms<Order>& terms) {
    if (terms.empty()) return;
    constants += fmt::format("<ANHARM{}>", Order);
    for (const ForceTerm<Order>& term : terms)
      for (int n = 0; n < term.components; ++n) {
        std::string pairs = fmt::format("pair1='{} {}'", term.legs[0].atom + 1, direction_of(0, n, Order) + 1);
        std::vector<std::pair<long, long>> later;
        for (int at = 1; at < Order; ++at) {
          const auto numbers = leg(term.legs[at].atom, term.legs[at].cell, direction_of(at, n, Order));
          pairs += fmt::format(" pair{}='{}'", at + 1, fmt::join(numbers, " "));
          later.emplace_back(numbers[0], numbers[1]);
        }
        if (std::ranges::is_sorted(later))
          constants += fmt::format("<FC{0} {1}>{2}</FC{0}>\n", Order, pairs,
                                   term.value(n) * std::pow(bohr, Order - 2) / rydberg_unit);
      }
    constants += fmt::format("</ANHARM{}>", Order);
  };
  add_order(crystal.cubic);
  add_order(crystal.quartic);
  const Matrix3 vectors = 3 * structure.lattice / bohr;
  write_file(
      folder / "model.xml",
      fmt::format("<Data><Structure><NumberOfAtoms>{}</NumberOfAtoms><NumberOfElements>{}</NumberOfElements>"
                  "<AtomicElements>{}</AtomicElements><LatticeVector><a1>{}</a1><a2>{}</a2><a3>{}</a3></LatticeVector>"
                  "<Position>{}</Position></Structure><Symmetry><NumberOfTranslations>27</NumberOfTranslations>"
                  "<Translations>{}</Translations></Symmetry><ForceConstants><HARMONIC>{}</ForceConstants></Data>",
                  27 * structure.size(), numbers.size(), elements, words(vectors.col(0)), words(vectors.col(1)),
                  words(vectors.col(2)), positions, translations, constants));
}

void write_tdep(const fs::path& folder, const Crystal& crystal) {
  const Structure& structure = crystal.structure;
  std::string names, counts, places;
  std::vector<Vector3i> homes;  // TDEP moves each atom into the unit cell
  for (const Atom& atom : structure.atoms) {
    const Vector3 place = structure.lattice.inverse() * atom.position;
    homes.emplace_back((place.array() + 1e-10).floor().cast<int>());
    names += " " + atom.species;
    counts += " 1";
    places += words(place) + "\n";
  }
  write_file(folder / "infile.ucposcar",
             fmt::format("model\n1\n{}{}\n{}\nDirect\n{}", rows_of_text(structure.lattice.transpose() / angstrom),
                         names, counts, places));
  std::string second = fmt::format("{} atoms\n3.6 cutoff\n", structure.size()), third = second, fourth = second;
  for (int atom = 0; atom < structure.size(); ++atom) {
    const auto cell = [&](int other, const Vector3i& index) {
      return fmt::format("{:.1f}\n", fmt::join(Vector3((index + homes[other] - homes[atom]).cast<double>()), " "));
    };
    std::vector<std::string> pairs;
    for (const ForceTerm<2>& term : crystal.harmonic)
      if (term.legs[0].atom == atom)
        pairs.push_back(fmt::format("{} neighbour\n", term.legs[1].atom + 1) +
                        cell(term.legs[1].atom, term.legs[1].cell) + rows_of_text(term.value / ev_unit));
    const auto clusters = [&]<int Order>(const ForceTerms<Order>& terms) {
      std::vector<std::string> texts;
      for (const ForceTerm<Order>& term : terms) {
        if (term.legs[0].atom != atom) continue;
        std::string& text = texts.emplace_back();
        for (const Site& leg : term.legs) text += fmt::format("{}\n", leg.atom + 1);
        for (const Site& leg : term.legs) text += cell(leg.atom, leg.cell);
        for (const auto row : term.value.rowwise())
          text += words(Vector3(row * std::pow(angstrom, Order - 2) / ev_unit)) + "\n";
      }
      return fmt::format("{} clusters\n{}", texts.size(), fmt::join(texts, ""));
    };
    second += fmt::format("{} neighbours\n{}", pairs.size(), fmt::join(pairs, ""));
    third += clusters(crystal.cubic);
    fourth += clusters(crystal.quartic);
  }
  write_file(folder / "infile.forceconstant", second + "0 # not polar\n");
  write_file(folder / "infile.forceconstant_thirdorder", third);
  if (!crystal.quartic.empty()) write_file(folder / "infile.forceconstant_fourthorder", fourth);
}

}  // namespace viscoheat::test
