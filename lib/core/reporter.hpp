// How a long computation tells its caller what is going on, without printing anything itself.
#pragma once

#include <string_view>

namespace viscoheat {

/// The base class is silent. Its methods may be called from any thread.
class Reporter {
 public:
  virtual ~Reporter() = default;

  /// A fact worth knowing, such as the size of the problem.
  virtual void note(std::string_view /*message*/) {}
  /// Something that can move the result.
  virtual void warn(std::string_view /*message*/) {}
  /// `fraction` of `task` is done; 1 ends it.
  virtual void progress(std::string_view /*task*/, double /*fraction*/) {}
};

}  // namespace viscoheat
