// A crystal's impedances along one direction of k, from as few solutions as will do.
//
// The table holds their ratios to a simple model, which are near one and vary slowly. At each of its wavenumbers, the
// knots, they are rational functions of √s. Between the knots they are polynomials of the nearest few.
#pragma once

#include <functional>

#include "layer/continued_fraction.hpp"
#include "layer/coverage.hpp"

namespace viscoheat {

class ResponseTable {
 public:
  /// Gives those ratios, for any one number of loads. It is called from several threads.
  using Solver = std::function<Ports(double k, Complex s)>;
  /// The knots that give the value at a wavenumber, each with its weight.
  using Stencil = std::vector<std::pair<std::size_t, double>>;

  /// The response hardly changes below the wavenumber `flat`. The table is empty until it is refined.
  ResponseTable(Solver solver, Coverage coverage, double flat);

  /// Adds solutions until the relative error of interpolation is near `goal`, or until the table is full.
  void refine(double goal);

  std::vector<double> wavenumbers() const;
  /// A `rough` one has a lower degree. Beyond the last knot the ratios stay as they are.
  Stencil stencil(double k, bool rough) const;
  /// At each knot. The fractions that are `refitted` pass through the solutions that checked them too.
  std::vector<Ports> ratios(Complex s, bool refitted) const;
  static Ports interpolated(const Stencil& stencil, const std::vector<Ports>& ratios);

 private:
  struct Knot {
    double place;  // on the stretched axis
    std::vector<std::size_t> solved = {};
    std::vector<std::vector<Complex>> values = {};  // for each load, at the solved rates
    std::vector<ContinuedFraction> fractions = {}, refitted = {};
    double goal = INFINITY;  // that it has reached
  };

  double place_of(double k) const;
  double wavenumber_at(double place) const;
  void solve(Knot& knot, std::size_t rate) const;
  std::vector<ContinuedFraction> fitted(const Knot& knot, double tolerance) const;
  /// The unsolved rate at which the fractions are most in doubt, or that is `farthest` from the solved ones.
  std::size_t next_rate(const Knot& knot, bool farthest) const;
  void refine(Knot& knot, double goal) const;
  std::vector<double> missing_places(double goal) const;

  Solver solver_;
  Coverage coverage_;
  double flat_;
  std::vector<Knot> knots_;
};

}  // namespace viscoheat
