// The ordinary conductors of a device, by Fourier's law, as the crystal's contacts see them.
//
// They are a device of their own to the viscous solver, with elements of second order on the same cells. A wall of the
// crystal sees the linear part of their temperature, and gives back a linear flux.
#pragma once

#include "boltzmann/device/moments.hpp"
#include "device/drive_terms.hpp"
#include "sparse/shifted_solver.hpp"
#include "vhe/problem.hpp"

namespace viscoheat {

class Conductors {
 public:
  /// At each node: the power from outside, the part of it that heaters give, and the fixed temperatures.
  struct Loads {
    Pattern pattern;
    Eigen::VectorXd power, heating, prescribed;
  };

  /// Temperatures count from that of `device`, and the properties are those at `reference`.
  Conductors(const Device& device, double reference, const fem::SimplexMesh& mesh, const MomentLayout& layout);

  const fem::Space& space() const { return space_; }
  /// The index in the whole mesh of each of its cells.
  const std::vector<int>& origins() const { return origins_; }
  Matrix3 conductivity(int cell) const { return law_.regions[space_.mesh().cells[cell].region].medium.conductivity; }
  /// Of each node, in J/K. None if the device is steady.
  const Eigen::VectorXd& capacities() const { return capacities_; }

  Loads loads(const Pattern& pattern) const;
  /// At the nodes, where `crossed` comes from the crystal at each corner of its walls. `solve` has the two matrices
  /// below.
  Eigen::MatrixXd temperatures(const sparse::ShiftedSolver& solve, std::complex<double> s,
                               const Eigen::MatrixXd& crossed, const Loads* loads) const;
  /// What the corners of the crystal's walls see of those.
  Eigen::MatrixXd at_walls(const Eigen::MatrixXd& temperatures) const { return traces_ * temperatures; }
  /// As those of a Problem.
  Eigen::MatrixXd inflows(std::complex<double> s, const Eigen::MatrixXd& temperatures, const Eigen::MatrixXd& crossed,
                          const Loads& loads) const;

  /// The heat that they conduct from where it enters to where it leaves, in one part of the temperatures.
  double throughput(const Eigen::MatrixXd& temperatures, long part, const Loads& loads) const;

  /// Over the free unknowns: the upper triangles, with the contacts to a crystal that is cold, and `at_walls`.
  Sparse stiffness, mass, traces;

 private:
  void find_traces(const MomentLayout& layout, const fem::SimplexMesh& mesh);
  /// The power that each node lacks at these temperatures.
  Eigen::MatrixXd shortfall(std::complex<double> s, const Eigen::MatrixXd& temperatures, const Eigen::MatrixXd& crossed,
                            const Loads* loads) const;

  std::vector<int> origins_;
  Device device_;
  Law law_;
  fem::Space space_;
  Problem problem_;
  Sparse traces_;
  Sparse exchange_;  // the power into each node, for each kelvin that a corner sends over what it sees
  Eigen::VectorXd capacities_;
};

}  // namespace viscoheat
