#include "boltzmann/device/vertex_solver.hpp"

#include "algebra/linear_algebra.hpp"
#include "core/parallel.hpp"
#include "meshing/disjoint_sets.hpp"

namespace viscoheat {
namespace {

using Complex = std::complex<double>;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;

/// The cells that one thread takes at a time.
constexpr long cells_at_once = 256;

MatrixXd times(const MatrixXd& left, const MatrixXd& right) { return product(left, right); }
MatrixXcd times(const MatrixXcd& left, const MatrixXcd& right) { return complex_product(left, right); }
MatrixXd inverted(const MatrixXd& matrix) {
  return solve_linear(matrix, MatrixXd::Identity(matrix.rows(), matrix.rows()));
}
MatrixXcd inverted(const MatrixXcd& matrix) {
  return solve_complex(matrix, MatrixXcd::Identity(matrix.rows(), matrix.rows()));
}

/// For each unknown of the mesh, its vertex. Those that no facet joins to another have none, which is −1.
std::vector<int> joined_vertices(const Simplices& simplices) {
  fem::DisjointSets sets(simplices.unknowns());
  std::vector<int> vertices(simplices.unknowns(), -1);
  for (int facet = 0; facet < simplices.unknowns(); ++facet) {
    const int k = facet % simplices.nodes();
    const Simplices::Facet& own = simplices.cells[facet / simplices.nodes()].facets.at(k);
    for (int corner = 0; corner < simplices.dimension && simplices.has_neighbour(own); ++corner) {
      sets.join(facet - k + simplices.node(k, corner), own.across.at(corner));
      vertices[own.across.at(corner)] = 0;
    }
  }
  for (int n = 0, count = 0; n < simplices.unknowns(); ++n)
    if (vertices[n] == 0) vertices[n] = sets.root(n) == n ? count++ : vertices[sets.root(n)];
  return vertices;
}

/// The equations of the cells are  B x + N x + C t = load,  where B is each cell's own block, N couples it to its
/// neighbours, and C to the conductors' temperatures t.
template <typename Scalar>
class VertexSolver {
 public:
  using Matrix = Eigen::MatrixX<Scalar>;
  using Vector = Eigen::VectorX<Scalar>;

  VertexSolver(const SlowEquations& equations, Scalar s)
      : equations_(equations),
        simplices_(equations.layout.simplices),
        count_(equations.count),
        size_(equations.cell_size()),
        vertices_(joined_vertices(simplices_)),
        first_conductor_(count_ * (std::ranges::max(vertices_) + 1)),
        couplings_(count_ * count_, simplices_.unknowns()),
        inverses_(size_ * size_, simplices_.cells.size()) {
    for_each_cell([&](long cell) {
      for (long facet = simplices_.nodes() * cell; facet < simplices_.nodes() * (cell + 1); ++facet)
        MatrixXd::Map(&couplings_(0, facet), count_, count_) = equations.coupling_at(facet);
      Matrix block = equations.stiffness_of(cell).template cast<Scalar>();
      if (s != 0.0) block += s * equations.mass_of(cell);
      Matrix::Map(&inverses_(0, cell), size_, size_) = inverted(block);
    });
    factorise(s);
  }

  Vector operator()(const Vector& load) const {
    const long crystal = equations_.crystal_size(), conductors = load.size() - crystal;
    Vector x = Vector::Zero(crystal), balanced = x;  // B x
    const long cells = std::ssize(simplices_.cells);
    for (const bool forwards : {true, false})
      for (long n = 0; n < cells; ++n) {
        const long cell = forwards ? n : cells - 1 - n;
        balanced.segment(size_ * cell, size_) = load.segment(size_ * cell, size_);
        subtract_inflow(cell, x, balanced);
        solve_cell(cell, balanced, x);
      }
    Vector residual = load.head(crystal) - balanced, step(crystal), inflow = Vector::Zero(crystal);
    for_each_cell([&](long cell) {
      subtract_inflow(cell, x, residual);
      solve_cell(cell, residual, step);
    });
    for_each_cell([&](long cell) { subtract_inflow(cell, step, inflow); });

    Vector shared = Vector::Zero(first_conductor_ + conductors);
    for_each_joined([&](long own, long vertex) { shared.segment(vertex, count_) += inflow.segment(own, count_); });
    shared.tail(conductors) = load.tail(conductors) - equations_.to_conductors.transpose() * Vector(x + step);
    shared = solve_shared_(shared);

    Vector& continuous = inflow.setZero();
    for_each_joined([&](long own, long vertex) { continuous.segment(own, count_) = shared.segment(vertex, count_); });
    residual -= equations_.to_conductors * Vector(shared.tail(conductors));
    for_each_cell([&](long cell) {
      subtract_inflow(cell, continuous, residual);
      solve_cell(cell, residual, step);
    });
    Vector solution(load.size());
    solution << x + step, shared.tail(conductors);
    return solution;
  }

 private:
  void for_each_cell(const auto& visit) const {
    const long cells = std::ssize(simplices_.cells);
    parallel_for((cells + cells_at_once - 1) / cells_at_once, [&](long block) {
      for (long cell = block * cells_at_once; cell < std::min(cells, (block + 1) * cells_at_once); ++cell) visit(cell);
    });
  }
  /// Gives where an unknown of the mesh starts among those of the cells, and among those of the vertices.
  void for_each_joined(const auto& visit) const {
    for (long n = 0; n < simplices_.unknowns(); ++n)
      if (vertices_[n] >= 0) visit(count_ * n, count_ * vertices_[n]);
  }

  /// sums −= N x, in the rows of one cell.
  void subtract_inflow(long cell, const Vector& x, Vector& sums) const {
    const int nodes = simplices_.nodes(), corners = simplices_.dimension;
    for (int k = 0; k < nodes; ++k) {
      const Simplices::Facet& facet = simplices_.cells[cell].facets[k];
      for (long j = 0; j < count_ && simplices_.has_neighbour(facet); ++j) {
        const double* column = &couplings_(count_ * j, nodes * cell + k);
        Scalar all = 0;
        for (int corner = 0; corner < corners; ++corner) all += x[count_ * facet.across[corner] + j];
        for (int corner = 0; corner < corners; ++corner) {
          const Scalar value = all + x[count_ * facet.across[corner] + j];
          Scalar* sum = &sums[size_ * cell + count_ * simplices_.node(k, corner)];
          for (long i = 0; i < count_; ++i) sum[i] -= column[i] * value;
        }
      }
    }
  }
  /// x = B⁻¹ right, likewise.
  void solve_cell(long cell, const Vector& right, Vector& x) const {
    x.segment(size_ * cell, size_).noalias() =
        Matrix::Map(&inverses_(0, cell), size_, size_) * right.segment(size_ * cell, size_);
  }

  /// How the vertices and the conductors act on one cell, with the shared unknown of each column, or −1.
  std::pair<MatrixXd, std::vector<long>> ties_of(long cell, const Sparse& from_conductors) const {
    const int nodes = simplices_.nodes();
    MatrixXd ties = MatrixXd::Zero(size_, size_);
    std::vector<long> columns;
    for (int k = 0; k < nodes; ++k) {
      for (long n = 0; n < count_; ++n)
        columns.push_back(vertices_[nodes * cell + k] < 0 ? -1 : count_ * vertices_[nodes * cell + k] + n);
      for (int i = 0; i < nodes; ++i)
        for (int j = 0; j < nodes && i != k; ++j)
          if (j != k)
            ties.block(count_ * i, count_ * j, count_, count_) +=
                CellElement::overlap(i, j) * MatrixXd::Map(&couplings_(0, nodes * cell + k), count_, count_);
    }
    for (long row = 0; row < size_; ++row)
      for (Sparse::InnerIterator entry(from_conductors, size_ * cell + row); entry; ++entry) {
        const long column = std::ranges::find(columns, first_conductor_ + entry.row()) - columns.begin();
        if (column == ties.cols()) {
          columns.push_back(first_conductor_ + entry.row());
          append_columns(ties, Eigen::VectorXd::Zero(size_));
        }
        ties(row, column) = entry.value();
      }
    return {ties, columns};
  }

  /// The upper triangle of what eliminating these cells leaves.
  Eigen::SparseMatrix<Scalar> left_by(long first, long end, const Sparse& from_conductors) const {
    std::vector<Eigen::Triplet<Scalar>> entries;
    for (long cell = first; cell < end; ++cell) {
      const auto [ties, columns] = ties_of(cell, from_conductors);
      const Matrix own = ties.template cast<Scalar>();
      Matrix left = times(Matrix(own.transpose()), times(Matrix(Matrix::Map(&inverses_(0, cell), size_, size_)), own));
      left.topLeftCorner(size_, size_) += own.leftCols(size_);
      for (long j = 0; j < left.cols(); ++j)
        for (long i = 0; i < left.rows(); ++i)
          if (columns[i] >= 0 && columns[i] <= columns[j]) entries.emplace_back(columns[i], columns[j], -left(i, j));
    }
    Eigen::SparseMatrix<Scalar> upper(first_conductor_ + from_conductors.rows(),
                                      first_conductor_ + from_conductors.rows());
    upper.setFromTriplets(entries.begin(), entries.end());
    return upper;
  }

  void factorise(Scalar s) {
    constexpr long each_part = 16 * cells_at_once;
    const Sparse from_conductors = equations_.to_conductors.transpose();
    const long cells = std::ssize(simplices_.cells);
    std::vector<Eigen::SparseMatrix<Scalar>> parts((cells + each_part - 1) / each_part);
    parallel_for(std::ssize(parts), [&](long n) {
      parts[n] = left_by(n * each_part, std::min(cells, (n + 1) * each_part), from_conductors);
    });
    for (; parts.size() > 1; parts.resize((parts.size() + 1) / 2))
      parallel_for(std::ssize(parts) / 2, [&](long n) { parts[n] += parts[parts.size() - 1 - n]; });

    std::vector<Eigen::Triplet<double>> entries;
    for (long n = 0; n < from_conductors.rows(); ++n) entries.emplace_back(n, first_conductor_ + n, 1);
    const Sparse to_own = sparse::from_entries(entries, from_conductors.rows(), parts[0].rows());
    const Sparse mass = sparse::reduced(equations_.conductors_mass, to_own),
                 real = Sparse(parts[0].real()) + sparse::reduced(equations_.conductors_stiffness, to_own) +
                        std::real(s) * mass;
    if constexpr (std::is_same_v<Scalar, double>)
      solve_shared_ = sparse::factorise(real);
    else
      solve_shared_ = sparse::factorise(real, Sparse(parts[0].imag()) + s.imag() * mass);
  }

  const SlowEquations& equations_;
  const Simplices& simplices_;
  long count_, size_;  // the unknowns at a node, and in a cell
  std::vector<int> vertices_;
  long first_conductor_;  // among the shared unknowns, where those of the vertices come first
  MatrixXd couplings_;    // a column for each facet
  Matrix inverses_;       // of B, a column for each cell
  sparse::Factorised<Scalar> solve_shared_;
};

}  // namespace

sparse::ShiftedSolver vertex_solver(const SlowEquations& equations, Complex s) {
  if (sparse::parts_at(s) == 1)
    return [solver = std::make_shared<VertexSolver<double>>(equations, s.real())](const MatrixXd& load) {
      return (*solver)(load.col(0));
    };
  return [solver = std::make_shared<VertexSolver<Complex>>(equations, s)](const MatrixXd& load) {
    return sparse::in_parts((*solver)(sparse::joined(load.col(0), load.col(1))));
  };
}

}  // namespace viscoheat
