// Callaway's model, as a compact collision matrix. With R the sum of all rates but the normal one, N,
//
//   ΠΩΠ = R − R a (aᵀR a)⁻¹ aᵀR  +  N − N B (BᵀN B)⁻¹ BᵀN,
//
// where the columns of B are a and the three b q̄ⁱ. That is Γ less five functions: two even ones, and a vector.
#pragma once

#include "core/reporter.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// Sets `relaxons.compact` from the modes and their linewidths, which must be above zero. The rotations become an exact
/// group that holds the inversion, which time reversal gives to any crystal.
void set_callaway_matrices(Relaxons& relaxons);

/// The same modes with one relaxation time each: Callaway's model with every rate taken as resistive. Its relaxons are
/// found anew, so that all coefficients are those of these collisions.
Relaxons with_single_mode(Relaxons relaxons);

/// Says so if the collisions of the file `name` are this model.
void note_if_callaway(const Relaxons& relaxons, std::string_view name, Reporter& reporter);

}  // namespace viscoheat
