// Rearranging and decoding columns before a metric reads them.
#include "addon/exports.h"
#include "order/partition.h"

namespace streamscore::js {

namespace {

Array keysOf(const Napi::Value& value) {
  const Array keys = arrayOf(value);
  require(keys.length > 0 && keys.length < INT32_MAX, "bad number of keys");
  return keys;
}

}  // namespace

Napi::Value numberKeys(Call call) {
  const Array keys = keysOf(call[0]), numbers = unsharedArrayOf(call[1]);
  require(numbers.type == ElementType::kInt32 && numbers.length == keys.length &&
              !numbers.overlaps(keys),
          "expected an Int32Array of its own for the numbers");
  std::vector<double> firstRows;
  for (size_t row : streamscore::numberKeys({keys.data, bytesOf(keys.type), keys.length},
                                            reinterpret_cast<uint32_t*>(numbers.data),
                                            *Instance::of(call.Env()).pool)) {
    firstRows.push_back(static_cast<double>(row));
  }
  return toFloat64Array(call.Env(), firstRows);
}

Napi::Value partition(Call call) {
  const Array keys = keysOf(call[0]);
  std::vector<MovedColumn> columns;
  for (size_t i = 1; i < call.Length(); i += 2) {
    const Array from = arrayOf(call[i]), to = arrayOf(call[i + 1]);
    require(from.length % keys.length == 0 && from.bytes() == to.bytes(),
            "a column does not match the keys in size");
    require(!from.overlaps(to), "a column overlaps its copy");
    columns.push_back({from.data, to.data, from.bytes() / keys.length});
  }

  std::vector<double> pairs;
  for (const Group& group : streamscore::partition({keys.data, bytesOf(keys.type), keys.length},
                                                   columns, *Instance::of(call.Env()).pool)) {
    pairs.push_back(static_cast<double>(group.firstRow));
    pairs.push_back(static_cast<double>(group.end));
  }
  return toFloat64Array(call.Env(), pairs);
}

Napi::Value fillUnset(Call call) {
  const Array target = arrayOf(call[0]), bitmap = arrayOf(call[1]);
  const size_t bits = 8 * bitmap.bytes();
  const size_t firstBit = countOf(call[2], bits), width = countOf(call[3], kMaxColumns);
  const double value = numberOf(call[4]);
  require(target.type == ElementType::kFloat32 || target.type == ElementType::kFloat64,
          "expected a floating type");
  require(width > 0 && target.length % width == 0 && target.length / width <= bits - firstBit,
          "the bitmap is too short");

  withPrecision(target.type == ElementType::kFloat32, [&](auto zero) {
    using T = decltype(zero);
    T* element = reinterpret_cast<T*>(target.data);
    for (size_t bit = firstBit; bit < firstBit + target.length / width; bit++) {
      // Boolean labels follow no pattern, so their bits index a choice instead of branching.
      const size_t set = (static_cast<uint8_t>(bitmap.data[bit / 8]) >> (bit % 8)) & 1;
      for (size_t i = 0; i < width; i++, element++) {
        const T choices[] = {static_cast<T>(value), *element};
        *element = choices[set];
      }
    }
  });
  return {};
}

}  // namespace streamscore::js
