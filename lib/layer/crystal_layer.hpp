// A layer of crystal between contacts or diffuse faces, and what is known of it before it is solved.
#pragma once

#include "boltzmann/contact.hpp"
#include "layer/ports.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

struct CrystalLayer {
  /// The rows of `axes` are x, y and z of the stack, in the crystal's axes. Fails if no heat flows along one of them.
  CrystalLayer(const Relaxons& relaxons, std::size_t row, const Matrix3& axes, std::optional<double> grain_size,
               const LayerShape& shape);

  /// Fourier's law, with the resistance of a black contact at each face that has one.
  Ports simple_ports(double kx, double ky, Complex s) const;
  /// The relative errors that a sample of modes leaves in the pace of a flow over this length, and in the specific
  /// heat.
  double pace_uncertainty(double length) const;
  double heat_uncertainty() const;

  const Relaxons& relaxons;
  std::size_t row;
  Matrix3 axes;
  std::optional<double> grain_size;
  LayerShape shape;
  Conductor conductor;  // with the grains, as the solvers of devices take them
  FaceFlux flux;
  double top_speed = 0;            // m/s
  std::array<Face, 2> faces = {};  // the top and the bottom
};

}  // namespace viscoheat
