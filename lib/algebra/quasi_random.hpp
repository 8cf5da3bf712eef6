// Random numbers that are functions of a key, so that neither threads nor ranks change them.
#pragma once

#include <cstdint>

#include "algebra/tensor.hpp"

namespace viscoheat {

/// The output function of the generator SplitMix64 (Steele, Lea and Flood).
inline std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return bits ^ bits >> 31;
}

/// A new key for each `name`.
inline std::uint64_t subkey(std::uint64_t key, std::uint64_t name) {
  return scrambled(key + 0x9E3779B97F4A7C15 * name);
}

/// A number from 0 to below 1.
inline double lot_of(std::uint64_t key) { return 0x1p-53 * static_cast<double>(static_cast<long>(key >> 11)); }

/// A point of Sobol's sequence in the unit cube, with Owen's scrambling by `key`. Each point is uniformly random, while
/// the first 2ⁿ together fill the cube evenly, and most evenly in the first two coordinates.
Vector3 sobol_point(std::uint64_t key, std::uint32_t index);

/// The standard error of a result, from its values with each of some independent parts of the sample left out. It is
/// widened as Student's t is at two deviations.
double jackknife_error(const Eigen::ArrayXd& values);

}  // namespace viscoheat
