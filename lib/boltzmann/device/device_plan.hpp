// What a dry run says of a device's job.
#pragma once

#include "boltzmann/phonon_gas.hpp"
#include "device/device.hpp"

namespace viscoheat {

/// Its size, with its likely memory and time. Fails if the job would be refused at its start.
std::string device_plan(const Device& device, const PhononGas& gas, double tolerance, double memory);

}  // namespace viscoheat
