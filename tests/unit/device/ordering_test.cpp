// The analysis of sparse matrices, which the threads of a sweep over frequencies reach together.
#include <cholmod.h>
#include <gtest/gtest.h>

#include "sparse/cholmod_factor.hpp"

namespace viscoheat::test {
namespace {

/// The upper triangle of a matrix that joins the neighbours in a cube of points.
Sparse cube_pattern(int side) {
  const int size = side * side * side;
  std::vector<Eigen::Triplet<double>> entries;
  for (int point = 0; point < size; ++point) {
    entries.emplace_back(point, point, 1);
    for (int stride = 1; stride < size; stride *= side)
      if (point / stride % side > 0) entries.emplace_back(point - stride, point, 1);
  }
  return sparse::from_entries(entries, size, size);
}

std::pair<int, std::vector<long>> method_and_order(const Sparse& upper) {
  const sparse::CholmodFactor factor(upper);
  const auto* order = static_cast<const SuiteSparse_long*>(factor.layout().Perm);
  return {factor.layout().ordering, {order, order + upper.cols()}};
}

}  // namespace

TEST(Ordering, ThreadsFindTheSameAsOneAlone) {
  for (const auto& [side, method] : {std::pair(8, CHOLMOD_AMD), std::pair(26, CHOLMOD_METIS)}) {
    const Sparse upper = cube_pattern(side);
    const auto alone = method_and_order(upper);
    EXPECT_EQ(alone.first, method);
#pragma omp parallel num_threads(2)
    EXPECT_TRUE(method_and_order(upper) == alone);
  }
}

}  // namespace viscoheat::test
