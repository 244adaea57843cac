// Rearranging and decoding columns before a metric reads them.
#include <cstring>

#include "addon/exports.h"
#include "addon/inputs.h"

namespace streamscore::js {
namespace {

// `Size` is a constant for the common widths, so that each copy is one instruction.
template <class Size>
void copyRows(const char* from, size_t rows, Size bytes, const Uint32s& order, char* to) {
  for (size_t i = 0; i < order.length; i++) {
    const size_t row = order.data[i];
    require(row < rows, "a row is out of range");
    std::memmove(to + i * bytes, from + row * bytes, bytes);
  }
}

}  // namespace

Napi::Value distinctKeys(Call call) {
  const std::vector<Napi::Value> arrays = listOf(call[0], kMostKeyColumns);
  const size_t most = countOf(call[1], 1 << 30);
  const auto found =
      streamscore::distinctKeys(keyColumnsOf(arrays), most, *Instance::of(call.Env()).pool);
  if (!found) return {};
  const size_t count = found->size();
  const Allocated result = allocateArray(call.Env(), ElementType::kFloat64, 3 * count);
  double* fields = static_cast<double*>(result.data);
  for (size_t i = 0; i < count; i++) {
    fields[i] = static_cast<double>((*found)[i].firstRow);
    fields[count + i] = static_cast<double>((*found)[i].rows);
    fields[2 * count + i] = (*found)[i].parent;
  }
  return {call.Env(), result.array};
}

Napi::Value sortRows(Call call) {
  InputReader arguments(call, 1);
  const Grouping* grouping = arguments.grouping();
  const Uint32s order(arrayOf(call[0]));
  require(grouping && order.length == grouping->rows(), "expected a place for each row");
  return toFloat64Array(call.Env(), streamscore::sortRows(*grouping, order.data));
}

Napi::Value takeRows(Call call) {
  const Array from = arrayOf(call[0]), to = arrayOf(call[2]);
  const Uint32s order(arrayOf(call[1]));
  require(order.length > 0 && to.bytes() > 0 && to.bytes() % order.length == 0,
          "the rows do not fill their copy");
  const size_t bytes = to.bytes() / order.length, rows = from.bytes() / bytes;
  if (bytes == 4) {
    copyRows(from.data, rows, std::integral_constant<size_t, 4>(), order, to.data);
  } else if (bytes == 8) {
    copyRows(from.data, rows, std::integral_constant<size_t, 8>(), order, to.data);
  } else {
    copyRows(from.data, rows, bytes, order, to.data);
  }
  return {};
}

Napi::Value fillUnset(Call call) {
  const Array target = arrayOf(call[0]), bitmap = arrayOf(call[1]);
  const size_t bits = 8 * bitmap.bytes();
  const size_t firstBit = countOf(call[2], bits), width = countOf(call[3], kMaxColumns);
  const double value = numberOf(call[4]);
  require(width > 0 && target.length % width == 0 && target.length / width <= bits - firstBit,
          "the bitmap is too short");

  withFloats(target, [&](auto* element) {
    using T = std::remove_pointer_t<decltype(element)>;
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

Napi::Value copyOffsets(Call call) {
  const Array from = arrayOf(call[0]), target = arrayOf(call[1]);
  const Float64s to(target);
  require(from.length > 0 && from.length == to.length && !from.overlaps(target),
          "the offsets do not fill their copy");
  const Kernels& kernels = *Instance::of(call.Env()).kernels;
  const double first = to.data[0];
  kernels.doubles.convert(from.type, from.data, 1, from.length, to.data);
  const double shift = first - to.data[0];
  double last = first;
  for (size_t i = 0; i < to.length; i++) {
    const double offset = to.data[i] += shift;
    if (!(offset >= last && offset < 0x1p53 &&
          offset == static_cast<int64_t>(std::max(offset, 0.0))))
      return Napi::Number::New(call.Env(), static_cast<double>(i));
    last = offset;
  }
  return Napi::Number::New(call.Env(), -1);
}

}  // namespace streamscore::js
