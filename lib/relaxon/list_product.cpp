#include "relaxon/list_product.hpp"

#include <utility>

#include "core/parallel.hpp"

namespace viscoheat {
namespace {

struct Column {
  const Block& block;
  Eigen::MatrixXd::ColXpr coordinates;
  int lane;
};

void multiply_in_one_pass(const Mesh& mesh, Collisions& collisions, std::vector<Column> columns) {
  Collisions::Fields fields = collisions.fields();
  const int bands = static_cast<int>(fields.cols() / mesh.size());
#pragma omp parallel for
  for (int point = 0; point < mesh.size(); ++point) {
    fields.middleCols(static_cast<long>(point) * bands, bands).setZero();
    for (const Column& column : columns) column.block.unfold(column.coordinates.data(), point, column.lane, fields);
  }
  collisions.apply();
  parallel_for(static_cast<long>(columns.size()), [&](long n) {
    Column& column = columns[n];
    column.coordinates.setZero();
    for (int point = 0; point < mesh.size(); ++point)
      column.block.fold(fields, point, column.lane, column.coordinates.data());
  });
}

}  // namespace

Multiply list_product(const Mesh& mesh, const std::vector<Block>& blocks, Collisions& collisions, const Ranks& ranks) {
  return [&](std::vector<Eigen::MatrixXd>& vectors) {
    std::vector<Column> columns;
    int lane = 0;
    for (std::size_t n = 0; n < blocks.size(); ++n)
      for (long index = 0; index < vectors[n].cols(); ++index) {
        const int dimension = blocks[n].representation().dimension();
        if (lane + dimension > Collisions::lanes) {
          multiply_in_one_pass(mesh, collisions, std::exchange(columns, {}));
          lane = 0;
        }
        columns.push_back({blocks[n], vectors[n].col(index), lane});
        lane += dimension;
      }
    multiply_in_one_pass(mesh, collisions, std::move(columns));
    for (Eigen::MatrixXd& products : vectors) ranks.sum(values_of(products));
  };
}

}  // namespace viscoheat
