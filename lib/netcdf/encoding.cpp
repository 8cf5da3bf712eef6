#include "netcdf/encoding.hpp"

#include <netcdf.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat::netcdf {
namespace {

struct IntegerType {
  nc_type type;
  int bits;
  bool is_signed;
  double default_fill;
};

/// By the conventions a signed byte has no default fill: all its values are valid.
const IntegerType* integer_type(nc_type type) {
  static const std::array<IntegerType, 8> types = {{{NC_BYTE, 8, true, NAN},
                                                    {NC_UBYTE, 8, false, NC_FILL_UBYTE},
                                                    {NC_SHORT, 16, true, NC_FILL_SHORT},
                                                    {NC_USHORT, 16, false, NC_FILL_USHORT},
                                                    {NC_INT, 32, true, NC_FILL_INT},
                                                    {NC_UINT, 32, false, NC_FILL_UINT},
                                                    {NC_INT64, 64, true, static_cast<double>(NC_FILL_INT64)},
                                                    {NC_UINT64, 64, false, static_cast<double>(NC_FILL_UINT64)}}};
  for (const IntegerType& known : types)
    if (known.type == type) return &known;
  return nullptr;
}

}  // namespace

Encoding::Encoding(int type, std::string_view is_unsigned, const Attributes& attribute) : type_(type) {
  if (const Attribute scale = attribute("scale_factor"); !scale.numbers.empty()) scale_ = scale.numbers.front();
  if (const Attribute offset = attribute("add_offset"); !offset.numbers.empty()) offset_ = offset.numbers.front();
  set_signedness(is_unsigned, attribute);
  set_ranges(attribute);
  const Attribute fill = attribute("_FillValue");
  for (const Attribute& marks : {fill, attribute("missing_value")})
    for (const double number : marks.numbers) missing_.push_back(like_values(number, marks.type));
  if (const IntegerType* integer = integer_type(type); integer != nullptr && fill.numbers.empty())
    missing_.push_back(with_sign(integer->default_fill));
}

void Encoding::set_signedness(std::string_view is_unsigned, const Attributes& attribute) {
  const IntegerType* integer = integer_type(type_);
  if (integer == nullptr) return;
  const double count = std::ldexp(1, integer->bits);
  // Before there was `_Unsigned`, a byte or a short was marked by a valid range such as 0 to 255, in a wider type.
  const Attribute range = attribute("valid_range");
  const Attribute least = range.numbers.empty() ? attribute("valid_min") : range;
  const Attribute most = range.numbers.empty() ? attribute("valid_max") : range;
  const bool by_range = integer->bits <= 16 && !least.numbers.empty() && least.numbers.front() >= 0 &&
                        integer_type(most.type) != nullptr && most.numbers.back() >= count / 2 &&
                        most.numbers.back() < count;
  const std::string word = lower_case(is_unsigned);
  if (integer->is_signed && (word == "true" || (word.empty() && by_range))) wrap_ = count;
  if (!integer->is_signed && word == "false") wrap_ = -count;
}

// Limits are meant for the packed values. But real limits on packed integers are from before the packing.
void Encoding::set_ranges(const Attributes& attribute) {
  const auto limit = [&](const Attribute& given, std::size_t index, double Range::*end) {
    if (given.numbers.empty() || std::isnan(given.numbers[index])) return;
    const bool real = given.type == NC_FLOAT || given.type == NC_DOUBLE;
    if (real && integer_type(type_) != nullptr && (scale_ != 1 || offset_ != 0))
      unpacked_.*end = given.numbers[index] + std::abs(scale_) / (end == &Range::least ? -2 : 2);
    else
      packed_.*end = like_values(given.numbers[index], given.type);
  };
  const Attribute range = attribute("valid_range");
  if (!range.numbers.empty() && range.numbers.size() != 2) fail("its valid_range must be two numbers");
  limit(range, 0, &Range::least);
  limit(range, 1, &Range::most);
  limit(attribute("valid_min"), 0, &Range::least);
  limit(attribute("valid_max"), 0, &Range::most);
}

double Encoding::with_sign(double stored) const {
  return (wrap_ > 0 && stored < 0) || (wrap_ < 0 && stored >= -wrap_ / 2) ? stored + wrap_ : stored;
}

double Encoding::like_values(double number, int type) const {
  if (type_ == NC_FLOAT && std::abs(number) <= std::numeric_limits<float>::max()) return static_cast<float>(number);
  return type == type_ ? with_sign(number) : number;
}

void Encoding::decode(std::vector<double>& values) const {
  for (double& value : values) {
    const double packed = with_sign(value);
    value = packed * scale_ + offset_;
    // No quantity here nears the default fill of the real types. It stays in the data when xarray gives a variable
    // the _FillValue NaN, and it grows when a script scales the variable.
    const bool filled = packed >= NC_FILL_DOUBLE && std::isfinite(packed);
    if (filled || !packed_.holds(packed) || !unpacked_.holds(value) ||
        std::find(missing_.begin(), missing_.end(), packed) != missing_.end())
      value = NAN;
  }
}

}  // namespace viscoheat::netcdf
