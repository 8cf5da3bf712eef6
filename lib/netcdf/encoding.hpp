// What the stored numbers of a variable stand for, by the attribute conventions of netCDF and CF.
#pragma once

#include <functional>
#include <limits>
#include <string_view>
#include <vector>

namespace viscoheat::netcdf {

/// Signedness, missing values and packing. Types are those of netCDF-C, such as NC_SHORT.
class Encoding {
 public:
  struct Attribute {
    std::vector<double> numbers;  // none if it is absent
    int type;
  };
  using Attributes = std::function<Attribute(const char* name)>;

  /// `is_unsigned` is the text of the attribute `_Unsigned`.
  Encoding(int type, std::string_view is_unsigned, const Attributes& attribute);

  /// Unpacks the values, and makes the missing ones NaN.
  void decode(std::vector<double>& values) const;

 private:
  struct Range {
    double least = -std::numeric_limits<double>::infinity(), most = std::numeric_limits<double>::infinity();
    bool holds(double value) const { return value >= least && value <= most; }
  };

  void set_signedness(std::string_view is_unsigned, const Attributes& attribute);
  void set_ranges(const Attributes& attribute);
  /// A stored number with the sign that the attributes give it.
  double with_sign(double stored) const;
  /// A number of an attribute, as it would be among the values.
  double like_values(double number, int type) const;

  int type_;
  double wrap_ = 0;  // 2^bits if a signed type holds unsigned values, and minus that for the reverse
  double scale_ = 1, offset_ = 0;
  std::vector<double> missing_;
  Range packed_, unpacked_;
};

}  // namespace viscoheat::netcdf
