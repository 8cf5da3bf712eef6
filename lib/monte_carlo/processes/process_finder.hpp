// Finding the processes of a point's modes among its partners.
//
// In place of δ stands a box whose width follows the process: it takes in the partners that are within a small share of
// their own length of the surface on which energy is conserved. So there is no smearing to choose.
#pragma once

#include "monte_carlo/points/integrands.hpp"
#include "monte_carlo/processes/partners.hpp"
#include "monte_carlo/processes/point_transform.hpp"
#include "monte_carlo/processes/sampled_process.hpp"
#include "phonon/phonons.hpp"
#include "scattering/contraction.hpp"

namespace viscoheat {

/// All that is tabulated once for a crystal. Threads share it.
struct CrystalTables {
  CrystalTables(const Crystal& crystal, const std::vector<Matrix3>& rotations, double coldest, double hottest);
  CrystalTables(const CrystalTables&) = delete;
  CrystalTables& operator=(const CrystalTables&) = delete;

  Crystal crystal;  // with linear sound
  Zone zone;
  Dynamics dynamics;
  Importance importance;
  SharedDensities densities;  // the crowded one takes rates that go as ω², and serves the pilot too
  CubicLayout layout;
  int most_legs = 3;  // of the processes that are looked for
};

using ProcessesByBand = std::vector<ProcessList>;

/// One thread's workspace.
class ProcessFinder {
 public:
  explicit ProcessFinder(const CrystalTables& tables);

  void set_point(const IrreduciblePoint& point);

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
