#include "monte_carlo/processes/point_transform.hpp"

#include <complex>

#include "algebra/hermitian_lanes.hpp"

namespace viscoheat {

PointTransform::PointTransform(const Structure& structure, const CubicLayout& layout)
    : structure_(structure),
      layout_(layout),
      differences_(structure.lattice, layout.differences),
      first_leg_(layout),
      polarisations_(2L * layout.bands * simd_padded(layout.bands)),
      matrix_(2L * layout.matrix_length + max_simd_width) {
  constexpr double room = 100e6;  // bytes
  const double each = 2.0 * sizeof(double) * differences_.size() * layout.matrix_length;
  kept_terms_.resize(std::clamp(static_cast<int>(room / each), 1, layout.bands));
}

void PointTransform::set_first_point(const Vector3& q, const Modes& modes) {
  const long padded = simd_padded(layout_.bands);
  first_point_ = q;
  for (long row = 0; row < layout_.bands; ++row) {
    const std::complex<double> phase = std::polar(1.0, q.dot(structure_.atoms[row / 3].position));
    for (long band = 0; band < layout_.bands; ++band) {
      const std::complex<double> value = phase * modes.polarisation(row, band);
      polarisations_[2 * band * padded + row] = value.real();
      polarisations_[(2 * band + 1) * padded + row] = value.imag();
    }
  }
  first_leg_.set_first_point(structure_.lattice.transpose() * q / (2 * pi), polarisations_.data());
  for (auto& [band, terms] : kept_terms_) band = -1;
}

const EvenAndOdd& PointTransform::terms_of(int band) {
  auto& [kept_band, terms] = kept_terms_[band % kept_terms_.size()];
  if (std::exchange(kept_band, band) == band) return terms;
  const long size = layout_.bands, triangle = triangle_index(size, 0);
  if (terms.length == 0) terms = {differences_.size(), 2 * triangle};
  first_leg_.set_first_band(band);
  for (long n = 0; n < std::ssize(layout_.differences); ++n) {
    const int cell = differences_.index_of(layout_.differences[n]);
    if (cell < 0) continue;
    const double angle = -first_point_.dot(structure_.lattice * layout_.differences[n].cast<double>()) / 2;
    const double cosine = differences_.share(cell) * std::cos(angle), sine = differences_.share(cell) * std::sin(angle);
    const double *real = first_leg_.term(n), *imaginary = real + layout_.matrix_length;
    double *even = &terms.even[1L * cell * terms.length], *odd = &terms.odd[1L * cell * terms.length];
    for (long j = 0, at = 0; j < size; ++j)
      for (long k = 0; k <= j; ++k, ++at) {
        const long below = j * size + k, above = k * size + j;
        even[at] = cosine * (real[below] + real[above]) - sine * (imaginary[below] + imaginary[above]);
        even[triangle + at] = sine * (real[below] + real[above]) + cosine * (imaginary[below] + imaginary[above]);
        odd[at] = cosine * (real[below] - real[above]) - sine * (imaginary[below] - imaginary[above]);
        odd[triangle + at] = sine * (real[below] - real[above]) + cosine * (imaginary[below] - imaginary[above]);
      }
  }
  return terms;
}

void PointTransform::set_second_points(std::span<const Vector3> wavevectors) {
  std::vector<Vector3> centred(wavevectors.begin(), wavevectors.end());
  for (Vector3& q : centred) q += first_point_ / 2;
  differences_.find_phases(centred, phases_);
}

void PointTransform::sum(int band, std::span<const int> points) {
  const long cells = differences_.size();
  for (const auto part : {&Phases::cosines, &Phases::sines}) {
    (chosen_phases_.*part).resize(points.size() * cells);
    for (long n = 0; n < std::ssize(points); ++n)
      std::copy_n(&(phases_.*part)[points[n] * cells], cells, &(chosen_phases_.*part)[n * cells]);
  }
  sum_over_cells(chosen_phases_, terms_of(band), sums_);
}

const double* PointTransform::matrix(long n) {
  const long size = layout_.bands, triangle = triangle_index(size, 0);
  const double *even = &sums_.even[n * sums_.length], *odd = &sums_.odd[n * sums_.length];
  double *real = matrix_.data(), *imaginary = real + layout_.matrix_length;
  for (long j = 0, at = 0; j < size; ++j)
    for (long k = 0; k <= j; ++k, ++at) {
      real[j * size + k] = even[at] - odd[triangle + at];
      real[k * size + j] = even[at] + odd[triangle + at];
      imaginary[j * size + k] = even[triangle + at] + odd[at];
      imaginary[k * size + j] = even[triangle + at] - odd[at];
    }
  return matrix_.data();
}

}  // namespace viscoheat
