#include "scattering/cubic_transform.hpp"

#include <algorithm>
#include <complex>

#include "core/constants.hpp"

namespace viscoheat {
namespace {

constexpr int term_length = std::tuple_size_v<decltype(CubicLayout::Term::value)>;
using ComplexTerm = std::array<std::array<double, term_length>, 2>;

template <typename S>
ComplexTerm phased_sum(std::span<const CubicLayout::Term> terms, const std::vector<std::complex<double>>& phases) {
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
  ComplexTerm sum;
#pragma GCC unroll 16
  for (int v = 0; v < vectors; ++v) {
    S::store(&sum[0][v * S::width], real[v]);
    S::store(&sum[1][v * S::width], imaginary[v]);
  }
  return sum;
}

}  // namespace

CubicTransform::CubicTransform(const CubicLayout& layout)
    : layout_(layout),
      open_(static_cast<std::size_t>(layout.differences) * layout.bands * result_length()),
      contracted_(static_cast<std::size_t>(layout.differences) * result_length()),
      plane_(static_cast<std::size_t>(layout.functions[0]) * layout.functions[1] * result_length()) {}

void CubicTransform::multiply(const ProductShape& shape, const double* left, const double* right, double* result) {
  small_product(shape, left, right, result);
  flops_ += shape.flops();
}

void CubicTransform::set_first_wavevector(const Vector3& fractional) {
  std::vector<std::complex<double>> phases;
  phases.reserve(layout_.third_cells.size());
  for (const Vector3i& cell : layout_.third_cells)
    phases.push_back(std::polar(1.0, -2 * pi * fractional.dot(cell.cast<double>())));
  const long bands = layout_.bands, length = layout_.matrix_length;
  with_widest_simd([&](auto simd) {
    int begin = 0;
    for (const CubicLayout::Run& run : layout_.runs) {
      const auto sum = phased_sum<decltype(simd)>(std::span(layout_.terms).subspan(begin, run.end - begin), phases);
      begin = run.end;
      double* corner = &open_[(run.difference * bands + 3 * run.atoms[0]) * 2 * length + 3 * run.atoms[1] * bands +
                              3 * run.atoms[2]];
      for (int i = 0; i < 3; ++i)
        for (int part = 0; part < 2; ++part)
          for (int j = 0; j < 3; ++j)
            std::memcpy(corner + (2 * i + part) * length + j * bands, &sum[part][9 * i + 3 * j], 3 * sizeof(double));
    }
  });
  flops_ += 4.0 * term_length * static_cast<double>(layout_.terms.size());
}

void CubicTransform::set_first_polarisation(const double* real, const double* imaginary) {
  const int bands = layout_.bands;
  factors_.clear();
  for (int i = 0; i < bands; ++i) factors_.insert(factors_.end(), {real[i], -imaginary[i]});
  for (int i = 0; i < bands; ++i) factors_.insert(factors_.end(), {imaginary[i], real[i]});
  for (long difference = 0; difference < layout_.differences; ++difference)
    multiply({2, 2 * bands, layout_.matrix_length}, factors_.data(), &open_[difference * bands * result_length()],
             &contracted_[difference * result_length()]);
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
