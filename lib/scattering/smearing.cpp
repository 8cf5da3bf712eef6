#include "scattering/smearing.hpp"

#include "algebra/products.hpp"
#include "core/error.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {

Matrix3 mean_square_velocity(const Phonons& phonons) {
  Matrix3 sum = Matrix3::Zero();
  for (const IrreduciblePoint& point : phonons.points)
    sum += point.weight * outer_product(point.velocity, point.velocity);
  return phonons.symmetrised(sum) / (phonons.total_weight() * phonons.bands());
}

double automatic_smearing(const Matrix3& mean_square_velocity, const Matrix3& steps) {
  const Matrix3 shortest = reduced_basis(steps);
  const double mean_square_change = (shortest.transpose() * mean_square_velocity * shortest).trace() / 3;
  return std::sqrt(mean_square_change / 12);  // the variance of a uniform distribution
}

void check_smearing(const Smearing& smearing, double automatic, double lowest_temperature, Reporter& reporter) {
  constexpr double doubtful = 0.5, hopeless = 0.2;  // of the automatic width
  const double width = smearing.width / inverse_centimetre;
  const std::string remedy =
      fmt::format("use --smearing auto ({:.3g} cm-1 on this mesh), or a denser mesh", automatic / inverse_centimetre);
  if (smearing.width < hopeless * automatic)
    fail("a smearing of {:.3g} cm-1 is too narrow for the mesh: {}", width, remedy);
  if (smearing.width < doubtful * automatic)
    reporter.warn(
        fmt::format("a smearing of {:.3g} cm-1 is narrow for the mesh, and the result noisy: {}", width, remedy));
  if (const double thermal = boltzmann * lowest_temperature / hbar; smearing.width > thermal)
    reporter.warn(fmt::format(
        "a smearing of {:.3g} cm-1 is wider than kT = {:.3g} cm-1 at {:g} K, so energy is poorly conserved there: "
        "use a denser mesh and a narrower smearing",
        width, thermal / inverse_centimetre, lowest_temperature));
}

}  // namespace viscoheat
