// The products of BLAS beside Eigen's own, the checks of sizes, and the interpolation.
#include <gtest/gtest.h>

#include "algebra/interpolation.hpp"
#include "algebra/products.hpp"
#include "algebra/tensor.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {
namespace {

using Eigen::MatrixXd;

void expect_as_eigen(const MatrixRef& a, const MatrixRef& b) {
  const MatrixXd expected = a.lazyProduct(b), left = a.transpose(), right = b.transpose();
  EXPECT_LT(relative_error(product(a, b), expected), 1e-14);
  EXPECT_LT(relative_error(overlaps(left, b), expected), 1e-14);
  EXPECT_LT(relative_error(outer_product(a, right), expected), 1e-14);
}

TEST(Products, TheyFollowEveryLayoutInMemory) {
  for (const long size : {3, 20}) {  // by plain loops, and by BLAS
    const MatrixXd a = MatrixXd::Random(size + 2, size), b = MatrixXd::Random(size, size + 2);
    expect_as_eigen(a, b);
    expect_as_eigen(b.transpose(), a.transpose());
    expect_as_eigen(a.topRows(size), b.row(1).head(size).transpose());
    expect_as_eigen(b.transpose(), b.col(1));
    expect_as_eigen(a.row(1), b);
    expect_as_eigen(a.col(1), b.row(2));
    const Eigen::MatrixXcd waves = Eigen::MatrixXcd::Random(size, size + 1), adjoint = waves.adjoint();
    EXPECT_LT(relative_error(complex_product(adjoint, waves), adjoint.lazyProduct(waves).eval()), 1e-14);
  }
  EXPECT_EQ(product(MatrixXd(30, 0), MatrixXd(0, 20)), MatrixXd::Zero(30, 20));
}

TEST(Products, WrongSizesAreNeverMultiplied) {
  const MatrixXd matrix = MatrixXd::Ones(2, 3);
  const Eigen::VectorXd vector = Eigen::VectorXd::Ones(5);
  EXPECT_THROW(product(matrix, vector), std::logic_error);
#ifndef EIGEN_NO_DEBUG  // as in `make check-assertions`
  EXPECT_DEATH(Eigen::VectorXd(matrix * vector), "invalid matrix product");
  EXPECT_DEATH(std::vector<int>(2)[2] = 0, "__n < this->size");
#endif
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
