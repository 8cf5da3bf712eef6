// What the probe sees of a stack: the layers in series, summed over the plane waves of which the beams are made.
#pragma once

#include "layer/crystal_response.hpp"
#include "stack/signals.hpp"

namespace viscoheat {

/// With this response, unless it is null, in the place of the crystal. It must cover what `coverage_of` asks for.
Signal stack_signal(const Stack& stack, const CrystalResponse* crystal, Variant variant = Variant::best,
                    Care care = Care::fine);
/// With Fourier's law in every layer.
inline Signal fourier_signal(const Stack& stack, Care care = Care::fine) {
  return stack_signal(stack, nullptr, Variant::best, care);
}

/// `top_speed` is that of the fastest phonon.
Coverage coverage_of(const Stack& stack, double top_speed);

}  // namespace viscoheat
