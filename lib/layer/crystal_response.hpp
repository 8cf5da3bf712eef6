// The impedances of a layer of crystal by the Boltzmann equation, at every k and s that an experiment needs.
//
// They do not depend on the other layers, but only on which modes cross into them. Beside the best answer it gives
// cruder ones, from which the error of any signal can be judged.
#pragma once

#include <map>
#include <memory>

#include "layer/crystal_layer.hpp"
#include "layer/directions.hpp"
#include "layer/layer_basis.hpp"
#include "layer/response_table.hpp"

namespace viscoheat {

enum class Variant {
  best,
  refitted,          // other fractions in s
  rough_in_k,        // polynomials of a lower degree
  smaller_basis,     // of distributions
  fewer_directions,  // every second one
  fewer_contacts,    // between which a low pass is interpolated
  half_rank,         // of the collision matrix
  quarter_rank,
  tilted,     // the modes of a mesh that fly along the faces
  faster,     // all speeds and rates, by what a sample of modes leaves open
  more_heat,  // in every mode, likewise
};

class CrystalResponse {
 public:
  /// Gives the ports at each wavenumber and angle, the angles fastest. It refers to the response.
  using Grid = std::function<std::vector<Ports>(Complex s)>;

  /// Solves along one direction. The goals are relative errors of the impedances, and that of the basis is pessimistic.
  CrystalResponse(CrystalLayer layer, Coverage coverage, double basis_goal, double table_goal);
  CrystalResponse(const CrystalResponse&) = delete;
  CrystalResponse& operator=(const CrystalResponse&) = delete;

  /// Each divides a goal by `factor`. The basis can be refined only while there is one direction.
  void refine_tables(double factor);
  void refine_basis(double factor);
  /// Doubles the directions. False if there can be no more.
  bool add_directions();
  /// Solves for the variants of the rank and of the tilt, which are the best answer until then.
  void add_other_gases();

  const CrystalLayer& layer() const { return layer_; }
  long basis_size() const { return first_size_; }
  double table_goal() const { return table_goal_; }
  const PlaneDirections& directions() const { return directions_; }
  /// The response is smooth between these.
  std::vector<double> wavenumbers() const { return tables_.front().wavenumbers(); }
  /// False if that variant is the best answer itself.
  bool has(Variant variant) const;
  /// The `conductances` are those of the two faces.
  Grid on_grid(const std::vector<double>& wavenumbers, const std::vector<double>& angles,
               const std::array<double, 2>& conductances, Variant variant) const;

 private:
  PhononGas gas_along(double angle) const;
  std::unique_ptr<LayerBasis> basis_of(PhononGas gas) const;
  ResponseTable table_of(LayerEquations equations, double angle, double goal) const;
  void solve_first_direction();

  CrystalLayer layer_;
  Coverage coverage_;
  double basis_goal_, table_goal_, pace_uncertainty_, heat_uncertainty_;
  PlaneDirections directions_;
  std::unique_ptr<LayerBasis> first_basis_;
  long first_size_ = 0;
  std::array<LayerEquations, 2> of_coarser_ranks_ = {};
  std::vector<ResponseTable> tables_;        // for each distinct direction
  std::map<Variant, ResponseTable> others_;  // for the first direction
};

}  // namespace viscoheat
