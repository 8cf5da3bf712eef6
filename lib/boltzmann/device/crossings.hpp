// Which modes cross the contacts of a device.
//
// The chances are found for the very modes that are swept, so a contact has its conductance however they were
// condensed.
#pragma once

#include <memory>

#include "boltzmann/device/simplices.hpp"
#include "boltzmann/device/swept_modes.hpp"

namespace viscoheat {

struct Crossing {
  double share = 0;  // of the ballistic flux: 1 for a black contact, and 0 for a wall that is no contact
  std::shared_ptr<const Eigen::VectorXd> chances = {};  // of each pair; null if they all have that share
};

/// For each wall. `emittances` are as in a MomentLayout.
std::vector<Crossing> crossings_of(const SweptModes& gas, const Simplices& simplices,
                                   const std::vector<double>& emittances);

/// That of each contact that is a low pass. Fails if any has more conductance than the gas can carry.
std::vector<double> cutoffs_in(const PhononGas& gas, const Simplices& simplices, const Device& device);

}  // namespace viscoheat
