// Matrices for systems of fields with constant coefficients in each region, or in each cell.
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
/// On an axisymmetric mesh, which has no third axis: the value over the radius.
inline Term over_radius(int field) { return {field, 3}; }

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

/// A form for each region, or one for all. One with fewer than `fields` fields leaves the last ones out.
struct Forms {
  Forms(const Form& form) : fields(form.fields()), by_region{form} {}
  Forms(int fields, std::vector<Form> by_region) : fields(fields), by_region(std::move(by_region)) {}

  const Form& in(int region) const { return by_region[by_region.size() == 1 ? 0 : region]; }

  int fields;
  std::vector<Form> by_region;
  std::vector<Form> by_cell = {};  // if there are any, they take the place of their regions' coefficients
};

Sparse assemble(const Space& space, const Forms& forms);

/// The product of that matrix with `unknowns`, without assembling it.
Eigen::VectorXd apply(const Space& space, const Forms& forms, const Eigen::VectorXd& unknowns);

/// The integral of each node's shape function.
Eigen::VectorXd node_volumes(const Space& space);

/// The field that has these integrals against the shape functions.
Eigen::VectorXd field_with_moments(const Space& space, const Eigen::VectorXd& moments);

/// The sum over quadrature points of test · coefficient(its index) · solution, with a square matrix over the fields.
Sparse assemble_at(const Space& space, const std::vector<WeightedPoint>& points, int fields,
                   const std::function<Eigen::MatrixXd(std::size_t)>& coefficient);

/// Takes a function's values at quadrature points to its integrals against the shape functions.
Sparse load_matrix(const Space& space, const std::vector<WeightedPoint>& points);

/// The mass matrix of one field over the part of the mesh where `inside` holds.
Sparse region_mass(const Space& space, const std::function<bool(const Vector3&)>& inside);

/// One field of a vector of unknowns.
template <typename Vector>
auto field_of(Vector&& unknowns, int field, int fields) {
  return Eigen::VectorXd::Map(unknowns.data() + field, unknowns.size() / fields, Eigen::InnerStride<>(fields));
}

}  // namespace viscoheat::fem
