// A device's formulas, projected on the linear elements of its crystal.
#pragma once

#include "boltzmann/device/simplices.hpp"
#include "device/drive_terms.hpp"

namespace viscoheat {

/// At each unknown, and at each corner of each wall. `space` is on the mesh of the simplices.
struct CrystalLoads {
  /// An initial temperature is a pulse of heat, and so needs the `specific_heat`.
  CrystalLoads(const Device& device, const fem::Space& space, const Simplices& simplices, const Pattern& pattern,
               double specific_heat);

  Eigen::VectorXd heating;       // W/m³
  Eigen::VectorXd temperatures;  // of the baths, less T̄, K
  Eigen::VectorXd powers;        // the flux times the wall's area

 private:
  void add_wall(const Drive& drive, double time, const fem::Space& space, const Simplices& simplices, bool temperature);
};

/// The integral of a drive times the shape function of each unknown.
Eigen::VectorXd moments_in_crystal(const Drive& drive, double time, const fem::Space& space,
                                   const Simplices& simplices);

}  // namespace viscoheat
