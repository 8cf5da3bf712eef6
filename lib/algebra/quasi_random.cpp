#include "algebra/quasi_random.hpp"

#include <array>

namespace viscoheat {
namespace {

/// The digits that are scrambled one by one. Those after them are drawn at random.
constexpr int sobol_digits = 16;

/// What each bit of the index adds to each coordinate, from the polynomials x, x + 1 and x² + x + 1.
constexpr auto sobol_directions = [] {
  std::array<std::array<std::uint32_t, 32>, 3> steps = {{{1U << 31}, {1U << 31}, {1U << 31, 3U << 30}}};
  for (int bit = 1; bit < 32; ++bit) {
    steps[0][bit] = steps[0][bit - 1] >> 1;
    steps[1][bit] = steps[1][bit - 1] ^ steps[1][bit - 1] >> 1;
    if (bit > 1) steps[2][bit] = steps[2][bit - 1] ^ steps[2][bit - 2] ^ steps[2][bit - 2] >> 2;
  }
  return steps;
}();

/// Flips each digit by a coin that depends on the digits before it. One hash holds the coins for four digits.
double owen_scrambled(std::uint64_t key, std::uint32_t digits) {
  const std::uint64_t marked = 1ULL << 32 | digits;
  std::uint32_t result = 0;
  for (int done = 0; done < sobol_digits; done += 4) {
    const std::uint64_t coins = subkey(key, marked >> (32 - done));
    const std::uint32_t path = 16 | (digits >> (28 - done) & 15);
    for (int left = 4; left > 0; --left) result = result << 1 | ((path >> (left - 1) ^ coins >> (path >> left)) & 1);
  }
  return (result + lot_of(subkey(key, marked))) / (1 << sobol_digits);
}

}  // namespace

Vector3 sobol_point(std::uint64_t key, std::uint32_t index) {
  Vector3 point;
  for (int axis = 0; axis < 3; ++axis) {
    std::uint32_t digits = 0;
    for (std::uint32_t rest = index, bit = 0; rest > 0; rest >>= 1, ++bit)
      digits ^= (rest & 1) * sobol_directions[axis][bit];
    point[axis] = std::min(owen_scrambled(subkey(key, axis + 1), digits), 1 - 0x1p-53);
  }
  return point;
}

double jackknife_error(const Eigen::ArrayXd& values) {
  const auto freedom = static_cast<double>(values.size() - 1);
  const double widening = 1 + 1.25 / freedom + 1.53 / (freedom * freedom);
  return widening * std::sqrt((values - values.mean()).square().mean() * freedom);
}

}  // namespace viscoheat
