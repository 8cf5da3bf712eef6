#include "device/geometry_table.hpp"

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

fem::SimplexMesh interval_geometry(const TomlTable& geometry, const std::vector<TomlTable>& boundaries, double unit) {
  const std::vector<double> ends = geometry.get("interval", [](Node node) {
    std::vector<double> pair = TomlTable::numbers_of(node, 2);
    if (!(pair[0] < pair[1])) fail("its start must be below its end");
    return pair;
  });
  const double length = ends[1] - ends[0], cells = std::ceil(length / mesh_size_of(geometry, unit, length / 16));
  if (!(cells <= fem::max_cells)) fail("mesh_size gives {:g} elements, and the limit is {}", cells, fem::max_cells);
  std::array tags = {fem::unnamed, fem::unnamed};
  for (int tag = 0; tag < static_cast<int>(boundaries.size()); ++tag)
    boundaries[tag].get("point", [&](Node node) {
      const double point = TomlTable::numbers_of(node, 1).front();
      const std::size_t end = point - ends[0] < ends[1] - point ? 0 : 1;
      if (std::abs(point - ends[end]) > 1e-9 * length) fail("{:g} is not an end of the interval", point);
      if (std::exchange(tags.at(end), tag) != fem::unnamed) fail("it overlaps an earlier boundary");
    });
  return fem::interval_mesh(ends[0], ends[1], std::max(3, static_cast<int>(cells)), tags[0], tags[1]);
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
  each("circles", "circle", [&](Node node, const std::string& name) {
    const TomlTable circle(node, {"centre", "center", "radius"});
    outline.add_circle(
        {circle.get(circle.one_of({"centre", "center"}), plane_point), circle.get("radius", TomlTable::number_of)},
        name);
  });
  if (outline.loops().empty()) fail("the geometry has no outline");
  each("holes", "hole", [&](Node node, const std::string& name) { outline.add_polygon(plane_points(node), name); });
  return outline;
}

fem::SimplexMesh plane_geometry(const TomlTable& geometry, const std::vector<TomlTable>& boundaries, double unit,
                                const std::vector<std::pair<int, int>>& periodic) {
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
  return triangulate(outline, mesh_size_of(geometry, unit, std::sqrt(outline.area() / 40)), periodic);
}

fem::SimplexMesh file_geometry(const TomlTable& geometry, const std::vector<TomlTable>& boundaries,
                               const MeshLoader& load_mesh) {
  if (geometry.has("mesh_size")) fail("mesh_size does not apply to a Gmsh file, which sets its own sizes");
  std::map<std::string, int> tags;
  for (const TomlTable& boundary : boundaries)
    if (!tags.emplace(boundary.text("group"), tags.size()).second)
      fail("the group {} is in two boundaries", excerpt(boundary.text("group")));
  return geometry.get("file", [&](Node node) {
    const std::string file = TomlTable::text_of(node);
    return with_context(file, [&] { return fem::parse_gmsh_mesh(load_mesh(file), tags); });
  });
}

/// A unit, or any length.
double unit_of(Node node) {
  const std::string text = TomlTable::text_of(node);
  const bool has_number = !text.empty() && std::isdigit(static_cast<unsigned char>(text.front())) != 0;
  return has_number ? parse_quantity(text, Dimension::length) : parse_unit(text, Dimension::length);
}

}  // namespace

Geometry read_geometry(Node node, const std::vector<TomlTable>& boundaries,
                       const std::vector<std::pair<int, int>>& periodic, const MeshLoader& load_mesh) {
  const TomlTable geometry(node, {"unit", "polygon", "holes", "circles", "interval", "file", "mesh_size"});
  const double unit = geometry.get("unit", unit_of);
  const std::string_view kind = geometry.one_of({geometry.has("polygon") ? "polygon" : "circles", "interval", "file"});
  if (geometry.has("holes") && (kind == "interval" || kind == "file"))
    fail("holes need a polygon or a circle around them");
  for (const TomlTable& boundary : boundaries) boundary.one_of(place_keys);
  fem::SimplexMesh mesh = kind == "interval" ? interval_geometry(geometry, boundaries, unit)
                          : kind == "file"   ? file_geometry(geometry, boundaries, load_mesh)
                                             : plane_geometry(geometry, boundaries, unit, periodic);
  for (const std::pair<int, int>& pair : periodic)
    boundaries[pair.first].get("periodic", [&](Node) { link_periodic(mesh, pair.first, pair.second); });
  for (Vector3& vertex : mesh.vertices) vertex *= unit;
  for (fem::Cell& cell : mesh.cells) cell.curve *= unit;
  if (!(mesh.extent() >= 1e-10 && mesh.extent() <= 1e3))
    fail("the device is {:g} m across, and must be from 1 Å to 1 km", mesh.extent());
  return {std::move(mesh), unit};
}

}  // namespace viscoheat
