// The two kinds of failure that reach the user.
#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

namespace viscoheat {

/// Bad input or a failed computation: exit status 1. The message names the cause and the remedy.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A wrong command line: exit status 2.
struct UsageError : Error {
  using Error::Error;
};

template <typename... Args>
[[noreturn]] void fail(fmt::format_string<const Args&...> message, const Args&... args) {
  throw Error(fmt::vformat(message, fmt::make_format_args(args...)));
}

template <typename... Args>
[[noreturn]] void fail_usage(fmt::format_string<const Args&...> message, const Args&... args) {
  throw UsageError(fmt::vformat(message, fmt::make_format_args(args...)));
}

/// Returns `action()`. An Error from it is thrown on with `place` (a file, line or key) in front.
template <typename Action>
auto with_context(std::string_view place, const Action& action) {
  try {
    return action();
  } catch (const UsageError&) {
    throw;
  } catch (const Error& error) {
    fail("{}: {}", place, error.what());
  }
}

}  // namespace viscoheat
