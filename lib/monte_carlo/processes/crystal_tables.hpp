// All that is tabulated once for a crystal. Threads share it.
#pragma once

#include "monte_carlo/points/integrands.hpp"
#include "monte_carlo/processes/partners.hpp"
#include "monte_carlo/processes/quartic_transform.hpp"
#include "scattering/cubic_layout.hpp"

namespace viscoheat {

struct CrystalTables {
  CrystalTables(const Crystal& crystal, const std::vector<Matrix3>& rotations, double coldest, double hottest,
                bool four_phonons = false);
  CrystalTables(const CrystalTables&) = delete;
  CrystalTables& operator=(const CrystalTables&) = delete;

  /// Of the processes that are looked for.
  int most_legs() const { return quartic ? 4 : 3; }
  /// A box for δ is no wider than this, since the occupations change within it. `highest` is that of its legs.
  double widest_box(double highest) const { return std::max(thermal_width_, 0.025 * highest); }

  Crystal crystal;  // with linear sound
  Zone zone;
  Dynamics dynamics;
  Importance importance;
  SharedDensities densities;  // the crowded one takes rates that go as ω², and serves the pilot too
  CubicLayout layout;
  std::optional<QuarticLayout> quartic;  // only if four phonons are to scatter

 private:
  double thermal_width_;  // a quarter of the lowest k_BT
};

}  // namespace viscoheat
