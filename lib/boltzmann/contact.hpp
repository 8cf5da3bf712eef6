// Which modes of a crystal cross into the conductor beside it.
//
// A mode crosses with the chance t(ω), and what does not cross goes back in a random direction. With G_b the ballistic
// conductance, and G_t the same sum with each mode times its chance, the contact has 1/G = 1/G_t − 1/(2G_b).
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "phonon/phonons.hpp"

namespace viscoheat {

struct ContactLaw {
  /// One that the file does not name is grey.
  enum class Kind { unnamed, grey, low_pass, formula };

  Kind kind = Kind::unnamed;
  std::string formula = {};  // t, from `omega` in rad/s
};

/// t(ω). It is empty where all modes have the same chance, and belongs to one thread.
using Chance = std::function<double(double omega)>;

/// Fails if the text is no formula. The chance fails where it is not from 0 to 1.
Chance chance_from(const std::string& formula);

/// t = 1/(1 + (ω/ω_c)¹²)
Chance low_pass(double cutoff);

/// What the modes of a crystal bring to one of its faces.
class FaceFlux {
 public:
  FaceFlux(const Phonons& phonons, double temperature, const Vector3& normal);
  /// From each mode's ω, and its part in G_b.
  FaceFlux(const Eigen::VectorXd& frequencies, const Eigen::VectorXd& parts);

  /// G_b and G, in W/(m² K).
  double ballistic() const { return ballistic_; }
  double conductance(const Chance& chance) const;
  /// The ω_c at which the low pass has this conductance, which must be below 2G_b.
  double cutoff(double conductance) const;

 private:
  std::vector<std::pair<double, double>> modes_;  // ω, and the part in G_b
  double ballistic_ = 0;
};

/// The chances for which a face is solved. Most faces have one. A low pass whose conductance is to vary has several,
/// and its impedances at any conductance are interpolated between theirs.
class Face {
 public:
  Face() = default;
  Face(const FaceFlux& flux, const ContactLaw& contact, double conductance, bool varies);

  const std::vector<Chance>& chances() const { return chances_; }
  /// Of each chance. Those that are `rough` leave one out. Beyond the range, they are those of its end.
  std::vector<double> weights(double conductance, bool rough) const;
  /// Whether the conductance lies well within that range.
  bool covers(double conductance) const;

 private:
  std::vector<Chance> chances_ = {nullptr};
  std::vector<double> logarithms_;  // of their conductances, descending, if there are several
  bool reaches_limit_ = false;
};

}  // namespace viscoheat
