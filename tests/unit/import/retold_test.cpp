// The same crystal, told in another way, has the same coefficients.
#include <Eigen/Geometry>
#include <random>

#include "core/strings.hpp"
#include "crystal/averaging.hpp"
#include "crystal/lattice.hpp"
#include "import/judge/prepare.hpp"
#include "import/run_folder.hpp"
#include "import/supercell.hpp"
#include "import/writers.hpp"
#include "relaxon/solve.hpp"
#include "support/expect.hpp"
#include "support/retold.hpp"
#include "support/springs.hpp"
#include "transport/from_relaxons.hpp"
#include "transport/medium.hpp"

namespace viscoheat::test {
namespace {

Medium medium_from(const ForeignCrystal& foreign) {
  Reporter silent;
  ImportSettings settings;
  settings.isotopes.mass_variances = {1e-3};
  const Crystal crystal = prepare_crystal(foreign, settings, silent).crystal;
  return medium_of(materials_from(find_relaxons(crystal, {{4, 4, 4}, 0.3 * terahertz, {100}}, Ranks(), silent))[0],
                   std::nullopt);
}

ForeignCrystal as_foreign(const Crystal& crystal) {
  return {crystal.structure, {crystal.harmonic, {}}, {crystal.cubic, {}}, crystal.dipoles};
}

void expect_same_medium(const Medium& actual, const Medium& expected) {
  for (const auto tensor : {&Medium::conductivity, &Medium::friction, &Medium::coupling, &Medium::inertia})
    EXPECT_LT(relative_error(actual.*tensor, expected.*tensor), 1e-6);
  EXPECT_LT(relative_error(actual.viscosity.pairs, expected.viscosity.pairs), 1e-6);
}

/// In a random cell of two to six primitive ones.
Crystal in_random_supercell(const Crystal& crystal, std::mt19937& random) {
  Matrix3i matrix = Matrix3i::Zero();
  while (std::abs(matrix.determinant()) < 2 || std::abs(matrix.determinant()) > 6)
    for (int& entry : matrix.reshaped()) entry = static_cast<int>(random() % 4) - 1;
  Crystal result{repeated(crystal.structure, matrix), {}, {}, crystal.dipoles};
  const Structure& large = result.structure;
  const int repeats = large.size() / crystal.structure.size();
  result.dipoles.charges.clear();
  for (int site = 0; site < large.size(); ++site) {
    const int atom = site / repeats;
    const auto partner = [&](int other, const Vector3i& cell) {
      const Vector3 place = large.atoms[site].position + crystal.structure.bond(atom, other, cell);
      for (int image = other * repeats;; ++image)
        if (const auto found = lattice_point(large.lattice, place - large.atoms.at(image).position, position_tolerance))
          return Site{image, *found};
    };
    if (!crystal.dipoles.charges.empty()) result.dipoles.charges.push_back(crystal.dipoles.charges[atom]);
    const auto repeat = [&](const auto& terms, auto& repeated) {
      for (auto term : terms) {
        if (term.legs[0].atom != atom) continue;
        for (Site& leg : term.legs) leg = partner(leg.atom, leg.cell);
        repeated.push_back(term);
      }
    };
    repeat(crystal.harmonic, result.harmonic);
    repeat(crystal.cubic, result.cubic);
  }
  return result;
}

/// Writes the crystal into a folder, and reads it back.
template <typename Write>
Medium medium_through_files(const Crystal& crystal, const Write& write) {
  const RunFolder folder;
  write(folder.path(), crystal);
  Reporter silent;
  return medium_from(folder.load(silent));
}

/// With each term once, and the masses that formats without masses imply.
Crystal model_crystal(const char* laue_class) {
  Crystal crystal = spring_crystal(laue_class).crystal;
  for (Atom& atom : crystal.structure.atoms) atom.mass = natural_mass(atom.species);
  crystal.harmonic = permutation_average(crystal.harmonic);
  crystal.cubic = permutation_average(crystal.cubic);
  return crystal;
}

}  // namespace

TEST(Retold, CoefficientsRotateAsTensorsAndDoNotDependOnTheCell) {
  std::mt19937 random(7);
  std::normal_distribution<double> normal;
  for (const char* laue_class : {"-1", "2/m", "-3", "6/mmm", "m-3m"}) {
    const Crystal crystal = model_crystal(laue_class);
    const Medium expected = medium_from(as_foreign(crystal));
    for (int trial = 0; trial < 3; ++trial) {
      SCOPED_TRACE(fmt::format("{}, trial {}", laue_class, trial));
      const Matrix3 rotation =
          Eigen::Quaterniond(Eigen::Vector4d::NullaryExpr([&] { return normal(random); }).eval().normalized())
              .toRotationMatrix();
      expect_same_medium(medium_from(as_foreign(retold(crystal, rotation, random))), expected.turned(rotation));
    }
  }
}

TEST(Retold, EveryFormatGivesTheSameCoefficients) {
  const Crystal crystal = model_crystal("-1");
  const Medium expected = medium_from(as_foreign(crystal));
  int format = 0;
  for (const auto write : {write_espresso_text, write_espresso_xml, write_d3q, write_shengbte, write_phono3py,
                           write_alamode, write_tdep}) {
    SCOPED_TRACE(fmt::format("format {}", format++));
    expect_same_medium(medium_through_files(crystal, write), expected);
  }
}

TEST(Retold, ARandomSupercellGivesTheSameCoefficientsInEachFormat) {
  std::mt19937 random(11);
  for (const char* laue_class : {"-1", "6/mmm", "m-3m"}) {
    const Crystal crystal = model_crystal(laue_class);
    const Medium expected = medium_from(as_foreign(crystal));
    int format = 0;
    for (const auto write : {write_espresso_text, write_shengbte, write_alamode, write_tdep}) {
      SCOPED_TRACE(fmt::format("{}, format {}", laue_class, format++));
      expect_same_medium(medium_through_files(in_random_supercell(crystal, random), write), expected);
    }
  }
}

TEST(Retold, ARandomSupercellOfAPolarCrystalKeepsItsDipoles) {
  std::mt19937 random(12);
  Crystal crystal = model_crystal("-1");
  const Matrix3 charge{{0.5, 0.1, 0}, {0, 0.6, 0.1}, {0.1, 0, 0.7}};
  crystal.dipoles = {
      Dipoles::Scheme::ewald, Vector3(3, 4, 5).asDiagonal(), {charge, -charge}, 1e10, Vector3i::Ones(), {}};
  const Medium expected = medium_from(as_foreign(crystal));
  for (int trial = 0; trial < 3; ++trial)
    expect_same_medium(medium_from(as_foreign(in_random_supercell(crystal, random))), expected);
}

TEST(Retold, EachCalculatorsUnitsGiveTheSameCoefficients) {
  const Crystal crystal = model_crystal("-1");
  const Medium expected = medium_from(as_foreign(crystal));
  const double hartree = 2 * rydberg, area = bohr * bohr;
  for (const auto& [names, length, stiffness] :
       {std::tuple{"vasp aims castep crystal lammps pwmat", angstrom, electronvolt / angstrom / angstrom},
        {"qe qlm", bohr, rydberg / area},
        {"wien2k", bohr, rydberg / 1000 / area},
        {"dftbp elk exciting fleur turbomole", bohr, hartree / area},
        {"abacus abinit siesta", bohr, electronvolt / angstrom / bohr},
        {"cp2k", angstrom, hartree / angstrom / bohr}})
    for (const std::string_view word : split(names, ' ')) {
      const std::string name(word);
      SCOPED_TRACE(name);
      const Calculator calculator{name.c_str(), length, stiffness};
      const auto write = [&](const auto& folder, const Crystal& told) { write_phonopy(folder, told, calculator); };
      expect_same_medium(medium_through_files(crystal, write), expected);
    }
}

}  // namespace viscoheat::test
