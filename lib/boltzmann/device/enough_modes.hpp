// How few modes, and how small a part of the collisions' rank, a device can be solved with. It is found on the first
// mesh.
#pragma once

#include "boltzmann/device/device_job.hpp"

namespace viscoheat {

struct EnoughModes {
  PhononGas gas;
  long pairs;  // that the condenser was asked for
  Condenser::RoughPart rough_part;
  DeviceRun run;
  double error = 0;  // from condensing them
};

struct ChosenModes : EnoughModes {
  double error_of_rank;       // that the file has
  double error_of_its_share;  // that is used
};

/// Sets the job's share of the rank. It returns the best that it has found where more modes would not fit in the job's
/// memory, or be more than `most_pairs`.
ChosenModes choose_modes(DeviceJob& job, const PhononGas& gas, long most_pairs);

}  // namespace viscoheat
