// The solution of a device, and its netCDF file.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "algebra/tensor.hpp"
#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"

namespace viscoheat {

/// A variable of the result.
struct Output {
  enum class Place { whole, boundary, node, probe, cut, average };

  std::string name, units, long_name;
  Place place;
  bool vector;
  /// A row for each component (fastest) of each item, and a column for each time or frequency.
  Eigen::MatrixXd values = {};
};

struct Solution {
  enum class Kind { steady, transient, frequency };

  Kind kind = Kind::steady;
  int dimension = 2;
  bool axisymmetric = false;         // the coordinates are then r and z
  double unit = 1;                   // of the device file's coordinates, m
  double reference_temperature = 0;  // K
  double tolerance = 0, estimated_error = 0;
  /// For the viscous equations: an estimate of the resistance that the Boltzmann equation would find, over theirs.
  std::optional<double> boltzmann_resistance = {};
  int order = 0;
  long unknowns = 0;
  std::vector<double> steps = {0};            // times in s, or frequencies in Hz
  Eigen::MatrixXd nodes, probes, cut_points;  // positions as columns, m
  Eigen::MatrixXi cells;                      // straight simplices as columns
  std::vector<int> cut_of_point;
  std::vector<std::string> boundaries, averages, regions;  // no regions for a device of one crystal
  std::vector<int> region_of_node;
  std::vector<Output> outputs;

  char axis_name(int axis) const { return (axisymmetric ? "rz" : "xyz")[axis]; }
  /// A unit for the whole device: for each area in one dimension, and for each length in a plane.
  std::string extensive(const std::string& unit) const;

  /// Adds an output, unless it is empty. For periodic heating its columns are real and imaginary parts in turn, and it
  /// becomes an amplitude and a phase.
  void add(Output output);
  /// What is added to a rise in temperature: nothing for an amplitude.
  double level() const { return kind == Kind::frequency ? 0 : reference_temperature; }

  /// Null if there is no such output.
  const Output* find(std::string_view name) const;
  /// Fails if there is none.
  const Output& operator[](std::string_view name) const;
  /// The distance of each cut point from the start of its cut, in m.
  std::vector<double> cut_distances() const;
};

void write_solution(netcdf::Writer& file, const Solution& solution);
Solution read_solution(const netcdf::Reader& file);

}  // namespace viscoheat
