// A rough solution of the SlowEquations, at a cost that grows about as the cells do.
//
// Their exact factors do not fit in memory for a solid: a tetrahedron has 28 unknowns, and a vertex about five cells.
// So each cell takes what enters it from one continuous field, and not from its neighbours. The cells can then be
// eliminated, which leaves a system on the vertices. This is the embedded discontinuous Galerkin method. It has the
// limit of diffusion, and keeps the energy of the whole device. What it lacks are the jumps from cell to cell, so
// passes of Gauss and Seidel over the cells come first.
#pragma once

#include "boltzmann/device/slow_equations.hpp"

namespace viscoheat {

/// For a flow that varies as exp(st). It is linear. The equations must outlive it.
sparse::ShiftedSolver vertex_solver(const SlowEquations& equations, std::complex<double> s);

}  // namespace viscoheat
