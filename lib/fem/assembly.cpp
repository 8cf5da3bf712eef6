#include "fem/assembly.hpp"

#include <algorithm>

#include "core/memory.hpp"
#include "sparse/sparse_solver.hpp"

namespace viscoheat::fem {
namespace {

using Eigen::MatrixXd;

/// ∫ test · solution, for one field.
Form scalar_product() {
  Form product(1);
  product.add(value_of(0), value_of(0), 1);
  return product;
}

/// The unknowns of a cell, field by field.
std::vector<long> unknowns_of(const Space& space, int cell, long fields) {
  std::vector<long> unknowns;
  for (long field = 0; field < fields; ++field)
    for (const int node : space.nodes(cell)) unknowns.push_back(node * fields + field);
  return unknowns;
}

/// The matrices of one cell after another.
class CellMatrices {
 public:
  CellMatrices(const Space& space, const Form& form)
      : space_(space),
        form_(form),
        kinds_(space.dimension() + 1),
        rule_(gauss_rule(space.dimension(), space.element().order() + 2)) {
    reference_ = products([&](const Barycentric& point) { return std::pair(space.element().at(point), 1.0); });
  }

  /// A column for each pair of fields, holding the matrix over the cell's nodes.
  MatrixXd operator()(int index) const {
    const SimplexMesh& mesh = space_.mesh();
    const Cell& cell = mesh.cells[index];
    if (cell.curve.size() > 0)
      return products([&](const Barycentric& point) {
               return std::pair(space_.shapes({index, point}), std::abs(mesh.jacobian(cell, point).determinant()));
             }) *
             coefficients(Matrix3::Identity());
    return reference_ * coefficients(mesh.jacobian(cell, Barycentric::Unit(0)));
  }

  /// One matrix, in the order of `unknowns_of`.
  MatrixXd whole(int index) const {
    const MatrixXd blocks = (*this)(index);
    const long size = space_.element().size(), fields = form_.fields();
    MatrixXd matrix(size * fields, size * fields);
    for (long pair = 0; pair < blocks.cols(); ++pair)
      matrix.block(pair % fields * size, pair / fields * size, size, size) =
          MatrixXd::Map(blocks.col(pair).data(), size, size);
    return matrix;
  }

 private:
  /// The integrals of the products of shape functions, with a column for each pair of derivatives.
  template <typename At>
  MatrixXd products(const At& at) const {
    const long nodes = space_.element().size();
    MatrixXd rows(nodes * kinds_, rule_.points.size());
    for (long n = 0; n < rows.cols(); ++n) {
      const auto [shapes, volume] = at(rule_.points[n]);
      rows.col(n) = std::sqrt(rule_.weights[n] * volume) * shapes.leftCols(kinds_).reshaped();
    }
    const MatrixXd all = rows * rows.transpose();
    MatrixXd columns(nodes * nodes, kinds_ * kinds_);
    for (long pair = 0; pair < columns.cols(); ++pair)
      columns.col(pair) = all.block(pair % kinds_ * nodes, pair / kinds_ * nodes, nodes, nodes).reshaped();
    return columns;
  }

  /// The form's coefficients for derivatives by the reference coordinates.
  MatrixXd coefficients(const Matrix3& jacobian) const {
    Eigen::Matrix4d chain = Eigen::Matrix4d::Identity();
    chain.bottomRightCorner<3, 3>() = jacobian.inverse();
    MatrixXd result(kinds_ * kinds_, form_.coefficients().cols());
    for (long pair = 0; pair < result.cols(); ++pair) {
      const Eigen::Matrix4d turned =
          chain * Eigen::Matrix4d::Map(form_.coefficients().col(pair).data()) * chain.transpose();
      result.col(pair) = std::abs(jacobian.determinant()) * turned.topLeftCorner(kinds_, kinds_).reshaped();
    }
    return result;
  }

  const Space& space_;
  Form form_;
  long kinds_;
  Quadrature rule_;
  MatrixXd reference_;
};

/// A matrix with an entry for each pair of unknowns that share a cell, filled cell by cell.
class BlockMatrix {
 public:
  BlockMatrix(const Space& space, int fields) : space_(space), fields_(fields), neighbours_(space.size()) {
    for (int cell = 0; cell < space.cell_count(); ++cell)
      for (const int node : space.nodes(cell))
        neighbours_[node].insert(neighbours_[node].end(), space.nodes(cell).begin(), space.nodes(cell).end());
    long entries = 0;
    for (std::vector<int>& list : neighbours_) {
      std::sort(list.begin(), list.end());
      list.erase(std::unique(list.begin(), list.end()), list.end());
      entries += static_cast<long>(list.size()) * fields * fields;
    }
    matrix_.resize(space.size() * fields, space.size() * fields);
    matrix_.resizeNonZeros(entries);
    prefer_huge_pages(matrix_.valuePtr(), entries * sizeof(double));
    std::fill_n(matrix_.valuePtr(), entries, 0.0);
    int* row = matrix_.innerIndexPtr();
    for (long column = 0; column < matrix_.cols(); ++column) {
      for (const int node : neighbours_[column / fields])
        for (int field = 0; field < fields; ++field) *row++ = node * fields + field;
      matrix_.outerIndexPtr()[column + 1] = static_cast<int>(row - matrix_.innerIndexPtr());
    }
  }

  void add(int cell, const MatrixXd& blocks) {
    const auto nodes = space_.nodes(cell);
    for (long j = 0, pair = 0; j < nodes.size(); ++j)
      for (long i = 0; i < nodes.size(); ++i, ++pair) {
        const std::vector<int>& list = neighbours_[nodes[j]];
        const long offset = (std::lower_bound(list.begin(), list.end(), nodes[i]) - list.begin()) * fields_;
        for (int b = 0; b < fields_; ++b)
          for (int a = 0; a < fields_; ++a)
            matrix_.valuePtr()[matrix_.outerIndexPtr()[nodes[j] * fields_ + b] + offset + a] +=
                blocks(pair, a + fields_ * b);
      }
  }

  Sparse take() {
    Sparse taken;
    taken.swap(matrix_);
    return taken;
  }

 private:
  const Space& space_;
  int fields_;
  std::vector<std::vector<int>> neighbours_;
  Sparse matrix_;
};

}  // namespace

Sparse assemble(const Space& space, const Form& form) {
  const CellMatrices matrices(space, form);
  BlockMatrix matrix(space, form.fields());
  for (int cell = 0; cell < space.cell_count(); ++cell) matrix.add(cell, matrices(cell));
  return matrix.take();
}

Eigen::VectorXd apply(const Space& space, const Form& form, const Eigen::VectorXd& unknowns) {
  const CellMatrices matrices(space, form);
  Eigen::VectorXd product = Eigen::VectorXd::Zero(unknowns.size());
  for (int cell = 0; cell < space.cell_count(); ++cell) {
    const std::vector<long> rows = unknowns_of(space, cell, form.fields());
    product(rows) += matrices.whole(cell) * Eigen::VectorXd(unknowns(rows));
  }
  return product;
}

Eigen::VectorXd node_volumes(const Space& space) {
  return apply(space, scalar_product(), Eigen::VectorXd::Ones(space.size()));
}

Eigen::VectorXd field_with_moments(const Space& space, const Eigen::VectorXd& moments) {
  return factorise(Sparse(assemble(space, scalar_product()).triangularView<Eigen::Upper>()))(moments);
}

Sparse assemble_at(const Space& space, const std::vector<WeightedPoint>& points, int fields,
                   const std::function<MatrixXd(const WeightedPoint&)>& coefficient) {
  const long size = space.element().size();
  std::map<int, MatrixXd> by_cell;
  for (const WeightedPoint& point : points) {
    const Eigen::VectorXd values = space.element().at(point.point).col(0);
    const MatrixXd products = point.weight * values * values.transpose();
    by_cell.try_emplace(point.cell, MatrixXd::Zero(size * size, static_cast<long>(fields) * fields)).first->second +=
        products.reshaped() * coefficient(point).reshaped().transpose();
  }
  std::vector<Eigen::Triplet<double>> entries;
  for (const auto& [cell, blocks] : by_cell)
    for (long n = 0; n < blocks.size(); ++n)
      if (const long nodes = n % blocks.rows(), pair = n / blocks.rows(); blocks(n) != 0)
        entries.emplace_back(space.nodes(cell)[nodes % size] * fields + pair % fields,
                             space.nodes(cell)[nodes / size] * fields + pair / fields, blocks(n));
  Sparse matrix(space.size() * fields, space.size() * fields);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Sparse load_matrix(const Space& space, const std::vector<WeightedPoint>& points) {
  Sparse matrix(space.size(), static_cast<long>(points.size()));
  matrix.reserve(Eigen::VectorXi::Constant(matrix.cols(), space.element().size()));
  for (long column = 0; column < matrix.cols(); ++column) {
    const WeightedPoint& point = points[column];
    const Shapes shapes = space.element().at(point.point);
    for (int local = 0; local < shapes.rows(); ++local)
      if (shapes(local, 0) != 0)
        matrix.insert(space.nodes(point.cell)[local], column) = point.weight * shapes(local, 0);
  }
  matrix.makeCompressed();
  return matrix;
}

// A cell that the region's edge cuts is sampled finely.
Sparse region_mass(const Space& space, const std::function<bool(const Vector3&)>& inside) {
  constexpr std::array fine_counts = {0, 200, 32, 10};
  const SimplexMesh& mesh = space.mesh();
  const Quadrature coarse = gauss_rule(space.dimension(), 4),
                   fine = gauss_rule(space.dimension(), fine_counts.at(space.dimension()));
  const MatrixXd values = space.element().values_at(fine.points);
  const CellMatrices whole(space, scalar_product());
  BlockMatrix matrix(space, 1);
  for (int index = 0; index < space.cell_count(); ++index) {
    const Cell& cell = mesh.cells[index];
    const auto holds = [&](const Barycentric& point) { return inside(mesh.position(cell, point)); };
    const auto count = static_cast<std::size_t>(std::count_if(coarse.points.begin(), coarse.points.end(), holds));
    if (count == coarse.points.size()) matrix.add(index, whole(index));
    if (count == 0 || count == coarse.points.size()) continue;
    const Eigen::VectorXd weights = Eigen::VectorXd::NullaryExpr(values.rows(), [&](long n) {
      return holds(fine.points[n]) ? fine.weights[n] * std::abs(mesh.jacobian(cell, fine.points[n]).determinant()) : 0;
    });
    matrix.add(index, MatrixXd(values.transpose() * weights.asDiagonal() * values).reshaped());
  }
  return matrix.take();
}

Eigen::VectorXd error_shares(const Space& space, const Form& energy, const MatrixXd& solutions, long group) {
  constexpr double decay_margin = 3, least_decay = 0.02;
  const Lagrange& element = space.element();
  const long size = element.size(), fields = energy.fields();
  const auto excess_over = [&](int order) -> MatrixXd {
    const Lagrange lower(space.dimension(), std::max(order, 1));
    return MatrixXd::Identity(size, size) - lower.values_at(element.points()) * element.values_at(lower.points());
  };
  const MatrixXd last_order = excess_over(element.order() - 1), last_two_orders = excess_over(element.order() - 2);
  const CellMatrices matrices(space, energy);
  MatrixXd errors(space.cell_count(), solutions.cols() / group);
  Eigen::RowVectorXd whole = Eigen::RowVectorXd::Zero(errors.cols());
  for (int cell = 0; cell < space.cell_count(); ++cell) {
    const MatrixXd matrix = matrices.whole(cell), values = solutions(unknowns_of(space, cell, fields), Eigen::all);
    const auto energies = [&](const MatrixXd& columns) -> Eigen::RowVectorXd {
      const MatrixXd terms = columns.cwiseProduct(matrix * columns);
      return MatrixXd::Map(terms.data(), terms.rows() * group, errors.cols()).colwise().sum();
    };
    const auto energy_in = [&](const MatrixXd& part) -> Eigen::ArrayXd {
      const MatrixXd projected = part * MatrixXd::Map(values.data(), size, values.size() / size);
      return energies(MatrixXd::Map(projected.data(), values.rows(), values.cols())).cwiseAbs();
    };
    const Eigen::ArrayXd last = energy_in(last_order), decay = last / energy_in(last_two_orders).max(1e-300);
    whole += energies(values);
    errors.row(cell) = last * (decay_margin * decay).min(1).max(least_decay);
  }
  for (long column = 0; column < errors.cols(); ++column)
    errors.col(column) *= whole[column] > 0 ? 1 / whole[column] : 0;
  const Eigen::VectorXd worst = errors.rowwise().maxCoeff();
  return worst.sum() > 0 ? Eigen::VectorXd(worst * errors.colwise().sum().maxCoeff() / worst.sum()) : worst;
}

}  // namespace viscoheat::fem
