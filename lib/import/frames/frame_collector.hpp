// From frames of any origin to the displacements and forces of one supercell.
//
// Each atom is given to the nearest site of its element. So a frame may list its atoms in any order, have them wrapped
// into its cell, and have drifted as a whole.
#pragma once

#include "fitting/force_fit.hpp"
#include "import/frames/frame.hpp"

namespace viscoheat {

class FrameCollector {
 public:
  explicit FrameCollector(Structure crystal);

  /// Fails unless it is a displaced supercell of the crystal, and the same as those before.
  void add(const AtomFrame& frame);
  /// There must have been one.
  ForceSet force_set() const;

 private:
  /// The sites of a frame's atoms, and how far those are from them, once the frame has been moved by `shift`.
  struct Placing {
    std::vector<Site> sites;
    Eigen::Matrix3Xd steps;
    Vector3 shift;
  };

  /// The frame's atoms, without the trace of strain that the digits of its cell may have.
  Structure in_supercell(const Structure& frame);
  /// None if an atom is far from any site, or two have the same.
  std::optional<Placing> placed(const Structure& frame, const Vector3& shift) const;
  Placing best_placing(const Structure& frame) const;

  Structure crystal_;  // its species are elements
  double nearest_;     // its shortest bond, m
  Supercell supercell_;
  Vector3 shift_ = Vector3::Zero();     // of the last frame
  std::vector<double> steps_, forces_;  // of each frame in turn
};

}  // namespace viscoheat
