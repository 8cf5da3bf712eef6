// A reporter that keeps the warnings, for a test to read.
#pragma once

#include <string>

#include "core/reporter.hpp"

namespace viscoheat::test {

struct Warnings : Reporter {
  void warn(std::string_view message) override { text.append(message).push_back('\n'); }
  bool mention(std::string_view words) const { return text.find(words) != std::string::npos; }

  std::string text;
};

}  // namespace viscoheat::test
