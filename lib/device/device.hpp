// A device: its shape, its materials, its walls, and what is done to it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/reporter.hpp"
#include "device/expression.hpp"
#include "meshing/simplex_mesh.hpp"
#include "transport/conduction.hpp"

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
  bool passes_heat() const { return temperature || heat_flux || conductance; }
};

/// A part of the device that is not made of the input's crystal.
struct Region {
  std::string name;
  Material material;  // an ordinary conductor has only a conductivity and a specific heat
  bool crystal;
  std::optional<double> grain_size = {};
  Matrix3 rotation = Matrix3::Identity();
  std::optional<Expression> heat_source = {};  // W/m³, on top of that of the whole device
};

/// Two regions that are not in perfect contact.
struct Interface {
  int first, second;
  Expression conductance;  // W/(m² K)
};

/// ∫ weight × T / ∫ weight, over a boundary or a region.
struct Average {
  std::string name;
  std::optional<int> boundary, region;
  Expression weight;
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
  Conduction conduction = Conduction::unstated;
  Matrix3 rotation = Matrix3::Identity();  // takes the crystal's axes to their place in the device
  std::vector<Boundary> boundaries = {};
  std::vector<Region> regions = {};  // the mesh counts them from 1, since its region 0 is the input's crystal
  std::vector<Interface> interfaces = {};
  std::vector<Average> averages = {};
  std::optional<Expression> heat_source = {};  // W/m³
  std::optional<Expression> l2_region = {};
  std::optional<Transient> transient = {};
  std::vector<double> frequencies = {};  // Hz; with neither these nor `transient` the flow is steady
  std::vector<Vector3> probes = {};      // m
  std::vector<Cut> cuts = {};
  std::optional<double> thickness = {};  // of a flake with diffuse faces, m
  std::vector<std::string> doubts = {};  // what in the file is legal, but may not be what was meant

  int dimension() const { return mesh.dimension; }
  bool axisymmetric() const { return mesh.axisymmetric; }
  bool steady() const { return !transient && frequencies.empty(); }

  int region_count() const { return static_cast<int>(regions.size()) + 1; }
  std::string region_name(int region) const { return region == 0 ? "crystal" : regions[region - 1].name; }
  /// Null where the contact is perfect.
  const Interface* interface_between(int a, int b) const;
  /// The conditions on the facets with this tag. A border between regions is a plain wall, and the axis a mirror.
  const Boundary& boundary(int tag) const;

  /// A position as the device file would have it, for messages.
  std::string written(const Vector3& position) const;
  void report_doubts(Reporter& reporter) const;
};

}  // namespace viscoheat
