// The same crystal, told in another way, has the same coefficients.
#include <Eigen/Geometry>
#include <random>

#include "core/output_file.hpp"
#include "crystal/averaging.hpp"
#include "import/load.hpp"
#include "import/prepare.hpp"
#include "import/writers.hpp"
#include "relaxon/solve.hpp"
#include "support/expect.hpp"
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
  return {crystal.structure, {crystal.harmonic, {}}, {crystal.cubic, {}}, {}};
}

void expect_same_medium(const Medium& actual, const Medium& expected) {
  for (const auto tensor : {&Medium::conductivity, &Medium::friction, &Medium::coupling, &Medium::inertia})
    EXPECT_LT(relative_error(actual.*tensor, expected.*tensor), 1e-6);
  EXPECT_LT(relative_error(actual.viscosity.pairs, expected.viscosity.pairs), 1e-6);
}

Tensor3 turned_tensor(const Tensor3& value, const Matrix3& r) {
  Tensor3 result{};
  for (int n = 0; n < 27; ++n)
    for (int m = 0; m < 27; ++m)
      result.at(n) += r(n / 9, m / 9) * r(n / 3 % 3, m / 3 % 3) * r(n % 3, m % 3) * value.at(m);
  return result;
}

/// Turned, shifted, in a skewed basis of either hand, with its atoms shuffled and moved by lattice vectors.
Crystal retold(const Crystal& crystal, const Matrix3& rotation, std::mt19937& random) {
  const auto small = [&] { return static_cast<int>(random() % 5) - 2; };
  const Matrix3i upper{{1, small(), small()}, {0, 1, small()}, {0, 0, random() % 2 == 0 ? 1 : -1}},
      lower{{1, 0, 0}, {small(), 1, 0}, {0, 0, 1}};
  const Matrix3 basis = (upper * lower).cast<double>();
  const Vector3 origin = 0.37 * angstrom * Vector3{Vector3i{small(), small(), small()}.cast<double>()};
  std::vector<int> place(crystal.structure.size());
  std::iota(place.begin(), place.end(), 0);
  std::shuffle(place.begin(), place.end(), random);
  std::vector<Vector3i> moves;
  Crystal result = crystal;
  result.structure.lattice = rotation * crystal.structure.lattice * basis;
  for (const Atom& atom : crystal.structure.atoms) {
    moves.push_back(Vector3i{small(), small(), small()});
    Atom& moved = result.structure.atoms[place[moves.size() - 1]] = atom;
    moved.position = rotation * (atom.position + crystal.structure.lattice * moves.back().cast<double>()) + origin;
  }
  const auto cell_of = [&](int first, int atom, const Vector3i& cell) -> Vector3i {
    return (basis.inverse() * (cell - moves[atom] + moves[first]).cast<double>()).array().round().cast<int>();
  };
  for (HarmonicTerm& term : result.harmonic)
    term = {place[term.first], place[term.second], cell_of(term.first, term.second, term.cell),
            rotated(term.value, rotation)};
  for (CubicTerm& term : result.cubic) {
    const auto [i, j, k] = term.atoms;
    term = {{place[i], place[j], place[k]},
            cell_of(i, j, term.cell2),
            cell_of(i, k, term.cell3),
            turned_tensor(term.value, rotation)};
  }
  return result;
}

/// With each term once.
Crystal merged(Crystal crystal) {
  crystal.harmonic = permutation_average(crystal.harmonic);
  crystal.cubic = permutation_average(crystal.cubic);
  return crystal;
}

}  // namespace

TEST(Retold, CoefficientsRotateAsTensorsAndDoNotDependOnTheCell) {
  std::mt19937 random(7);
  std::normal_distribution<double> normal;
  for (const char* laue_class : {"-1", "2/m", "-3", "6/mmm", "m-3m"}) {
    const Crystal crystal = merged(spring_crystal(laue_class).crystal);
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
  const Crystal crystal = merged(spring_crystal("-1").crystal);
  const Medium expected = medium_from(as_foreign(crystal));
  for (const auto write : {write_espresso_text, write_espresso_xml, write_d3q, write_shengbte, write_phono3py}) {
    const TemporaryFile name;
    const std::filesystem::path folder = name.path().string() + ".folder";
    std::filesystem::create_directory(folder);
    write(folder, crystal);
    Reporter silent;
    const Sources sources = find_sources(folder, {}, silent);
    SCOPED_TRACE(sources.harmonic.filename());
    expect_same_medium(medium_from(load_sources(sources, silent)), expected);
    std::filesystem::remove_all(folder);
  }
}

}  // namespace viscoheat::test
