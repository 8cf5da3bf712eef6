#include "fem/assembly.hpp"

#include <algorithm>

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "core/error.hpp"
#include "core/memory.hpp"
#include "fem/cell_matrices.hpp"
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

/// A matrix with an entry for each pair of unknowns that share a cell, filled cell by cell.
class BlockMatrix {
 public:
  BlockMatrix(const Space& space, const Forms& forms) : space_(space), forms_(forms), neighbours_(space.size()) {
    for (int cell = 0; cell < space.cell_count(); ++cell)
      for (const int node : space.nodes(cell))
        neighbours_[node].insert(neighbours_[node].end(), space.nodes(cell).begin(), space.nodes(cell).end());
    long entries = 0;
    for (int node = 0; node < space.size(); ++node) {
      std::vector<int>& list = neighbours_[node];
      std::sort(list.begin(), list.end());
      list.erase(std::unique(list.begin(), list.end()), list.end());
      entries += static_cast<long>(list.size()) * fields_at(node) * fields_at(node);
    }
    if (entries > std::numeric_limits<int>::max()) fail("the matrix would have over 2³¹ entries: use fewer unknowns");
    const int stride = forms.fields;
    matrix_.resize(space.size() * stride, space.size() * stride);
    matrix_.resizeNonZeros(entries);
    prefer_huge_pages(matrix_.valuePtr(), entries * sizeof(double));
    std::fill_n(matrix_.valuePtr(), entries, 0.0);
    int* row = matrix_.innerIndexPtr();
    for (int column = 0; column < matrix_.cols(); ++column) {
      if (const int fields = fields_at(column / stride); column % stride < fields)
        for (const int node : neighbours_[column / stride])
          for (int field = 0; field < fields; ++field) *row++ = node * stride + field;
      matrix_.outerIndexPtr()[column + 1] = static_cast<int>(row - matrix_.innerIndexPtr());
    }
  }

  void add(int cell, const MatrixXd& blocks) {
    const auto nodes = space_.nodes(cell);
    const int fields = fields_at(nodes[0]);
    for (long j = 0, pair = 0; j < nodes.size(); ++j)
      for (long i = 0; i < nodes.size(); ++i, ++pair) {
        const std::vector<int>& list = neighbours_[nodes[j]];
        const long offset = (std::lower_bound(list.begin(), list.end(), nodes[i]) - list.begin()) * fields;
        for (int b = 0; b < fields; ++b)
          for (int a = 0; a < fields; ++a)
            matrix_.valuePtr()[matrix_.outerIndexPtr()[nodes[j] * forms_.fields + b] + offset + a] +=
                blocks(pair, a + fields * b);
      }
  }

  Sparse take() {
    Sparse taken;
    taken.swap(matrix_);
    return taken;
  }

 private:
  int fields_at(int node) const { return forms_.in(space_.regions()[node]).fields(); }

  const Space& space_;
  Forms forms_;
  std::vector<std::vector<int>> neighbours_;
  Sparse matrix_;
};

}  // namespace

Sparse assemble(const Space& space, const Forms& forms) {
  const CellMatrices matrices(space, forms);
  BlockMatrix matrix(space, forms);
  for (int cell = 0; cell < space.cell_count(); ++cell) matrix.add(cell, matrices(cell));
  return matrix.take();
}

Eigen::VectorXd apply(const Space& space, const Forms& forms, const Eigen::VectorXd& unknowns) {
  const CellMatrices matrices(space, forms);
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(unknowns.size());
  for (int cell = 0; cell < space.cell_count(); ++cell) {
    const std::vector<long> rows = matrices.unknowns_of(cell);
    Eigen::VectorXd own(rows.size());
    for (long n = 0; n < own.size(); ++n) own[n] = unknowns[rows[n]];
    const Eigen::VectorXd forces = product(matrices.whole(cell), own);
    for (long n = 0; n < forces.size(); ++n) sum[rows[n]] += forces[n];
  }
  return sum;
}

Eigen::VectorXd node_volumes(const Space& space) {
  return apply(space, scalar_product(), Eigen::VectorXd::Ones(space.size()));
}

Eigen::VectorXd field_with_moments(const Space& space, const Eigen::VectorXd& moments) {
  return sparse::factorise(Sparse(assemble(space, scalar_product()).triangularView<Eigen::Upper>()))(moments);
}

Sparse assemble_at(const Space& space, const std::vector<WeightedPoint>& points, int fields,
                   const std::function<MatrixXd(std::size_t)>& coefficient) {
  const long size = space.element().size();
  std::map<int, MatrixXd> by_cell;
  for (std::size_t index = 0; const WeightedPoint& point : points) {
    const Eigen::VectorXd values = space.element().at(point.point).col(0);
    const MatrixXd products = outer_product(values, values), factors = point.weight * coefficient(index++);
    by_cell.try_emplace(point.cell, MatrixXd::Zero(size * size, static_cast<long>(fields) * fields)).first->second +=
        outer_product(MatrixXd::Map(products.data(), products.size(), 1),
                      MatrixXd::Map(factors.data(), factors.size(), 1));
  }
  std::vector<Eigen::Triplet<double>> entries;
  for (const auto& [cell, blocks] : by_cell)
    for (long n = 0; n < blocks.size(); ++n)
      if (const long nodes = n % blocks.rows(), pair = n / blocks.rows(); blocks(n) != 0)
        entries.emplace_back(space.nodes(cell)[nodes % size] * fields + pair % fields,
                             space.nodes(cell)[nodes / size] * fields + pair / fields, blocks(n));
  return sparse::from_entries(entries, space.size() * fields, space.size() * fields);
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
  BlockMatrix matrix(space, scalar_product());
  for (int index = 0; index < space.cell_count(); ++index) {
    const Cell& cell = mesh.cells[index];
    const auto holds = [&](const Barycentric& point) { return inside(mesh.position(cell, point)); };
    const auto count = static_cast<std::size_t>(std::count_if(coarse.points.begin(), coarse.points.end(), holds));
    if (count == coarse.points.size()) matrix.add(index, whole(index));
    if (count == 0 || count == coarse.points.size()) continue;
    Eigen::VectorXd weights = Eigen::VectorXd::Zero(values.rows());
    for (long n = 0; n < weights.size(); ++n)
      if (const Vector3 position = mesh.position(cell, fine.points[n]); inside(position))
        weights[n] =
            fine.weights[n] * std::abs(mesh.jacobian(cell, fine.points[n]).determinant()) * mesh.sweep(position);
    MatrixXd products = overlaps(values, weights, values);
    products.resize(products.size(), 1);  // which keeps the entries
    matrix.add(index, products);
  }
  return matrix.take();
}

}  // namespace viscoheat::fem
