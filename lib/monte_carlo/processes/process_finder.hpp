// Finding the processes of a point's modes among its partners.
//
// In place of δ stands a box whose width follows the process: it takes in the partners that are within a small share of
// their own length of the surface on which energy is conserved. So there is no smearing to choose.
#pragma once

#include "monte_carlo/processes/four_phonon_finder.hpp"

namespace viscoheat {

/// One thread's workspace.
class ProcessFinder {
 public:
  explicit ProcessFinder(const CrystalTables& tables);

  void set_point(const IrreduciblePoint& point);
  /// With four phonons, every so many pairs bring a triple with them. It is 1 or more, and holds until the next point.
  void set_spacing(double pairs) { spacing_ = pairs; }
  double spacing() const { return spacing_; }

  /// Appends each band's processes with the partners of `key`, from the index `first` to before its own of `ends`.
  /// Their rates have yet to be divided by the number of partners. Fails if a partner shows the crystal unstable.
  void find(std::uint64_t key, long first, const std::vector<long>& ends, ProcessesByBand& processes);

 private:
  /// Two partners that conserve energy with the point's mode.
  struct Resonance {
    float weight;  // of the pair, times δ
    Leg second, third;
  };

  long set_partners(const Partners& partners, long first, long end);
  void select(int band, int pair);
  void add_three_phonon(int band, int pairs, ProcessList& processes);
  void add_isotopes(int band, int pairs, ProcessList& processes);
  double isotope_overlap(const double* first, const double* second) const;

  const CrystalTables& tables_;
  int bands_;
  const IrreduciblePoint* point_ = nullptr;
  std::vector<PartnerPair> pairs_;
  std::vector<long> indices_;         // of those pairs, in their sequence
  std::vector<Vector3> wavevectors_;  // of the second legs, then of the third
  ModeBatch modes_;
  PointTransform transform_;
  Contraction contraction_;
  std::optional<FourPhononFinder> four_phonons_;
  double spacing_ = 1;
  std::vector<Resonance> resonances_;
  std::vector<Element> elements_;  // one for each of those
};

/// A finder for each thread of a parallel loop, made when that first asks.
class Finders {
 public:
  explicit Finders(const CrystalTables& tables);

  /// The calling thread's, set to this point.
  ProcessFinder& at(const IrreduciblePoint& point);

 private:
  const CrystalTables& tables_;
  std::vector<std::optional<ProcessFinder>> finders_;
};

}  // namespace viscoheat
