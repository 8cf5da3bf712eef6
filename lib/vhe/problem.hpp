// One set of equations on one mesh of a device: its system of equations, and the heat currents of a solution.
#pragma once

#include "device/heat_load.hpp"
#include "sparse/system.hpp"
#include "vhe/cell_excess.hpp"
#include "vhe/wall_terms.hpp"
#include "vhe/walls.hpp"

namespace viscoheat {

class Problem {
 public:
  /// `tolerance` is that of the currents, which the iteration of a nonlinear law must keep.
  Problem(const fem::Space& space, const Device& device, const Law& law, double tolerance = 1e-6);
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;

  const fem::Space& space() const { return space_; }
  int fields() const { return law_.fields; }
  const sparse::System& system() const { return system_; }
  /// The field that each free unknown mostly belongs to.
  sparse::Fields free_fields() const;
  bool floating() const { return walls_.floating(); }

  /// The power that the fluxes and the sources give each node.
  Eigen::VectorXd heating(double time) const;
  /// The power into the device through each boundary, then that of the volume sources. These add up to the gain in
  /// energy exactly, since they come from the discrete equations. The loads count if `loaded`.
  Eigen::VectorXd inflows(const sparse::State& state, double time, bool loaded = true) const;

 private:
  const Equations& equations_at(const fem::CellPoint& point) const {
    return law_.regions[space_.mesh().cells[point.cell].region];
  }
  sparse::Excess excess(double tolerance) const;
  void choose_solver();
  void find_current_weights();
  void add_direct_flux(int tag, const fem::WeightedPoint& point, std::vector<Eigen::Triplet<double>>& entries) const;

  const fem::Space& space_;
  const Device& device_;
  const Law& law_;
  Walls walls_;
  WallTerms wall_terms_;
  std::optional<CellExcess> cell_excess_;
  std::vector<std::pair<long, HeatLoad>> loads_;  // each with its row of `inflows`
  Sparse from_values_, from_reaction_;            // the rest of `inflows`
  sparse::System system_;
};

}  // namespace viscoheat
