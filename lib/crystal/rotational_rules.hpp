// The rotational sum rules: turning a crystal costs no energy (Born and Huang), and it is under no stress (Huang).
// Only with both is a layer's flexural branch quadratic near Γ.
#pragma once

#include "crystal/crystal.hpp"

namespace viscoheat {

/// Changes the harmonic constants as little as makes them obey these rules and the acoustic one. Each term takes a
/// share in proportion to its size. They must be averaged over permutations, and still are.
/// Returns the change as a share of their norm.
double enforce_rotational_rules(Crystal& crystal);

}  // namespace viscoheat
