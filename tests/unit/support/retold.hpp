// The same crystal, told in another way.
#pragma once

#include <random>

#include "crystal/crystal.hpp"

namespace viscoheat::test {

/// Turned, shifted, in a skewed basis of either hand, with its atoms shuffled and moved by lattice vectors.
Crystal retold(const Crystal& crystal, const Matrix3& rotation, std::mt19937& random);

}  // namespace viscoheat::test
