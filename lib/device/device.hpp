// A device: its shape, its materials, its walls, and what is done to it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/reporter.hpp"
#include "device/expression.hpp"
#include "device/substance.hpp"
#include "meshing/simplex_mesh.hpp"
#include "transport/conduction.hpp"

namespace viscoheat {

/// What an entry says of the resistance of a contact, short of a number.
enum class Contact { unstated, perfect, black };

/// A named part of the outline. With no thermal condition it is adiabatic.
struct Boundary {
  std::string name;
  std::optional<Expression> temperature = {};  // K: of the wall, or of the bath behind a conductance
  std::optional<Expression> heat_flux = {};    // W/m², into the device
  std::optional<Expression> conductance = {};  // W/(m² K)
  std::optional<double> slip_length = {};      // m; infinite for free slip
  double temperature_drop = 0;                 // K, from this side of a periodic pair to the other
  Contact contact = Contact::unstated;         // of a wall with a temperature and no conductance
  bool low_pass = false;                       // only long waves of the crystal cross that conductance

  bool is_mirror() const { return slip_length == INFINITY; }
  bool fixes_temperature() const { return temperature && !conductance; }
  bool passes_heat() const { return temperature || heat_flux || conductance; }
};

/// A part of the device that is not made of the input's crystal.
struct Region {
  std::string name;
  Substance substance;
  std::optional<double> grain_size = {};
  Matrix3 rotation = Matrix3::Identity();
  std::optional<Expression> heat_source = {};  // W/m³, on top of that of the whole device

  /// For messages. The input's crystal has no name.
  std::string label() const;
};

/// Two regions that are not in perfect contact.
struct Interface {
  int first, second;
  std::optional<Expression> conductance = {};  // W/(m² K); without it, each side that is a crystal is a black contact
  bool low_pass = false;                       // as for a boundary

  bool joins(int a, int b) const { return std::minmax(a, b) == std::minmax(first, second); }
};

/// ∫ weight × T / ∫ weight, over a boundary or a region.
struct Average {
  std::string name;
  std::optional<int> boundary, region;
  Expression weight;
};

struct Transient {
  std::vector<double> times;  // of the outputs, ascending, s
  Expression initial_temperature;

  double end() const { return times.back(); }
  /// An output is judged against those up to this one. Even outputs are all judged against the whole run. Where they
  /// crowd, it is the run that so many outputs at that spacing would make.
  std::size_t horizon(std::size_t output) const;
  /// For each output, the largest of these sizes up to its horizon, but no less than a millionth of the largest of all.
  std::vector<double> largest_in_sight(std::vector<double> sizes) const;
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
  std::optional<double> thickness = {};  // of a flake, m
  double face_specularity = 0;
  bool kinetic_walls = false, nonlinear = false;
  std::vector<Interface> unstated_borders = {};  // of a crystal, which kinetic walls make black
  std::vector<std::string> doubts = {};          // what in the file is legal, but may not be what was meant

  int dimension() const { return mesh.dimension; }
  bool axisymmetric() const { return mesh.axisymmetric; }
  bool steady() const { return !transient && frequencies.empty(); }

  int region_count() const { return static_cast<int>(regions.size()) + 1; }
  std::string region_name(int region) const { return region == 0 ? "crystal" : regions[region - 1].name; }
  bool is_crystal(int region) const { return region == 0 || regions[region - 1].substance.is_crystal(); }
  /// Whether the regions leave any room for the input's crystal.
  bool needs_input() const;
  /// The borders that resist, with kinetic walls or without.
  std::vector<Interface> resisting_borders(bool kinetic) const;
  /// The conditions on the facets with this tag. A border between regions is a plain wall, and the axis a mirror.
  const Boundary& boundary(int tag) const;

  /// A position as the device file would have it, for messages.
  std::string written(const Vector3& position) const;
  void report_doubts(Reporter& reporter) const;
};

}  // namespace viscoheat
