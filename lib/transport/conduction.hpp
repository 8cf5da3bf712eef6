// Which conductivity stands beside the drift in the equation for energy, and what a job should say about its input.
#pragma once

#include <string_view>

#include "core/reporter.hpp"
#include "transport/medium.hpp"

namespace viscoheat {

enum class Conduction {
  unstated,   // as `total`, but with a warning where that matters
  total,      // κ, as published, although κ holds the drift's part already
  diffusive,  // κ less the drift's part, so that a large sample obeys Fourier's law with κ
};

/// Reads `total` or `diffusive`, in any case.
Conduction parse_conduction(std::string_view text);
std::string name_of(Conduction conduction);

/// The medium, restricted to `dimension` axes, with the chosen conductivity. Fails if that is not positive.
Medium with_conduction(Medium medium, int dimension, Conduction conduction);

/// Kinetic walls keep the drift from crossing a contact, so heat must enter by conduction. That fails where nearly all
/// of it drifts. This tensor is positive along the normals for which the drift may cross instead. The medium has κ
/// itself.
Matrix3 open_directions(const Medium& medium, int dimension);

/// The size rule for the heat that does not drift: 1/κ gains 1/(L_S K_S).
/// `ballistic` is K_S in the medium's axes, and `size` is L_S in m, which may be infinite.
Medium between_walls(Medium medium, int dimension, const Matrix3& ballistic, double size);

/// Follows the largest share of κ that `total` counts twice, over all the media of a job.
class DoubleCount {
 public:
  /// For a medium that is restricted to `dimension` axes: along `direction`, or along each axis.
  void add(const Medium& medium, int dimension, const std::optional<Vector3>& direction = {});
  /// Warns if that is over 10% and the user has not chosen. `choose` is how to, with WORD for the choice.
  void report(Conduction conduction, std::string_view choose, Reporter& reporter) const;

 private:
  double share_ = 0, temperature_ = 0;
};

/// For a job that uses the crystal's z axis: warns if a table gave no values for it, and was taken as cubic.
void warn_if_taken_as_cubic(const Material& material, Reporter& reporter);

}  // namespace viscoheat
