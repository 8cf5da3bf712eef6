// The texts of the files that an import looks into several times. A YAML file with forces can be large, and packed.
#pragma once

#include <map>
#include <memory>

#include "text/text_file.hpp"

namespace viscoheat {

/// Copies share what has been read.
class RunTexts {
 public:
  const std::string& operator[](const std::filesystem::path& path) const {
    if (!texts_->contains(path)) texts_->emplace(path, read_text_file(path));
    return texts_->at(path);
  }

  /// As `parsed_file`.
  template <typename Parse>
  auto parsed(const std::filesystem::path& path, const Parse& parse) const {
    const std::string& text = (*this)[path];
    if (trim(text).empty()) fail("{}: the file is empty", path.string());
    return with_context(path.string(), [&] { return parse(text); });
  }

 private:
  using Texts = std::map<std::filesystem::path, std::string>;
  std::shared_ptr<Texts> texts_ = std::make_shared<Texts>();
};

}  // namespace viscoheat
