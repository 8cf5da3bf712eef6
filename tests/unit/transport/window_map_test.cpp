#include <gtest/gtest.h>

#include <cmath>

#include "plot/grid.hpp"

#include "core/worse.hpp"

namespace viscoheat::plot {
namespace {

TEST(WindowMap, ASlantedRidgeIsFollowedBetweenFewRows) {
  const auto ridge = [](double x, double y) { return std::exp(-std::pow((x - 2 - 2 * y) / 0.4, 2)); };
  std::vector<double> xs(101);
  for (int n = 0; n <= 100; ++n) xs[n] = 0.1 * n;
  const std::vector<double> ys = {0, 1, 2, 3};
  const auto worst = [&](bool follow) {
    const Grid grid = smooth_grid(
        xs, ys, [&](std::size_t i, std::size_t j) { return ridge(xs[i], ys[j]); }, follow);
    double error = 0;
    for (int i = 0; i < grid.cells[0]; ++i)
      for (int j = 0; j < grid.cells[1]; ++j)
        error = worse(error, std::abs(grid(i, j) - ridge(grid.at(i, j)[0], grid.at(i, j)[1])));
    return error;
  };
  EXPECT_LT(worst(true), 0.01);
  EXPECT_GT(worst(false), 0.5);
}

}  // namespace
}  // namespace viscoheat::plot
