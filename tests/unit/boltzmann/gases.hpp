// Crystals and model gases for the tests of the Boltzmann solvers.
#pragma once

#include <map>

#include "boltzmann/phonon_gas.hpp"
#include "relaxon/solve.hpp"
#include "support/brute_force.hpp"
#include "support/springs.hpp"

namespace viscoheat::test {

inline constexpr double gas_smearing = 0.25 * terahertz, gas_temperature = 120;

inline Relaxons compact_relaxons(const SpringCrystal& model, int rank = max_rank) {
  Reporter silent;
  RelaxonSettings settings{model.mesh, gas_smearing, {gas_temperature}};
  settings.rank = rank;
  return find_relaxons(model.crystal, settings, Ranks(), silent);
}

/// Those of a spring crystal, found once for all the tests that ask.
inline const Relaxons& shared_relaxons(const std::string& point_group, int rank) {
  static std::map<std::pair<std::string, int>, Relaxons> known;
  const std::pair key(point_group, rank);
  if (!known.contains(key)) known.emplace(key, compact_relaxons(spring_crystal(point_group), rank));
  return known.at(key);
}

/// κ of the mean velocities alone, as the Boltzmann solvers have it.
inline Matrix3 streaming_conductivity(const Relaxons& relaxons) {
  return conductivity(relaxons.spectra[0]) - relaxons.spectra[0].zone_boundary_conductivity;
}

/// κ over the ballistic conductance along x.
inline double free_path(const PhononGas& gas, double conductivity) {
  return 2 * conductivity / gas.heat.cwiseAbs2().dot(gas.velocity.col(0).cwiseAbs());
}

}  // namespace viscoheat::test
