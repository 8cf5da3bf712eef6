// Products with Ω from a mesh's list of processes. One pass over the list serves several blocks.
#pragma once

#include "core/ranks.hpp"
#include "relaxon/block.hpp"

namespace viscoheat {

/// A `Multiply`, at whatever temperature the collisions have.
class ListProduct {
 public:
  ListProduct(const Mesh& mesh, const std::vector<Block>& blocks, Collisions& collisions, const Ranks& ranks)
      : mesh_(mesh), blocks_(blocks), collisions_(collisions), ranks_(ranks) {}

  void operator()(std::vector<Eigen::MatrixXd>& vectors) const;

 private:
  struct Column {
    int block, index, lane;
  };

  void multiply_in_one_pass(const std::vector<Column>& columns, std::vector<Eigen::MatrixXd>& vectors) const;

  const Mesh& mesh_;
  const std::vector<Block>& blocks_;
  Collisions& collisions_;
  const Ranks& ranks_;
};

}  // namespace viscoheat
