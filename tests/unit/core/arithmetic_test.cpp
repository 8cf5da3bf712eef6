// Our operators on matrices beside Eigen's own, and the interpolation.
#include <gtest/gtest.h>

#include "core/interpolation.hpp"
#include "core/tensor.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

template <typename A, typename B>
void expect_as_eigen(const A& a, const B& b) {
  EXPECT_LT(relative_error(a * b, a.lazyProduct(b).eval()), 1e-14);
}

TEST(MatrixProduct, ItFollowsEveryLayoutInMemory) {
  using Eigen::MatrixXd;
  for (const long size : {3, 20}) {  // by plain loops, and by BLAS
    const MatrixXd a = MatrixXd::Random(size + 2, size), b = MatrixXd::Random(size, size + 2);
    expect_as_eigen(a, b);
    expect_as_eigen(b.transpose(), a.transpose());
    expect_as_eigen(a.topRows(size), b.row(1).head(size).transpose());
    expect_as_eigen(b.transpose(), b.col(1));
    expect_as_eigen(a.row(1), b);
    expect_as_eigen(a.col(1), b.row(2));
    expect_as_eigen(MatrixXd::Map(a.data(), size / 2, size, Eigen::Stride<Eigen::Dynamic, 2>(size, 2)), b);
    const Eigen::MatrixXcd waves = Eigen::MatrixXcd::Random(size, size + 1);
    expect_as_eigen(waves.adjoint(), waves);
  }
  EXPECT_EQ(MatrixXd(30, 0) * MatrixXd(0, 20), MatrixXd::Zero(30, 20));
}

TEST(SmallMatrices, TheirArithmeticIsEigens) {
  const Matrix3 a = Matrix3::Random();
  Matrix3 b = Matrix3::Random();
  expect_as_eigen(a, b.transpose());
  expect_as_eigen(a.col(0), b.row(1));
  EXPECT_LT(relative_error(2 * a - b / 4 + -a, (a.array() - b.array() / 4).matrix().eval()), 1e-15);
  EXPECT_EQ(Vector3i(7, -7, 2) / 2, Vector3i(3, -3, 1));
  const Matrix3 before = b;
  b -= b.transpose();  // the right side is read whole before the left changes
  EXPECT_EQ(b(2, 0), before(2, 0) - before(0, 2));
  EXPECT_EQ(b(0, 2), -b(2, 0));
}

TEST(MonotoneCubic, ItKeepsLinesAndAddsNoPeaks) {
  const std::vector<double> xs = {0, 1, 3, 3.5, 8};
  for (int n = 0; n <= 80; ++n) {
    const double x = n / 10.0, step = monotone_cubic(xs, {0, 0, 0.1, 1, 1}, x);
    EXPECT_NEAR(monotone_cubic(xs, {1, 3, 7, 8, 17}, x), 1 + 2 * x, 1e-12);
    EXPECT_TRUE(step >= 0 && step <= 1 + 1e-15) << x;
  }
  EXPECT_NEAR(monotone_cubic(xs, {NAN, 3, 7, 8, 17}, 2), 5, 1e-12);
}

}  // namespace
}  // namespace viscoheat::test
