// The kinds of value that several tables of a device file have.
#pragma once

#include "device/device.hpp"
#include "toml/toml_table.hpp"

namespace viscoheat {

/// A quantity or a formula, if the table has the key. It may have a t if it is `timed`.
/// A coordinate that the device lacks is added to its doubts.
std::optional<Expression> expression_in(const TomlTable& table, std::string_view key, Dimension dimension,
                                        Device& device, bool timed);

/// What the word of a `conductance` says. It is unstated for a number, a formula or no such key.
Contact contact_in(const TomlTable& table);
/// What its `contact` says.
bool is_low_pass(const TomlTable& table);

/// A table with `angle` and `axis`.
Matrix3 rotation_from(const toml::node& node);

}  // namespace viscoheat
