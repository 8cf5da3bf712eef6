// Matrices and error indicators for systems of fields with constant coefficients.
//
// Field f at node n is the unknown n · fields + f.
#pragma once

#include <functional>

#include "fem/integration.hpp"

namespace viscoheat::fem {

/// A field's value or one of its derivatives.
struct Term {
  int field;
  int derivative;  // 0 for the value, 1 + the axis for a derivative
};
inline Term value_of(int field) { return {field, 0}; }
inline Term derivative_of(int field, int axis) { return {field, 1 + axis}; }

/// The integral of Σ coefficient × (term of the test function) × (term of the solution).
class Form {
 public:
  explicit Form(int fields)
      : fields_(fields), coefficients_(Eigen::MatrixXd::Zero(16, static_cast<long>(fields) * fields)) {}

  int fields() const { return fields_; }
  void add(Term test, Term solution, double coefficient) {
    coefficients_(test.derivative + 4 * solution.derivative, test.field + fields_ * solution.field) += coefficient;
  }
  /// A row for each pair of derivatives, a column for each pair of fields.
  const Eigen::MatrixXd& coefficients() const { return coefficients_; }

 private:
  int fields_;
  Eigen::MatrixXd coefficients_;
};

Sparse assemble(const Space& space, const Form& form);

/// The product of that matrix with `unknowns`, without assembling it.
Eigen::VectorXd apply(const Space& space, const Form& form, const Eigen::VectorXd& unknowns);

/// The integral of each node's shape function.
Eigen::VectorXd node_volumes(const Space& space);

/// The field that has these integrals against the shape functions.
Eigen::VectorXd field_with_moments(const Space& space, const Eigen::VectorXd& moments);

/// The sum over quadrature points of test · coefficient(point) · solution, with a square matrix over the fields.
Sparse assemble_at(const Space& space, const std::vector<WeightedPoint>& points, int fields,
                   const std::function<Eigen::MatrixXd(const WeightedPoint&)>& coefficient);

/// Takes a function's values at quadrature points to its integrals against the shape functions.
Sparse load_matrix(const Space& space, const std::vector<WeightedPoint>& points);

/// The mass matrix of one field over the part of the mesh where `inside` holds.
Sparse region_mass(const Space& space, const std::function<bool(const Vector3&)>& inside);

/// For each cell, the energy of the solutions' error as a share of their whole energy. It is estimated from the
/// energy in their highest order, and from how fast that has fallen since the order before.
/// `energy` must be positive, and `solutions` has them as columns. Each `group` of them in turn is judged against its
/// own energy, and the worst one counts.
Eigen::VectorXd error_shares(const Space& space, const Form& energy, const Eigen::MatrixXd& solutions, long group);

/// One field of a vector of unknowns.
template <typename Vector>
auto field_of(Vector&& unknowns, int field, int fields) {
  return unknowns(Eigen::seqN(field, unknowns.size() / fields, fields));
}

}  // namespace viscoheat::fem
