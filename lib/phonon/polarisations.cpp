#include "phonon/polarisations.hpp"

#include <complex>

#include "core/parallel.hpp"

namespace viscoheat {

// An operation takes the wave ε_b exp(iq·R) to one at q′ with ε′_b′ = (rotation · ε_b) exp(−iq′·shift_b).
// Time reversal conjugates it.
Polarisations::Polarisations(const Mesh& mesh, const Phonons& phonons, const Structure& structure)
    : bands_(phonons.bands()), padded_(simd_padded(bands_)), values_(offset(mesh.size(), 0)) {
  parallel_for(mesh.size(), [&](long index) {
    const int point = static_cast<int>(index), star = mesh.star_of(point);
    const LaueOperation& operation = mesh.group()[mesh.operation_to(point)];
    const Vector3 source = mesh.steps() * mesh.shortest_images(mesh.stars()[star].point).front().cast<double>();
    const double sign = operation.time_reversed ? -1 : 1;
    for (int atom = 0; atom < bands_ / 3; ++atom) {
      const double shift = 2 * pi * mesh.fractional(point).dot(operation.spatial.cell_shift[atom].cast<double>());
      const auto phase = std::polar(1.0, source.dot(structure.atoms[atom].position) - sign * shift);
      for (int band = 0; band < bands_; ++band) {
        Vector3 real, imaginary;
        for (int axis = 0; axis < 3; ++axis) {
          const auto component = phase * phonons.points[star].polarisation(3 * atom + axis, band);
          real[axis] = component.real();
          imaginary[axis] = sign * component.imag();
        }
        double* target = &values_[offset(point, band) + 3L * operation.spatial.atom_image[atom]];
        Vector3::Map(target) = operation.spatial.cartesian * real;
        Vector3::Map(target + padded_) = operation.spatial.cartesian * imaginary;
      }
    }
  });
}

}  // namespace viscoheat
