#include "import/phonopy/forces.hpp"
#include "import/supercell.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  static const Supercell supercell = locate(simple_cubic(), repeated(simple_cubic(), Vector3i(2, 1, 1).asDiagonal()));
  const auto collect = [&](const std::vector<DisplacedCell>& cells) {
    force_set(cells, {angstrom, electronvolt / angstrom}, simple_cubic(), supercell);
  };
  try_each([&] { collect(cells_of(parse_forces(text), supercell.size())); },
           [&] {
             const YamlDisplacements listed = parse_yaml_displacements(text);
             try_each([&] { collect(listed.main); }, [&] { collect(listed.harmonic); });
           });
}
