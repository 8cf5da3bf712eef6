#include "device/value_keys.hpp"

#include <Eigen/Geometry>
#include <set>

#include "core/strings.hpp"

namespace viscoheat {

Vector3 axis_from(const toml::node& node) {
  if (node.is_string()) {
    const std::string name = lower_case(trim(TomlTable::text_of(node)));
    if (name != "x" && name != "y" && name != "z") fail("it must be \"x\", \"y\", \"z\" or three numbers in brackets");
    return Vector3::Unit(name[0] - 'x');
  }
  const Vector3 given = Vector3::Map(TomlTable::numbers_of(node, 3).data());
  if (given.norm() < 1e-12) fail("must not be zero");
  return given.normalized();
}

std::vector<double> ascending_list(const toml::node& node, Dimension dimension) {
  std::vector<std::string> items;
  if (node.is_array())
    for (const toml::node& item : TomlTable::array_of(node)) items.push_back(TomlTable::text_of(item));
  std::vector<double> list = parse_list(node.is_array() ? listed(items, ",") : TomlTable::text_of(node), dimension);
  std::sort(list.begin(), list.end());
  return list;
}

std::vector<std::string> names_of(const std::vector<TomlTable>& tables, std::string_view kind) {
  std::vector<std::string> names;
  std::set<std::string> seen;
  for (const TomlTable& table : tables) {
    names.push_back(table.has("name") ? table.text("name") : fmt::format("{} {}", kind, names.size() + 1));
    if (!seen.insert(names.back()).second) fail("two [[{}]] entries have the name {}", kind, excerpt(names.back()));
  }
  return names;
}

std::optional<Expression> expression_in(const TomlTable& table, std::string_view key, Dimension dimension,
                                        Device& device, bool timed) {
  if (!table.has(key)) return std::nullopt;
  return table.get(key, [&](const toml::node& node) {
    const auto line = node.source().begin.line;
    Expression expression(TomlTable::text_of(node), dimension, device.unit,
                          line == 0 ? fmt::format("{} from --set", key) : fmt::format("{} on line {}", key, line),
                          device.axisymmetric());
    if (expression.depends_on_time() && !timed)
      fail("it cannot depend on t{}", device.transient ? "" : " without a [transient] table");
    for (int axis = device.dimension(); axis < 3; ++axis)
      if (expression.depends_on(axis))
        device.doubts.push_back(fmt::format("{0} has {1}, but this device has only {2}, so {1} is 0 everywhere",
                                            expression.name(), "xyz"[axis], device.dimension() == 1 ? "x" : "x and y"));
    return expression;
  });
}

Matrix3 rotation_from(const toml::node& node) {
  const TomlTable crystal(node, {"angle", "axis"});
  const double angle = crystal.get(
      "angle", [](const toml::node& value) { return parse_quantity(TomlTable::text_of(value), Dimension::angle); });
  return Eigen::AngleAxisd(angle, crystal.has("axis") ? crystal.get("axis", axis_from) : Vector3::UnitZ())
      .toRotationMatrix();
}

}  // namespace viscoheat
