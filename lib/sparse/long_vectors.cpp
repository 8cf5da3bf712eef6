#include "sparse/long_vectors.hpp"

#include "algebra/lapack.hpp"
#include "core/parallel.hpp"

namespace viscoheat::sparse {
namespace {

/// The sum of `of_piece(first, count)` over the pieces of a vector.
template <typename Scalar>
Scalar over_pieces(long size, const auto& of_piece) {
  constexpr long piece = 1 << 16;
  Eigen::VectorX<Scalar> sums((size + piece - 1) / piece);
  parallel_for(sums.size(),
               [&](long n) { sums[n] = of_piece(n * piece, static_cast<int>(std::min(piece, size - n * piece))); });
  return sums.sum();
}

}  // namespace

double long_dot(const Eigen::VectorXd& first, const Eigen::VectorXd& second) {
  return over_pieces<double>(first.size(),
                             [&](long n, int count) { return cblas_ddot(count, &first[n], 1, &second[n], 1); });
}

std::complex<double> long_dot(const Eigen::VectorXcd& first, const Eigen::VectorXcd& second) {
  return over_pieces<std::complex<double>>(first.size(), [&](long n, int count) {
    std::complex<double> sum;
    cblas_zdotc_sub(count, &first[n], 1, &second[n], 1, &sum);
    return sum;
  });
}

void add_multiple(Eigen::VectorXd& sum, double factor, const Eigen::VectorXd& terms) {
  over_pieces<double>(sum.size(), [&](long n, int count) {
    cblas_daxpy(count, factor, &terms[n], 1, &sum[n], 1);
    return 0;
  });
}

void add_multiple(Eigen::VectorXcd& sum, std::complex<double> factor, const Eigen::VectorXcd& terms) {
  over_pieces<double>(sum.size(), [&](long n, int count) {
    cblas_zaxpy(count, &factor, &terms[n], 1, &sum[n], 1);
    return 0;
  });
}

}  // namespace viscoheat::sparse
