// Modes that a symmetry keeps from scattering.
//
// On a mirror plane a transverse wave may have no process but those of isotopes, if the third order is of short range.
// Beside the plane its rate grows as the square of the distance. So much heat is then carried in so thin a sheet that a
// sample hardly ever finds it, and neither does its uncertainty.
#pragma once

#include "monte_carlo/processes/pilot.hpp"

namespace viscoheat {

/// The share of the heat whose modes would live ten times as long on a mirror plane nearby, with no added rate to stop
/// them living longer still. It is for the temperature where it is largest.
double share_beside_mirrors(const CrystalTables& tables, const RateSources& added);

}  // namespace viscoheat
