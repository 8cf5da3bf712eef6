#include "relaxon/list_product.hpp"

#include <utility>

#include "core/parallel.hpp"

namespace viscoheat {

void ListProduct::multiply_in_one_pass(const std::vector<Column>& columns,
                                       std::vector<Eigen::MatrixXd>& vectors) const {
  const auto coordinates = [&](const Column& column) { return vectors[column.block].col(column.index); };
  Collisions::Fields fields = collisions_.fields();
  const int bands = static_cast<int>(fields.cols() / mesh_.size());
#pragma omp parallel for
  for (int point = 0; point < mesh_.size(); ++point) {
    fields.middleCols(static_cast<long>(point) * bands, bands).setZero();
    for (const Column& column : columns)
      blocks_[column.block].unfold(coordinates(column).data(), point, column.lane, fields);
  }
  collisions_.apply();
  parallel_for(static_cast<long>(columns.size()), [&](long n) {
    const Column& column = columns[n];
    coordinates(column).setZero();
    for (int point = 0; point < mesh_.size(); ++point)
      blocks_[column.block].fold(fields, point, column.lane, coordinates(column).data());
  });
}

void ListProduct::operator()(std::vector<Eigen::MatrixXd>& vectors) const {
  std::vector<Column> columns;
  int lane = 0;
  for (int block = 0; block < static_cast<int>(blocks_.size()); ++block) {
    const int dimension = blocks_[block].representation().dimension();
    for (int index = 0; index < vectors[block].cols(); ++index) {
      if (lane + dimension > Collisions::lanes) {
        multiply_in_one_pass(std::exchange(columns, {}), vectors);
        lane = 0;
      }
      columns.push_back({block, index, lane});
      lane += dimension;
    }
  }
  multiply_in_one_pass(columns, vectors);
  for (Eigen::MatrixXd& products : vectors) ranks_.sum(values_of(products));
}

}  // namespace viscoheat
