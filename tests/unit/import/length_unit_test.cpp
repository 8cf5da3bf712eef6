// A cell that is labelled as in bohr is read in the unit that it is in.
#include "crystal/isotopes.hpp"
#include "import/phonopy/cell_file.hpp"
#include "import/run_folder.hpp"
#include "import/writers.hpp"
#include "support/expect.hpp"
#include "support/warnings.hpp"

namespace viscoheat::test {
namespace {

/// The second element, if there is one, is at this share of the cube's diagonal.
Structure cubic_solid(bool face_centred, double side, const char* first, const char* second = nullptr,
                      double share = 0.5) {
  const Matrix3 shape = face_centred ? Matrix3{{0, 0.5, 0.5}, {0.5, 0, 0.5}, {0.5, 0.5, 0}} : Matrix3::Identity();
  Structure solid{side * angstrom * shape, {{first, Vector3::Zero(), natural_mass(first)}}};
  if (second != nullptr)
    solid.atoms.push_back({second, Vector3::Constant(share * side * angstrom), natural_mass(second)});
  return solid;
}

}  // namespace

TEST(LengthUnit, HeavyLightSoftAndStiffSolidsAreToldFromTheirTwinsInTheOtherUnit) {
  const std::vector<Structure> solids = {
      cubic_solid(false, 3.83, "Tl", "Cl"), cubic_solid(false, 4.2, "Tl", "I"), cubic_solid(false, 4.57, "Cs", "I"),
      cubic_solid(true, 4.08, "Li", "H"), cubic_solid(true, 4.94, "Ag", "F"), cubic_solid(true, 6.46, "Pb", "Te"),
      cubic_solid(true, 5.52, "Ba", "O"), cubic_solid(true, 3.57, "C", "C", 0.25), cubic_solid(false, 3.51, "Li", "Li"),
      cubic_solid(false, 6.05, "Cs", "Cs"), cubic_solid(true, 3.84, "Ir"), cubic_solid(true, 4.46, "Ne"),
      cubic_solid(true, 5.31, "Ar"), cubic_solid(true, 6.13, "Xe"),
      // Triple bonds, and solids under pressure, are the sound ones that look most as if they were in Å.
      cubic_solid(false, 3.56, "N", "N", 0.178), cubic_solid(true, 3.7, "Au"), cubic_solid(true, 4.1, "Ar")};
  for (const Structure& solid : solids)
    for (const double unit : {bohr, angstrom}) {
      SCOPED_TRACE(fmt::format("{} in {}", formula_of(solid), unit == bohr ? "bohr" : "Å"));
      const RunFolder folder(
          RunFiles{{"phono3py_params.yaml", "phono3py:\n  calculator: qe\nphysical_unit:\n  length: au\n" +
                                                yaml_cell("unit_cell", solid.lattice, solid.atoms, unit)}});
      Warnings warnings;
      EXPECT_EQ(read_cell_file(folder.path() / "phono3py_params.yaml", {}, warnings).length, unit);
      EXPECT_EQ(warnings.text.empty(), unit == bohr);
    }
}

}  // namespace viscoheat::test
