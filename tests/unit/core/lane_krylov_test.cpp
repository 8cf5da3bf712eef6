#include "algebra/lane_krylov.hpp"

#include <gtest/gtest.h>

#include "algebra/simd.hpp"

namespace viscoheat {
namespace {

// A mode of short free path reaches the far wall with next to nothing.
TEST(LaneKrylov, SolvesEachLaneDownToUnderflow) {
  const Eigen::Vector3d diagonal(0.01, 0.5, 1);
  const auto apply = [&](const Eigen::MatrixXd& x) -> Eigen::MatrixXd { return x * diagonal.asDiagonal(); };
  for (int power = 0; power < 200; power += 5) {
    Eigen::MatrixXd right = Eigen::MatrixXd::Ones(max_simd_width, 3);
    right.row(1) *= std::pow(10.0, -power);
    const Eigen::MatrixXd solution = LaneKrylov(10, false)
                                         .solve(apply, right, Eigen::VectorXd::Constant(max_simd_width, 1e-13))
                                         .value_or(Eigen::MatrixXd::Zero(max_simd_width, 3));
    EXPECT_NEAR(solution(0, 0), 100, 1e-9) << power;
    EXPECT_NEAR(solution(1, 0), 100 * right(1, 0), 1e-9 * right(1, 0) + 1e-110) << power;
  }
}

}  // namespace
}  // namespace viscoheat
