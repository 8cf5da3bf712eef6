// From the materials of a device to its equations.
#pragma once

#include "device/device.hpp"
#include "vhe/weak_form.hpp"

namespace viscoheat {

struct DeviceEquations {
  Law viscous, fourier;
};

/// With size effects, each crystal's orientation and the choice of conductivity. `material` is the input's crystal.
DeviceEquations equations_of(const Device& device, const Material& material, Reporter& reporter);

}  // namespace viscoheat
