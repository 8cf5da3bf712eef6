// Which devices the Boltzmann solver takes.
#pragma once

#include "device/device.hpp"

namespace viscoheat {

/// Fails, naming the key, if the device has something that the Boltzmann solver does not describe.
void check_supported(const Device& device);

}  // namespace viscoheat
