#include "algebra/hermitian_lanes.hpp"

#include <algorithm>
#include <cmath>

namespace viscoheat {
namespace {

/// The vectors that the steps below need for matrices of this size.
long lanes_workspace(long size) { return 5 * size * size + 13 * size; }

/// The steps, for matrices that are scaled to a diagonal of at most 1.
template <typename S>
struct LaneSolver {
  using V = typename S::Vector;
  struct Complex {
    V re, im;
  };
  /// Added where a zero would be divided by, and too small to change anything else.
  static constexpr double tiny = 1e-100;

  LaneSolver(long size, double* work)
      : n(size),
        matrix(reinterpret_cast<Complex*>(work)),
        vectors(matrix + n * n),
        phases(vectors + n * n),
        image(phases + n),
        turns(reinterpret_cast<V*>(image + n)),
        diagonal(turns + n * n),
        below(diagonal + n),
        strengths(below + n),
        slopes(strengths + n) {}

  static V root(V x) {
#pragma GCC unroll 8
    for (int lane = 0; lane < S::width; ++lane) x[lane] = std::sqrt(x[lane]);
    return x;
  }
  static Complex times(const Complex& a, const Complex& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  /// sum += a b, and sum += a* b
  static void add(Complex& sum, const Complex& a, const Complex& b) {
    sum = {sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
  }
  static void add_conjugate(Complex& sum, const Complex& a, const Complex& b) {
    sum = {sum.re + a.re * b.re + a.im * b.im, sum.im + a.re * b.im - a.im * b.re};
  }

  /// Spare lanes repeat the last matrix.
  static Complex entry(const PackedHermitians& from, long first, long last, long index) {
    Complex value{};
#pragma GCC unroll 8
    for (int lane = 0; lane < S::width; ++lane) {
      const long at = std::min(first + lane, last) * from.stride + index;
      value.re[lane] = from.real[at];
      value.im[lane] = from.imaginary[at];
    }
    return value;
  }

  /// Returns the scale.
  V load(const PackedHermitians& from, long first, long last) {
    V scale = V{} + tiny;
    for (long i = 0; i < n; ++i) {
      for (long j = 0; j <= i; ++j) matrix[j * n + i] = entry(from, first, last, triangle_index(i, j));
      scale += matrix[i * n + i].re * matrix[i * n + i].re;
    }
    scale = root(scale);
    const V inverse = 1 / scale;
    for (long j = 0; j < n; ++j)
      for (long i = j; i < n; ++i) matrix[j * n + i] = {matrix[j * n + i].re * inverse, matrix[j * n + i].im * inverse};
    return scale;
  }

  /// Column k of the lower triangle becomes the normal v of the reflection 1 − strength v v† that clears it.
  void reflect(long k) {
    Complex* v = matrix + k * n;
    Complex& head = v[k + 1];
    head.re += tiny;
    V square{};
    for (long i = k + 1; i < n; ++i) square += v[i].re * v[i].re + v[i].im * v[i].im;
    const V length = root(square), first = root(head.re * head.re + head.im * head.im);
    const Complex phase = {head.re / first, head.im / first};
    const V strength = strengths[k] = 1 / (square + length * first);
    head = {head.re + phase.re * length, head.im + phase.im * length};
    below[k] = length;
    phases[k + 1] = times(phases[k], {-phase.re, -phase.im});

    std::fill(image + k + 1, image + n, Complex{});
    V overlap{};
    for (long j = k + 1; j < n; ++j) {
      const Complex* column = matrix + j * n;
      Complex sum = {image[j].re + column[j].re * v[j].re, image[j].im + column[j].re * v[j].im};
      for (long i = j + 1; i < n; ++i) {
        add(image[i], column[i], v[j]);
        add_conjugate(sum, column[i], v[i]);
      }
      image[j] = {strength * sum.re, strength * sum.im};
      overlap += v[j].re * image[j].re + v[j].im * image[j].im;
    }
    overlap *= strength / 2;
    for (long i = k + 1; i < n; ++i) image[i] = {overlap * v[i].re - image[i].re, overlap * v[i].im - image[i].im};
    for (long j = k + 1; j < n; ++j)
      for (long i = j; i < n; ++i) {
        add_conjugate(matrix[j * n + i], image[j], v[i]);
        add_conjugate(matrix[j * n + i], v[j], image[i]);
      }
  }

  void make_tridiagonal() {
    phases[0] = {V{} + 1, V{}};
    for (long k = 0; k + 1 < n; ++k) reflect(k);
    for (long k = 0; k < n; ++k) diagonal[k] = matrix[k * n + k].re;
  }

  /// The shift is subtracted explicitly, since an implicit one would be lost in a lane whose matrix has split.
  void sweep(long top) {
    const V half = (diagonal[top + 1] - diagonal[top]) / 2, square = below[top] * below[top];
    const V radius = root(half * half + square) + tiny;
    const V shift = diagonal[top] - square / (half + (half < 0 ? -radius : radius));
    V pivot = diagonal[n - 1] - shift, cosine = V{} + 1, sine{};
    for (long i = n - 2; i >= top; --i) {
      pivot += tiny;
      const V coupling = cosine * below[i], carried = cosine * pivot, shifted = diagonal[i] - shift;
      const V length = root(pivot * pivot + below[i] * below[i]), inverse = 1 / length;
      below[i + 1] = sine * length;
      sine = below[i] * inverse;
      cosine = pivot * inverse;
      pivot = cosine * shifted - sine * coupling;
      diagonal[i + 1] = carried + sine * (cosine * coupling + sine * shifted) + shift;
      for (V *left = turns + i * n, *right = left + n, *end = right; left < end; ++left, ++right) {
        const V old = *right;
        *right = sine * *left + cosine * old;
        *left = cosine * *left - sine * old;
      }
    }
    below[top] = sine * pivot;
    diagonal[top] = cosine * pivot + shift;
  }

  void diagonalise() {
    constexpr int most_sweeps = 40;
    constexpr double rounding = 1e-32;
    std::fill(turns, turns + n * n, V{});
    for (long k = 0; k < n; ++k) turns[k * n + k] += 1;
    for (long top = 0; top + 1 < n; ++top)
      for (int count = 0; count < most_sweeps; ++count) {
        below[top] = below[top] * below[top] < rounding ? V{} : below[top];
        if (S::sum(below[top] * below[top]) == 0) break;
        sweep(top);
      }
  }

  void turn_back() {
    for (long m = 0; m < n; ++m)
      for (long i = 0; i < n; ++i)
        vectors[m * n + i] = {phases[i].re * turns[m * n + i], phases[i].im * turns[m * n + i]};
    for (long k = n - 2; k >= 0; --k)
      for (Complex *v = matrix + k * n, *vector = vectors; vector < vectors + n * n; vector += n) {
        Complex overlap{};
        for (long i = k + 1; i < n; ++i) add_conjugate(overlap, v[i], vector[i]);
        overlap = {-strengths[k] * overlap.re, -strengths[k] * overlap.im};
        for (long i = k + 1; i < n; ++i) add(vector[i], overlap, v[i]);
      }
  }

  /// x† change x for each eigenvector x. It overwrites `matrix`.
  void find_slopes(const std::array<PackedHermitians, 3>& changes, long first, long last) {
    std::fill(slopes, slopes + 3 * n, V{});
    for (long i = 0; i < n; ++i) {
      for (long j = 0; j <= i; ++j)
        for (int axis = 0; axis < 3; ++axis) {
          const Complex value = entry(changes[axis], first, last, triangle_index(i, j));
          matrix[3 * j + axis] = i == j ? value : Complex{2 * value.re, 2 * value.im};
        }
      for (long m = 0; m < n; ++m) {
        const Complex* vector = vectors + m * n;
        V x{}, y{}, z{};
        for (long j = 0; j <= i; ++j) {
          Complex density{};
          add_conjugate(density, vector[i], vector[j]);
          x += matrix[3 * j].re * density.re - matrix[3 * j].im * density.im;
          y += matrix[3 * j + 1].re * density.re - matrix[3 * j + 1].im * density.im;
          z += matrix[3 * j + 2].re * density.re - matrix[3 * j + 2].im * density.im;
        }
        slopes[3 * m] += x;
        slopes[3 * m + 1] += y;
        slopes[3 * m + 2] += z;
      }
    }
  }

  long n;
  Complex *matrix, *vectors, *phases, *image;  // the matrices by columns
  V *turns, *diagonal, *below, *strengths, *slopes;
};

}  // namespace

HermitianLanes::HermitianLanes(int size) : size_(size), work_(max_simd_width * lanes_workspace(std::max(size, 3))) {}

void HermitianLanes::solve(long count, const PackedHermitians& matrices,
                           const std::array<PackedHermitians, 3>& changes) {
  const long n = size_, padded = simd_padded(size_);
  if (std::ssize(values_) < count * n) {
    values_.resize(count * n);
    slopes_.resize(3 * count * n);
    vectors_.resize(2 * count * n * padded);
  }
  with_widest_simd([&](auto simd) {
    using S = decltype(simd);
    LaneSolver<S> solver(n, work_.data());
    for (long first = 0; first < count; first += S::width) {
      const auto scale = solver.load(matrices, first, count - 1);
      solver.make_tridiagonal();
      solver.diagonalise();
      solver.turn_back();
      solver.find_slopes(changes, first, count - 1);
      for (long lane = 0; lane < std::min<long>(S::width, count - first); ++lane) {
        for (long m = 0; m < n; ++m) {
          const double value = solver.diagonal[m][lane];
          long rank = 0;
          for (long other = 0; other < m; ++other) rank += static_cast<long>(solver.diagonal[other][lane] <= value);
          for (long other = m + 1; other < n; ++other) rank += static_cast<long>(solver.diagonal[other][lane] < value);
          const long place = (first + lane) * n + rank;
          values_[place] = scale[lane] * value;
          for (int axis = 0; axis < 3; ++axis) slopes_[3 * place + axis] = solver.slopes[3 * m + axis][lane];
          double* vector = &vectors_[2 * place * padded];
          for (long i = 0; i < n; ++i) {
            vector[i] = solver.vectors[m * n + i].re[lane];
            vector[padded + i] = solver.vectors[m * n + i].im[lane];
          }
        }
      }
    }
  });
}

}  // namespace viscoheat
