// A device: its shape, its walls, and what is done to it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "device/expression.hpp"
#include "meshing/simplex_mesh.hpp"

namespace viscoheat {

/// A named part of the outline. With no thermal condition it is adiabatic.
struct Boundary {
  std::string name;
  std::optional<Expression> temperature = {};  // K: of the wall, or of the bath behind a conductance
  std::optional<Expression> heat_flux = {};    // W/m², into the device
  std::optional<Expression> conductance = {};  // W/(m² K)
  double slip_length = 0;                      // m; infinite for free slip
  double temperature_drop = 0;                 // K, from this side of a periodic pair to the other

  bool fixes_temperature() const { return temperature && !conductance; }
};

struct Transient {
  double end;  // s
  int outputs;
  Expression initial_temperature;
};

struct Cut {
  Vector3 start, end;  // m
  int points;
};

inline constexpr int default_cut_points = 201, max_samples = 20000;

struct Device {
  fem::SimplexMesh mesh;  // in m; its tags count the boundaries
  double unit;            // of the coordinates in the device file, m
  double temperature;     // T̄, K
  std::optional<double> grain_size = {};
  bool diffusive = false;                  // κ less the drift's part stands in the first equation
  Matrix3 rotation = Matrix3::Identity();  // takes the crystal's axes to their place in the device
  std::vector<Boundary> boundaries = {};
  std::optional<Expression> heat_source = {};  // W/m³
  std::optional<Expression> l2_region = {};
  std::optional<Transient> transient = {};
  std::vector<double> frequencies = {};  // Hz; with neither these nor `transient` the flow is steady
  std::vector<Vector3> probes = {};      // m
  std::vector<Cut> cuts = {};

  int dimension() const { return mesh.dimension; }
  bool steady() const { return !transient && frequencies.empty(); }
};

}  // namespace viscoheat
