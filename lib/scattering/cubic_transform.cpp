#include "scattering/cubic_transform.hpp"

#include <algorithm>
#include <complex>

#include "core/constants.hpp"

namespace viscoheat {
namespace {

constexpr int term_length = std::tuple_size_v<decltype(CubicLayout::Term::value)>;
constexpr int patch_length = 2 * 9, group_size = max_simd_width;

/// Writes the real and then the imaginary part of Σ phase × term.
template <typename S>
void phased_sum(std::span<const CubicLayout::Term> terms, const std::vector<std::complex<double>>& phases,
                double* sum) {
  constexpr int vectors = term_length / S::width;
  typename S::Vector real[vectors] = {}, imaginary[vectors] = {};
  for (const CubicLayout::Term& term : terms) {
#pragma GCC unroll 16
    for (int v = 0; v < vectors; ++v) {
      const auto value = S::load(&term.value[v * S::width]);
      real[v] += phases[term.third_cell].real() * value;
      imaginary[v] += phases[term.third_cell].imag() * value;
    }
  }
#pragma GCC unroll 16
  for (int v = 0; v < vectors; ++v) {
    S::store(sum + v * S::width, real[v]);
    S::store(sum + term_length + v * S::width, imaginary[v]);
  }
}

/// patch(j, k) = Σ ε(i) Φ(i, j, k) over the runs, with a band in each lane. `polarisations` is [i][re, im][band], and
/// the patches of the bands are `stride` apart.
template <typename S>
void contract_first_leg(std::span<const CubicLayout::Run> runs, const double* open, const double* polarisations,
                        double* patch, long stride) {
  typename S::Vector sums[patch_length] = {};
  for (const CubicLayout::Run& run : runs) {
    for (int i = 0; i < 3; ++i) {
      const double* row = polarisations + 2 * (3 * run.first_atom + i) * group_size;
      const auto real = S::load(row), imaginary = S::load(row + group_size);
#pragma GCC unroll 9
      for (int n = 0; n < 9; ++n) {
        const double a = open[9 * i + n], b = open[term_length + 9 * i + n];
        sums[n] += a * real;
        sums[n] -= b * imaginary;
        sums[9 + n] += a * imaginary;
        sums[9 + n] += b * real;
      }
    }
    open += 2 * term_length;
  }
  std::array<double, patch_length * S::width> by_lane;
#pragma GCC unroll 18
  for (int n = 0; n < patch_length; ++n) S::store(&by_lane[n * S::width], sums[n]);
  for (int lane = 0; lane < S::width; ++lane)
    for (int n = 0; n < patch_length; ++n) patch[lane * stride + n] = by_lane[n * S::width + lane];
}

}  // namespace

CubicTransform::CubicTransform(const CubicLayout& layout)
    : layout_(layout),
      open_(layout.runs.size() * 2 * term_length),
      patches_(layout.patches.size() * group_size * patch_length),
      contracted_(layout.differences.size() * result_length()),
      plane_(static_cast<std::size_t>(layout.functions[0]) * layout.functions[1] * result_length()) {}

void CubicTransform::multiply(const ProductShape& shape, const double* left, const double* right, double* result) {
  small_product(shape, left, right, result);
  flops_ += shape.flops();
}

void CubicTransform::set_first_point(const Vector3& fractional, const double* polarisations) {
  polarisations_ = polarisations;
  group_ = -1;
  std::vector<std::complex<double>> phases;
  phases.reserve(layout_.third_cells.size());
  for (const Vector3i& cell : layout_.third_cells)
    phases.push_back(std::polar(1.0, -2 * pi * fractional.dot(cell.cast<double>())));
  with_widest_simd([&](auto simd) {
    int begin = 0;
    double* sum = open_.data();
    for (const CubicLayout::Run& run : layout_.runs) {
      phased_sum<decltype(simd)>(std::span(layout_.terms).subspan(begin, run.end - begin), phases, sum);
      begin = run.end;
      sum += 2 * term_length;
    }
  });
  flops_ += 4.0 * term_length * static_cast<double>(layout_.terms.size());
}

void CubicTransform::contract_group(int group) {
  group_ = group;
  const long bands = layout_.bands, padded = simd_padded(layout_.bands), first = group * group_size;
  factors_.assign(2 * bands * group_size, 0);
  for (long band = first; band < std::min(bands, first + group_size); ++band)
    for (long i = 0; i < bands; ++i)
      for (int part = 0; part < 2; ++part)
        factors_[(2 * i + part) * group_size + band - first] = polarisations_[(2 * band + part) * padded + i];
  const long stride = std::ssize(layout_.patches) * patch_length;
  with_widest_simd([&](auto simd) {
    using S = decltype(simd);
    long begin = 0;
    double* target = patches_.data();
    for (const CubicLayout::Patch& patch : layout_.patches) {
      for (int lane = 0; lane < group_size; lane += S::width)
        contract_first_leg<S>(std::span(layout_.runs).subspan(begin, patch.end - begin),
                              &open_[begin * 2 * term_length], &factors_[lane], target + lane * stride, stride);
      begin = patch.end;
      target += patch_length;
    }
  });
  flops_ += 8.0 * 27 * group_size * static_cast<double>(layout_.runs.size());
}

void CubicTransform::set_first_band(int band) {
  if (band / group_size != group_) contract_group(band / group_size);
  const double* source = &patches_[band % group_size * layout_.patches.size() * patch_length];
  for (const CubicLayout::Patch& patch : layout_.patches) {
    double* corner = &contracted_[static_cast<long>(patch.difference) * result_length() + patch.corner];
    for (int part = 0; part < 2; ++part)
      for (int j = 0; j < 3; ++j, source += 3)
        std::memcpy(corner + part * layout_.matrix_length + j * layout_.bands, source, 3 * sizeof(double));
  }
}

void CubicTransform::evaluate(int axis, std::span<const int> coordinates, int length, const double* series,
                              AlignedDoubles& result) {
  const int functions = layout_.functions.at(axis);
  factors_.resize(coordinates.size() * functions);
  for (std::size_t row = 0; row < coordinates.size(); ++row)
    std::copy_n(&layout_.function_values.at(axis)[coordinates[row] * functions], functions, &factors_[row * functions]);
  // The contraction reads whole vectors, and so a little past the last row.
  result.resize(std::max(result.size(), coordinates.size() * length + max_simd_width));
  multiply({static_cast<int>(coordinates.size()), functions, length}, factors_.data(), series, result.data());
}

void CubicTransform::set_lines(int x, std::span<const int> ys) {
  const long length = result_length();
  for (const CubicLayout::Piece& piece : layout_.pieces)
    multiply({2 * piece.z_functions, 2 * piece.differences, layout_.matrix_length},
             &layout_.x_factors[x][piece.first_factor], &contracted_[piece.first_difference * length],
             &plane_[(piece.y_function * layout_.functions[1] + piece.first_z_function) * length]);
  evaluate(0, ys, layout_.functions[1] * result_length(), plane_.data(), lines_);
}

const double* CubicTransform::points(int line, std::span<const int> zs) {
  evaluate(1, zs, result_length(), &lines_[static_cast<long>(line) * layout_.functions[1] * result_length()], points_);
  return points_.data();
}

}  // namespace viscoheat
