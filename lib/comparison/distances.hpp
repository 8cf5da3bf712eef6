// How far computed conductivities are from measured ones.
#pragma once

#include "comparison/measurements.hpp"
#include "comparison/results.hpp"
#include "transport/material.hpp"

namespace viscoheat {

/// Conductivities over temperatures and sizes.
struct ConductivityGrid {
  std::vector<double> temperatures, sizes;  // K and m; the bulk has the one size NaN
  Eigen::MatrixXd values;                   // W/(m K), with a row for each temperature
};

/// Those of the Boltzmann equation.
ConductivityGrid conductivities_of(const Comparison& comparison);
/// Along one Cartesian axis.
ConductivityGrid conductivities_of(const std::vector<Material>& materials, int axis);

/// A row for each measurement, with the computed value and its distance in percent. That value is interpolated in the
/// logarithms, and is empty more than 3% outside the grid. Fails if the grid has several values of a variable that the
/// measurements lack.
Table distance_table(const ConductivityGrid& grid, const std::vector<Measurement>& measurements);

}  // namespace viscoheat
