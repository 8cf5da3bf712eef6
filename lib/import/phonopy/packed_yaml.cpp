#include "import/phonopy/packed_yaml.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <optional>
#include <sstream>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

class Packer : public YAML::EventHandler {
 public:
  PackedYaml root;

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override { OnScalar(mark, "", anchor, ""); }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t /*anchor*/) override {
    fail("line {}: an alias cannot stand for displacements or forces", mark.line + 1);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                const std::string& value) override {
    if (open_.empty()) return;
    Open& parent = open_.back();
    if (!parent.node.is_map) {
      const auto number = to_number(value);
      if (!number || std::abs(*number) > 1e30) fail("line {}: {} is not a number", mark.line + 1, excerpt(value));
      parent.node.numbers.push_back(*number);
      parent.is_row = true;
    } else if (!parent.key) {
      parent.key = value;
    } else {
      add({"", value, {}, {}, false, mark.line + 1});
    }
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({{"", "", {}, {}, false, mark.line + 1}});
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                  YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({{"", "", {}, {}, true, mark.line + 1}});
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Open {
    PackedYaml node;
    std::optional<std::string> key = {};  // that waits for its value
    bool is_row = false;                  // a list of numbers
  };

  void add(PackedYaml child) {
    child.key = std::exchange(open_.back().key, std::nullopt).value_or("");
    open_.back().node.children.push_back(std::move(child));
  }

  void close() {
    Open last = std::move(open_.back());
    open_.pop_back();
    if (open_.empty()) {
      root = std::move(last.node);
    } else if (last.is_row && !open_.back().node.is_map) {
      if (last.node.numbers.size() != 3) fail("line {}: three numbers are expected", last.node.line);
      std::vector<double>& numbers = open_.back().node.numbers;
      numbers.insert(numbers.end(), last.node.numbers.begin(), last.node.numbers.end());
    } else {
      add(std::move(last.node));
    }
  }

  std::vector<Open> open_;
};

}  // namespace

const PackedYaml* PackedYaml::find(std::string_view name) const {
  for (const PackedYaml& child : children)
    if (child.key == name) return &child;
  return nullptr;
}

const PackedYaml& PackedYaml::at(std::string_view name) const {
  const PackedYaml* child = find(name);
  if (child == nullptr) fail("line {}: '{}' is missing", line, name);
  return *child;
}

PackedYaml parse_packed_yaml(const std::string& text) {
  std::istringstream stream(text);
  Packer packer;
  try {
    YAML::Parser(stream).HandleNextDocument(packer);
  } catch (const YAML::Exception& error) {
    fail("line {}: {}", error.mark.line + 1, error.msg);
  }
  return std::move(packer.root);
}

}  // namespace viscoheat
