// What a flat layer does to heat that varies as exp(st + ik·x), as its neighbours and a probe see it.
//
// z runs down from the top face. Heat enters there, or is absorbed below it as exp(−z/depth), and the temperature is
// read in the same way. Three impedances, in m² K/W, then tell all that the layer does above any other. A layer
// that absorbs light under a cover loses heat through both faces, and needs seven.
//
// They do not depend on the other layers, so a fit reuses them.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cmath>
#include <complex>
#include <optional>
#include <vector>

#include "algebra/tensor.hpp"

namespace viscoheat {

using Complex = std::complex<double>;

/// a/b, without the library's slow care for numbers near the ends of their range.
inline Complex over(Complex a, Complex b) { return a * std::conj(b) / (b.real() * b.real() + b.imag() * b.imag()); }

/// How a layer is heated to find one of its impedances.
enum Load {
  insulated_below,  // from above, while no heat leaves the bottom
  cooled_below,     // from above, while the bottom keeps its temperature
  heated_below,     // and read at the bottom, while no heat leaves the top
  // Only a covered layer has the rest.
  heated_above,              // and read at the top face, while no heat leaves the bottom
  cooled_above,              // by the light, while the top keeps its temperature
  cooled_both,               // by the light, while both faces do
  heated_below_cooled_above  // and read at the bottom
};

/// The impedance under each load of a layer, however many it has. A few take no memory from the heap.
using Ports = boost::container::small_vector<Complex, 4>;

/// The impedance from above, on something that takes this heat flux for each kelvin.
inline Complex impedance_on(const Ports& ports, Complex admittance) {
  const Complex share = ports[heated_below] * admittance;
  return over(ports[insulated_below] + ports[cooled_below] * share, 1.0 + share);
}

/// What the light sees of a covered layer, between two such admittances.
Complex impedance_between(const Ports& ports, Complex above, Complex below);

struct LayerShape {
  double thickness = INFINITY;                  // m
  std::optional<double> absorption_depth = {};  // m; none if heat enters through the face. Infinite for even heating
  bool supported = false;                       // another layer lies below it
  double specularity = 0;                       // of both faces of a free layer that absorbs the light
  bool covered = false;                         // it has an absorption depth, and another layer lies above it

  /// Those that have a meaning.
  std::vector<Load> loads() const;
  /// ∫ exp(−z/depth) dz over the layer
  double heated_depth() const;
  bool operator==(const LayerShape&) const = default;
};

/// A material that obeys Fourier's law, in the axes of the stack.
struct Conductor {
  Matrix3 conductivity = Matrix3::Zero();  // W/(m K)
  double specific_heat = 0;                // J/(m³ K)

  /// The conductivity in the plane where no heat flows across it.
  Eigen::Matrix2d along_plane() const;
};

/// Under the first three loads, or all of them if the layer is covered.
Ports fourier_ports(const Conductor& conductor, const LayerShape& shape, double kx, double ky, Complex s);

/// ∫ exp(−xt) dt from 0 to 1
Complex mean_exponential(Complex x);
/// ∫ exp(−x(1 − t) − yt) dt from 0 to 1
Complex mean_exponential(Complex x, Complex y);

}  // namespace viscoheat
