#include "device/geometry_table.hpp"

#include <algorithm>
#include <utility>

#include "core/strings.hpp"
#include "meshing/gmsh.hpp"
#include "meshing/triangulate.hpp"

namespace viscoheat {
namespace {

using Node = const toml::node&;

fem::Point plane_point(Node node) { return fem::Point::Map(TomlTable::numbers_of(node, 2).data()); }

std::vector<fem::Point> plane_points(Node node) {
  std::vector<fem::Point> points;
  for (Node point : TomlTable::array_of(node)) points.push_back(plane_point(point));
  return points;
}

double mesh_size_of(const TomlTable& geometry, double unit, double automatic) {
  return geometry.has("mesh_size") ? geometry.positive("mesh_size", Dimension::length) / unit : automatic;
}

fem::Circle circle_from(Node node) {
  const TomlTable circle(node, {"centre", "center", "radius"});
  return {circle.get(circle.one_of({"centre", "center"}), plane_point), circle.get("radius", TomlTable::number_of)};
}

std::vector<double> interval_from(Node node) {
  std::vector<double> pair = TomlTable::numbers_of(node, 2);
  if (!(pair[0] < pair[1])) fail("its start must be below its end");
  return pair;
}

/// The regions in their order along the interval, with the input's crystal in the gaps.
std::vector<fem::Stretch> stretches_of(const std::vector<double>& ends, const std::vector<TomlTable>& regions) {
  const double tolerance = 1e-9 * (ends[1] - ends[0]);
  const std::vector<std::string> names = names_of(regions, "region");
  std::vector<fem::Stretch> listed, all;
  for (const TomlTable& region : regions)
    region.get("interval", [&](Node node) {
      const std::vector<double> own = interval_from(node);
      if (own[0] < ends[0] - tolerance || own[1] > ends[1] + tolerance)
        fail("it reaches outside the device: the geometry's interval must hold every region");
      if (own[1] - own[0] < 10 * tolerance) fail("it is below 1e-8 of the device, which is too thin to mesh");
      listed.push_back({own[0], own[1], static_cast<int>(listed.size()) + 1});
    });
  std::sort(listed.begin(), listed.end(), [](const auto& a, const auto& b) { return a.start < b.start; });
  double reached = ends[0];
  for (const fem::Stretch& next : listed) {
    if (next.start < reached - tolerance)
      fail("the region {} and the region {} overlap, near {:g}: each place can be in one region only",
           excerpt(names[all.back().region - 1]), excerpt(names[next.region - 1]), next.start);
    if (next.start > reached + tolerance) all.push_back({reached, next.start, 0});
    all.push_back(next);
    reached = next.end;
  }
  if (reached < ends[1] - tolerance) all.push_back({reached, ends[1], 0});
  return all;
}

fem::SimplexMesh interval_geometry(const TomlTable& geometry, const Parts& parts, double unit) {
  const std::vector<TomlTable>& boundaries = parts.boundaries;
  const std::vector<double> ends = geometry.get("interval", interval_from);
  const double length = ends[1] - ends[0], size = mesh_size_of(geometry, unit, length / 16);
  if (!(length / size <= fem::max_cells))
    fail("mesh_size gives {:g} elements, and the limit is {}", std::ceil(length / size), fem::max_cells);
  std::array tags = {fem::unnamed, fem::unnamed};
  for (int tag = 0; tag < static_cast<int>(boundaries.size()); ++tag)
    boundaries[tag].get("point", [&](Node node) {
      const double point = TomlTable::numbers_of(node, 1).front();
      const std::size_t end = point - ends[0] < ends[1] - point ? 0 : 1;
      if (std::abs(point - ends[end]) > 1e-9 * length) fail("{:g} is not an end of the interval", point);
      if (std::exchange(tags.at(end), tag) != fem::unnamed) fail("it overlaps an earlier boundary");
    });
  return fem::interval_mesh(stretches_of(ends, parts.regions), size, tags[0], tags[1]);
}

fem::Outline outline_of(const TomlTable& geometry) {
  fem::Outline outline;
  const auto each = [&](const char* key, const char* name, const auto& add) {
    if (!geometry.has(key)) return;
    geometry.get(key, [&](Node list) {
      int number = 0;
      for (Node entry : TomlTable::array_of(list)) add(entry, fmt::format("{} {}", name, ++number));
    });
  };
  if (geometry.has("polygon"))
    geometry.get("polygon", [&](Node node) { outline.add_polygon(plane_points(node), "the polygon"); });
  each("circles", "circle", [&](Node node, const std::string& name) { outline.add_circle(circle_from(node), name); });
  if (outline.loops().empty()) fail("the geometry has no outline");
  each("holes", "hole", [&](Node node, const std::string& name) { outline.add_polygon(plane_points(node), name); });
  return outline;
}

fem::SimplexMesh plane_geometry(const TomlTable& geometry, const Parts& parts, double unit) {
  const std::vector<TomlTable>& boundaries = parts.boundaries;
  fem::Outline outline = outline_of(geometry);
  for (int tag = 0; tag < static_cast<int>(boundaries.size()); ++tag) {
    const std::string_view key = boundaries[tag].one_of({"segment", "hole", "circle"});
    boundaries[tag].get(key, [&](Node node) {
      if (key != "segment") return outline.tag_loop(fmt::format("{} {:g}", key, TomlTable::number_of(node)), tag);
      const std::vector<fem::Point> points = plane_points(node);
      if (points.size() < 2) fail("two or more points are expected");
      for (std::size_t n = 1; n < points.size(); ++n) outline.tag_segment(points[n - 1], points[n], tag);
    });
  }
  const std::vector<std::string> names = names_of(parts.regions, "region");
  for (std::size_t n = 0; n < names.size(); ++n) {
    const std::string_view key = parts.regions[n].one_of({"polygon", "circle"});
    parts.regions[n].get(key, [&](Node node) {
      const std::string name = "the region " + excerpt(names[n]);
      key == "circle" ? outline.add_region(circle_from(node), name) : outline.add_region(plane_points(node), name);
    });
  }
  Eigen::AlignedBox2d box;
  for (const fem::Point& corner : outline.loops().front().corners) box.extend(corner);
  const double automatic = std::max(std::sqrt(outline.area() / 40), box.diagonal().norm() / 30);
  return triangulate(outline, mesh_size_of(geometry, unit, automatic), parts.periodic);
}

/// The index of each entry, from `first`, by its Gmsh group.
std::map<std::string, int> groups_of(const std::vector<TomlTable>& entries, int first, const char* kind) {
  std::map<std::string, int> groups;
  for (const TomlTable& entry : entries)
    if (!groups.emplace(entry.text("group"), first + groups.size()).second)
      fail("the group {} is in two {}, which then overlap", excerpt(entry.text("group")), kind);
  return groups;
}

Geometry file_geometry(const TomlTable& geometry, const Parts& parts, double unit, const MeshLoader& load_mesh) {
  if (geometry.has("mesh_size")) fail("mesh_size does not apply to a Gmsh file, which sets its own sizes");
  const auto tags = groups_of(parts.boundaries, 0, "boundaries"), regions = groups_of(parts.regions, 1, "regions");
  return geometry.get("file", [&](Node node) {
    const std::string file = TomlTable::text_of(node);
    return with_context(file, [&] {
      const fem::GmshFile drawn = load_mesh(file);
      fem::GmshMesh read = mesh_from_gmsh(drawn, tags, regions);
      if (drawn.scale != 1 && unit != 1)
        read.doubts.push_back(fmt::format(
            "the script's Mesh.ScalingFactor of {:g} acts as well as the geometry's unit, so the device is {} across",
            drawn.scale, with_prefix(read.mesh.extent() * unit, "m")));
      return Geometry{std::move(read.mesh), unit, std::move(read.doubts)};
    });
  });
}

/// Tags the facets on the axis, which are no walls.
void turn_about_axis(fem::SimplexMesh& mesh, const Parts& parts) {
  if (mesh.dimension != 2) fail("it needs a plane geometry, whose points are [r, z]");
  const double tolerance = 1e-9 * mesh.extent();
  if (mesh.box().min().x() < -tolerance) fail("points are [r, z], and r must not be negative");
  mesh.axisymmetric = true;
  for (const fem::Facet& facet : mesh.boundary()) {
    fem::Cell& cell = mesh.cells[facet.cell];
    if (mesh.box(cell, facet.opposite).max().x() > tolerance) continue;
    for (const char* key : {"temperature", "heat_flux", "conductance"})
      if (facet.tag >= 0)
        parts.boundaries[facet.tag].refuse(key, "this boundary runs along the axis, which has no area");
    cell.tags.at(facet.opposite) = fem::on_axis;
  }
  for (const fem::PeriodicPair& pair : mesh.periodic)
    for (const auto& [vertex, twin] : pair.twins)
      if (std::abs(mesh.vertices[vertex].x() - mesh.vertices[twin].x()) > 100 * tolerance)
        fail("a periodic pair can repeat only along the axis");
}

void check_regions_have_cells(const fem::SimplexMesh& mesh, const std::vector<TomlTable>& regions) {
  std::vector<bool> seen(regions.size() + 1);
  for (const fem::Cell& cell : mesh.cells) seen[cell.region] = true;
  const auto empty = std::find(seen.begin() + 1, seen.end(), false);
  if (empty != seen.end())
    fail("the region {} holds no part of the device", excerpt(names_of(regions, "region")[empty - seen.begin() - 1]));
}

/// A unit, or any length.
double unit_of(Node node) {
  const std::string text = TomlTable::text_of(node);
  const bool has_number = !text.empty() && std::isdigit(static_cast<unsigned char>(text.front())) != 0;
  return has_number ? parse_quantity(text, Dimension::length) : parse_unit(text, Dimension::length);
}

}  // namespace

Geometry read_geometry(Node node, const Parts& parts, const MeshLoader& load_mesh) {
  const TomlTable geometry(node,
                           {"unit", "axisymmetric", "polygon", "holes", "circles", "interval", "file", "mesh_size"});
  const double unit = geometry.get("unit", unit_of);
  const std::string_view kind = geometry.one_of({geometry.has("polygon") ? "polygon" : "circles", "interval", "file"});
  if (geometry.has("holes") && (kind == "interval" || kind == "file"))
    fail("holes need a polygon or a circle around them");
  for (const TomlTable& boundary : parts.boundaries) boundary.one_of(place_keys);
  for (const TomlTable& region : parts.regions) region.one_of({"interval", "polygon", "circle", "group"});
  Geometry result = kind == "interval" ? Geometry{interval_geometry(geometry, parts, unit), unit}
                    : kind == "file"   ? file_geometry(geometry, parts, unit, load_mesh)
                                       : Geometry{plane_geometry(geometry, parts, unit), unit};
  fem::SimplexMesh& mesh = result.mesh;
  check_regions_have_cells(mesh, parts.regions);
  for (const std::pair<int, int>& pair : parts.periodic)
    parts.boundaries[pair.first].get("periodic", [&](Node) { link_periodic(mesh, pair.first, pair.second); });
  if (geometry.has("axisymmetric") && geometry.get("axisymmetric", flag_from))
    geometry.get("axisymmetric", [&](Node) { turn_about_axis(mesh, parts); });
  for (Vector3& vertex : mesh.vertices) vertex *= unit;
  for (fem::Cell& cell : mesh.cells) cell.curve *= unit;
  if (!(mesh.extent() >= 1e-10 && mesh.extent() <= 1e3))
    fail("the device is {:g} m across, and must be from 1 Å to 1 km", mesh.extent());
  return result;
}

}  // namespace viscoheat
