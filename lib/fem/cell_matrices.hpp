// The matrices of a form on one cell after another.
#pragma once

#include "fem/assembly.hpp"

namespace viscoheat::fem {

class CellMatrices {
 public:
  CellMatrices(const Space& space, Forms forms);

  /// A column for each pair of fields, holding the matrix over the cell's nodes.
  Eigen::MatrixXd operator()(int cell) const;
  /// One matrix, in the order of `unknowns_of`.
  Eigen::MatrixXd whole(int cell) const;
  /// The unknowns of a cell, field by field.
  std::vector<long> unknowns_of(int cell) const;

 private:
  const Form& form_in(int cell) const {
    return forms_.by_cell.empty() ? forms_.in(space_.mesh().cells[cell].region) : forms_.by_cell[cell];
  }
  Eigen::MatrixXd products(const Cell* cell) const;
  Eigen::MatrixXd coefficients(const Form& form, const Matrix3& jacobian) const;

  const Space& space_;
  Forms forms_;
  long kinds_;  // of term: the value, the derivatives, and about an axis the value over the radius
  Quadrature rule_;
  std::vector<Shapes> shapes_;  // of the reference element, at the rule's points
  Eigen::MatrixXd reference_;
};

}  // namespace viscoheat::fem
