// Harmonic constants that hold down to the longest waves.
//
// Constants that are not quite invariant under rotation add ±a|q| to ω² of two acoustic branches, in a crystal with a
// polar or a screw axis. No mesh is near enough to Γ to notice, but there one of the branches is imaginary.
#pragma once

#include "crystal/crystal.hpp"

namespace viscoheat {

/// The crystal without that term. It is cancelled by forces between each atom and its nearest images, which keep the
/// space group and the sum rule, and are as small as the fault.
Crystal with_linear_sound(Crystal crystal);

}  // namespace viscoheat
