// What the Boltzmann equation would ask for a given flow of heat through a crystal, without solving it.
//
// The measure is the power P = ∮ Q·n T + ∫ source T, which is the current times the difference in temperature.
// Along a flight, a mode's departure g from equilibrium obeys  dg/ds + g = F,  with s in lifetimes. It is driven by
// F = −dT/ds + δ·φ, where the field φ says how strongly the other modes scatter into it; in the bulk φ = −∇T. Summed
// over all flights, ∫ F g is a quadratic form that the true T makes least, and the true φ greatest. So fields that are
// only roughly right give P to second order.
//
// The fields tried are mixtures of what the viscous equations and Fourier's law have found, and of a jump of T at the
// walls that pass heat. The form is summed over some hundred chords.
#pragma once

#include "transport/path_groups.hpp"
#include "vhe/checks/chords.hpp"
#include "vhe/checks/flows.hpp"

namespace viscoheat {

/// One region's phonons, in the axes of the mesh.
struct FlightGas {
  int region;
  std::vector<PathGroup> groups;
  double grain_size;    // m; infinite for none
  Matrix3 resistivity;  // the inverse of Fourier's κ
};

/// The flux into a cell through a facet on a wall, in W/m².
using Inflow = std::function<double(const SmallCell&, int facet)>;

/// The P that drives `flow.flux` through the gas's region, with `rate` added to that of every mode, from about this
/// many chords. It has the temperature of the walls, and not that of the gas beside them.
double flight_power(const SmallCells& cells, const Device& device, const FlightGas& gas, const Flow& flow,
                    const Inflow& inflow, double rate, int chords);

/// −∫ flux · ∇temperature over a region.
double power_along(const SmallCells& cells, int region, const Eigen::Matrix3Xd& flux,
                   const Eigen::VectorXd& temperature);

/// The mean of a field over a cell, or over one of its facets.
Vector3 mean_over(const SmallCells& cells, const SmallCell& cell, const Eigen::Matrix3Xd& field, int facet = -1);

}  // namespace viscoheat
