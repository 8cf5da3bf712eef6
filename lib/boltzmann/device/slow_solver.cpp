#include "boltzmann/device/slow_solver.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "boltzmann/device/vertex_solver.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using Entries = std::vector<Eigen::Triplet<double>>;

void add_upper(long row, long column, const MatrixXd& block, Entries& entries) {
  for (long j = 0; j < block.cols(); ++j)
    for (long i = 0; i < block.rows() && row + i <= column + j; ++i)
      entries.emplace_back(row + i, column + j, block(i, j));
}

void add_sparse(long row, long column, const Sparse& block, Entries& entries) {
  for (long j = 0; j < block.cols(); ++j)
    for (Sparse::InnerIterator entry(block, j); entry; ++entry)
      entries.emplace_back(row + entry.row(), column + j, entry.value());
}

Sparse whole_stiffness(const SlowEquations& equations) {
  const Simplices& simplices = equations.layout.simplices;
  Entries entries;
  for (long index = 0; const Simplices::Cell& cell : simplices.cells) {
    add_upper(index * equations.cell_size(), index * equations.cell_size(), equations.stiffness_of(index), entries);
    for (int k = 0; k < simplices.nodes(); ++k) {
      const MatrixXd coupling = equations.coupling_at(simplices.nodes() * index + k);
      for (int i = 0; i < simplices.dimension && simplices.has_neighbour(cell.facets.at(k)); ++i)
        for (int j = 0; j < simplices.dimension; ++j)
          add_upper(equations.count * (simplices.nodes() * index + simplices.node(k, i)),
                    equations.count * cell.facets.at(k).across.at(j), CellElement::overlap(i, j) * coupling, entries);
    }
    ++index;
  }
  add_sparse(0, equations.crystal_size(), equations.to_conductors, entries);
  add_sparse(equations.crystal_size(), equations.crystal_size(), equations.conductors_stiffness, entries);
  return sparse::from_entries(entries, equations.size(), equations.size());
}

Sparse whole_mass(const SlowEquations& equations) {
  Entries entries;
  for (long cell = 0; cell < std::ssize(equations.layout.simplices.cells); ++cell)
    add_upper(cell * equations.cell_size(), cell * equations.cell_size(), equations.mass_of(cell), entries);
  add_sparse(equations.crystal_size(), equations.crystal_size(), equations.conductors_mass, entries);
  return sparse::from_entries(entries, equations.size(), equations.size());
}

}  // namespace

SlowSolver::SlowSolver(const MomentLayout& layout, const Conductors* conductors, bool floating)
    : layout_(layout), equations_(layout, conductors, floating) {
  if (layout.simplices.dimension == 3) return;
  stiffness_ = whole_stiffness(equations_);
  mass_ = whole_mass(equations_);
}

sparse::ShiftedSolver SlowSolver::factorised(std::complex<double> s) const {
  return stiffness_.size() > 0 ? sparse::shifted_solver(stiffness_, mass_, s) : vertex_solver(equations_, s);
}

MatrixXd SlowSolver::load_from(const MatrixRef& scattered, const Emission& emission, long part) const {
  const Simplices& simplices = layout_.simplices;
  const VectorXd& parities = layout_.gas.slow_parities;
  const long unknowns = simplices.unknowns();
  const int nodes = simplices.nodes(), dimension = simplices.dimension;
  MatrixXd load = MatrixXd::Zero(equations_.count, unknowns);
  for (int n = 0; n < unknowns; ++n)
    for (int k = n - n % nodes, last = k + dimension; k <= last; ++k)
      load.col(n) +=
          CellElement::overlap(n, k) * simplices.weight(simplices.cells[n / nodes].volume) * scattered.col(k);
  for (int index = 0; index < simplices.wall_corners(); ++index) {
    const int wall = index / dimension, corner = index % dimension;
    const VectorXd emitted = parities.cwiseProduct(emission.alike(index, part) * equations_.arrivals[wall] +
                                                   emission.chosen(index, part) * equations_.crossing[wall]);
    for (int test = 0; test < dimension; ++test)
      load.col(simplices.unknown_at(wall, test)) += CellElement::overlap(test, corner) * emitted;
  }
  return scaled_rows(parities / simplices.scale(), load);
}

void SlowSolver::complete(const sparse::ShiftedSolver& solve, std::complex<double> s, const Emission& emission,
                          MatrixXd& change) const {
  const Simplices& simplices = layout_.simplices;
  const long unknowns = simplices.unknowns();
  MatrixXd loads = MatrixXd::Zero(equations_.size(), change.cols()),
           scattered = MatrixXd::Zero(equations_.count, change.cols() * unknowns);
  for (int parity = 0; parity < 2; ++parity)
    scattered += InScatterer{equations_.kernels.at(parity), equations_.inertias.at(parity)}(
        layout_.moments_in_parts(change, parity), s);
  for (long part = 0; part < change.cols(); ++part)
    MatrixXd::Map(&loads(0, part), equations_.count, unknowns) =
        load_from(scattered.middleCols(part * unknowns, unknowns), emission, part);
  const MatrixXd values = solve(loads);
  for (long part = 0; part < change.cols(); ++part) {
    const MatrixXd slow = MatrixXd::Map(&values(0, part), equations_.count, unknowns);
    for (int parity = 0; parity < 2; ++parity)
      layout_.moments(change, parity, part) += product(equations_.moments.at(parity), slow);
    for (int index = 0; index < simplices.wall_corners(); ++index) {
      const int wall = index / simplices.dimension, corner = index % simplices.dimension;
      const VectorXd there = slow.col(simplices.unknown_at(wall, corner));
      change(layout_.arriving(wall, corner), part) += equations_.arrivals[wall].dot(there) / layout_.emittance[wall];
      if (const Crossing& crossing = layout_.crossings[wall]; crossing.chances)
        change(layout_.crossing(wall, corner), part) +=
            equations_.crossing[wall].dot(there) / (layout_.emittance[wall] * crossing.share);
    }
  }
}

}  // namespace viscoheat
