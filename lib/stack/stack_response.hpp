// What the probe sees of a stack: the layers in series, summed over the plane waves of which the beams are made.
#pragma once

#include "layer/crystal_response.hpp"
#include "stack/signals.hpp"

namespace viscoheat {

/// With Fourier's law in every layer.
Signal fourier_signal(const Stack& stack, Care care = Care::fine);

/// With this response in the place of the crystal. It must cover what `coverage_of` asks for.
Signal exact_signal(const Stack& stack, const CrystalResponse& crystal, Variant variant = Variant::best,
                    Care care = Care::fine);

/// `top_speed` is that of the fastest phonon.
Coverage coverage_of(const Stack& stack, double top_speed);

}  // namespace viscoheat
