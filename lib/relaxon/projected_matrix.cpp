#include "relaxon/projected_matrix.hpp"

#include <omp.h>

#include "algebra/lapack.hpp"
#include "algebra/linear_algebra.hpp"
#include "core/error.hpp"

namespace viscoheat {
namespace {

/// Lends the threads of OpenMP to OpenBLAS for a scope. An OpenBLAS that is built on OpenMP changes their number too.
struct BlasThreads {
  const int threads = omp_get_max_threads();

  BlasThreads() { openblas_set_num_threads(threads); }
  ~BlasThreads() {
    openblas_set_num_threads(1);
    omp_set_num_threads(threads);
  }
  BlasThreads(const BlasThreads&) = delete;
  BlasThreads& operator=(const BlasThreads&) = delete;
};

}  // namespace

ProjectedMatrix::ProjectedMatrix(Eigen::MatrixXd matrix, const Eigen::VectorXd& excluded)
    : matrix_(std::move(matrix)), mirror_(excluded), skipped_(excluded.size() > 0 ? 1 : 0) {
  if (skipped_ == 0) return;
  mirror_[0] += std::copysign(1.0, mirror_[0]);
  mirror_.normalize();
  const long size = mirror_.size();
  Eigen::VectorXd image = Eigen::VectorXd::Zero(size);
  cblas_dsymv(CblasColMajor, CblasLower, size, 1, matrix_.data(), size, mirror_.data(), 1, 1, image.data(), 1);
  image -= mirror_.dot(image) * mirror_;
  cblas_dsyr2(CblasColMajor, CblasLower, size, -2, mirror_.data(), 1, image.data(), 1, matrix_.data(), size);
}

void ProjectedMatrix::reflect(Eigen::MatrixXd& vectors) const {
  for (long n = 0; skipped_ > 0 && n < vectors.cols(); ++n) vectors.col(n) -= 2 * vectors.col(n).dot(mirror_) * mirror_;
}

// The matrix becomes tridiagonal, and that the square B Bᵀ of a bidiagonal one. LAPACK's singular value decomposition
// of B can apply its rotations to a few given vectors, which costs n² where eigenvectors would cost n³.
std::optional<BlockSpectrum> ProjectedMatrix::spectrum(Eigen::MatrixXd sources) {
  const int stride = static_cast<int>(matrix_.rows()), size = stride - skipped_,
            count = static_cast<int>(sources.cols());
  reflect(sources);
  Eigen::MatrixXd overlaps = sources.bottomRows(size);
  if (size == 0) return BlockSpectrum{Eigen::VectorXd(), overlaps, Eigen::MatrixXd::Zero(stride, count)};

  const BlasThreads threads;
  Eigen::VectorXd diagonal(size), below = Eigen::VectorXd::Zero(size), reflectors(size);
  check_lapack(
      LAPACKE_dsytrd(LAPACK_COL_MAJOR, 'L', size, corner(), stride, diagonal.data(), below.data(), reflectors.data()),
      "dsytrd");
  const auto turn = [&](char transposed, double* vectors, int rows) {
    if (count == 0) return;
    check_lapack(LAPACKE_dormtr(LAPACK_COL_MAJOR, 'L', 'L', transposed, size, count, corner(), stride,
                                reflectors.data(), vectors, rows),
                 "dormtr");
  };
  turn('T', overlaps.data(), size);
  if (LAPACKE_dpttrf(size, diagonal.data(), below.data()) != 0) return std::nullopt;

  Eigen::MatrixXd solutions = Eigen::MatrixXd::Zero(stride, count);
  if (count > 0) {
    solutions.bottomRows(size) = overlaps;
    check_lapack(
        LAPACKE_dpttrs(LAPACK_COL_MAJOR, size, count, diagonal.data(), below.data(), &solutions(skipped_, 0), stride),
        "dpttrs");
    turn('N', &solutions(skipped_, 0), stride);
    reflect(solutions);
  }
  diagonal = diagonal.cwiseSqrt();
  below = below.cwiseProduct(diagonal);
  check_lapack(LAPACKE_dbdsqr(LAPACK_COL_MAJOR, 'L', size, 0, 0, count, diagonal.data(), below.data(), nullptr, 1,
                              nullptr, 1, overlaps.data(), size),
               "dbdsqr");

  constexpr double resolution = 1e-12;  // rounding leaves about four digits of an eigenvalue this far below the largest
  Eigen::VectorXd lifetimes(size);
  for (int n = 0; n < size; ++n) lifetimes[n] = 1 / std::pow(diagonal[size - 1 - n], 2);
  for (int n = 0; n < count; ++n) std::reverse(&overlaps(0, n), &overlaps(0, n) + size);
  if (!(lifetimes[size - 1] > resolution * lifetimes[0])) return std::nullopt;
  return BlockSpectrum{lifetimes, overlaps, solutions};
}

Eigen::MatrixXd ProjectedMatrix::eigenvectors(long first, long count) {
  const int stride = static_cast<int>(matrix_.rows()), size = stride - skipped_;
  const BlasThreads threads;
  Eigen::MatrixXd vectors = Eigen::MatrixXd::Zero(stride, count);
  Eigen::VectorXd values(size);
  std::vector<int> support(2 * count);
  int found = 0;
  check_lapack(LAPACKE_dsyevr(LAPACK_COL_MAJOR, 'V', 'I', 'L', size, corner(), stride, 0, 0, first + 1, first + count,
                              0, &found, values.data(), vectors.data() + skipped_, stride, support.data()),
               "dsyevr");
  reflect(vectors);
  return vectors;
}

}  // namespace viscoheat
