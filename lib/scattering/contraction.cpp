#include "scattering/contraction.hpp"

namespace viscoheat {
namespace {

/// The product result(row, k) = Σ_j ε_row(j) Φ(j, k). Each ε and each row of the result has its imaginary part
/// `padded` after the real one.
struct SecondLeg {
  const double *real, *imaginary;  // Φ
  long bands, padded;
  const double* const* polarisations;
  long rows;
  double* result;
};

/// A tile of the result, held in registers.
template <typename S, int Rows, int Vectors>
void second_leg_tile(const SecondLeg& leg, long first_row, long column) {
  typename S::Vector real[Rows][Vectors] = {}, imaginary[Rows][Vectors] = {};
  for (long j = 0; j < leg.bands; ++j) {
#pragma GCC unroll 4
    for (int v = 0; v < Vectors; ++v) {
      const long at = j * leg.bands + column + v * S::width;
      const auto a = S::load(leg.real + at), b = S::load(leg.imaginary + at);
#pragma GCC unroll 4
      for (int row = 0; row < Rows; ++row) {
        const double c = leg.polarisations[first_row + row][j], d = leg.polarisations[first_row + row][leg.padded + j];
        real[row][v] += c * a;
        real[row][v] -= d * b;
        imaginary[row][v] += c * b;
        imaginary[row][v] += d * a;
      }
    }
  }
#pragma GCC unroll 4
  for (int row = 0; row < Rows; ++row)
#pragma GCC unroll 4
    for (int v = 0; v < Vectors; ++v) {
      double* target = leg.result + 2 * (first_row + row) * leg.padded + column + v * S::width;
      S::store(target, real[row][v]);
      S::store(target + leg.padded, imaginary[row][v]);
    }
}

/// All columns from `column` on, in strips that stay in the cache while every row passes.
template <typename S, int Vectors>
void second_leg_columns(const SecondLeg& leg, long column) {
  constexpr int rows = 4;
  for (; column + (Vectors - 1) * S::width < leg.bands; column += Vectors * S::width) {
    long row = 0;
    for (; row + rows <= leg.rows; row += rows) second_leg_tile<S, rows, Vectors>(leg, row, column);
    for (; row < leg.rows; ++row) second_leg_tile<S, 1, Vectors>(leg, row, column);
  }
  if constexpr (Vectors > 1) second_leg_columns<S, Vectors - 1>(leg, column);
}

/// |Σ_k ε(k) vector(k)|². The zeros that pad ε cancel whatever pads `vector`.
template <typename S>
double third_leg(const double* vector, long bands, const double* polarisation, long padded) {
  typename S::Vector real{}, imaginary{};
  for (long k = 0; k < bands; k += S::width) {
    const auto a = S::load(vector + k), b = S::load(vector + padded + k);
    const auto c = S::load(polarisation + k), d = S::load(polarisation + padded + k);
    real += a * c - b * d;
    imaginary += a * d + b * c;
  }
  const double real_sum = S::sum(real), imaginary_sum = S::sum(imaginary);
  return real_sum * real_sum + imaginary_sum * imaginary_sum;
}

}  // namespace

Contraction::Contraction(int bands)
    : bands_(bands), second_vectors_(bands + 1), half_contracted_(2L * bands * simd_padded(bands)) {}

void Contraction::operator()(const double* real, const double* imaginary, const double* second, const double* third,
                             std::span<Element> elements) {
  const long padded = simd_padded(bands_);
  with_widest_simd([&](auto simd) {
    using S = decltype(simd);
    long rows = 0, band2 = -1;
    for (const Element& element : elements) {
      second_vectors_[rows] = second + 2 * padded * element.band2;
      rows += static_cast<long>(band2 != static_cast<long>(element.band2));
      band2 = element.band2;
    }
    constexpr int vectors = S::width == 8 ? 3 : 1;  // what 32 or 16 registers hold
    second_leg_columns<S, vectors>(
        {real, imaginary, bands_, padded, second_vectors_.data(), rows, half_contracted_.data()}, 0);

    long row = -1;
    band2 = -1;
    for (Element& element : elements) {
      row += static_cast<long>(band2 != static_cast<long>(element.band2));
      band2 = element.band2;
      element.strength =
          third_leg<S>(&half_contracted_[2 * row * padded], bands_, third + 2 * padded * element.band3, padded);
    }
    flops_ += 8.0 * static_cast<double>((rows * bands_ + std::ssize(elements)) * ((bands_ + S::width - 1) & -S::width));
  });
}

}  // namespace viscoheat
