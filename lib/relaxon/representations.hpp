// The real irreducible representations of a Laue group, derived from its multiplication table.
#pragma once

#include <string>
#include <vector>

#include "phonon/laue_group.hpp"

namespace viscoheat {

struct Representation {
  std::string name;                       // Mulliken's symbol, such as T1u
  std::vector<Eigen::MatrixXd> matrices;  // orthogonal; one for each operation
  int parity = 1;                         // under q → −q
  /// The relaxons that one eigenvector of the block stands for. That is the dimension, but for a pair of complex
  /// conjugate representations: their block has each eigenvalue twice already.
  int partners = 1;

  int dimension() const { return static_cast<int>(matrices.front().rows()); }
};

/// Even ones first, then by name; so the identity representation is the first.
std::vector<Representation> representations_of(const std::vector<LaueOperation>& group);

}  // namespace viscoheat
