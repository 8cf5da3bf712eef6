#include "monte_carlo/processes/crystal_tables.hpp"

#include "core/constants.hpp"
#include "monte_carlo/modes/linear_sound.hpp"

namespace viscoheat {

CrystalTables::CrystalTables(const Crystal& given, const std::vector<Matrix3>& rotations, double coldest,
                             double hottest, bool four_phonons)
    : crystal(with_linear_sound(given)),
      zone(crystal.structure.reciprocal(), rotations),
      dynamics(crystal),
      importance(rotations, coldest, hottest),
      densities{Integrands(zone, dynamics, importance).density_of_heat(),
                Integrands(zone, dynamics, importance).density()},
      layout(crystal),
      thermal_width_(0.25 * boltzmann * coldest / hbar) {
  if (four_phonons) quartic.emplace(crystal);
}

}  // namespace viscoheat
