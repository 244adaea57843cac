// Checks the rows that lib/engine/held-columns.ts has just been given.
#include <cstring>

#include "addon/exports.h"

namespace streamscore::js {
namespace {

// The memory begins with this, and then a `HeldColumn` for each column.
struct HeldRows {
  uint32_t first, end, columns, unused;
};

struct HeldColumn {
  uint32_t byteOffset, width, isSingle, isWhole;
  Range range;
};

template <class Struct>
Struct structAt(const Array& memory, size_t offset) {
  require(offset + sizeof(Struct) <= memory.length, "the header is too short");
  Struct value;
  std::memcpy(&value, memory.data + offset, sizeof value);
  return value;
}

}  // namespace

Napi::Value allowsRows(Call call) {
  const Kernels& kernels = *Instance::of(call.Env()).kernels;
  const Array memory = memoryOf(call[0], ElementType::kUint8);
  const HeldRows rows = structAt<HeldRows>(memory, 0);
  bool passed = true;
  for (size_t nth = 0; passed && nth < rows.columns; nth++) {
    const auto column = structAt<HeldColumn>(memory, sizeof rows + nth * sizeof(HeldColumn));
    const size_t begin = size_t{rows.first} * column.width, end = size_t{rows.end} * column.width;
    const size_t offset = column.byteOffset;
    passed = withPrecision(column.isSingle, [&](auto zero) {
      using T = decltype(zero);
      require(offset % sizeof(T) == 0 && offset <= memory.length && begin < end &&
                  end <= (memory.length - offset) / sizeof(T),
              "a row is out of range");
      const T* values = reinterpret_cast<const T*>(memory.data + offset);
      const TypedKernels<T>& typed = kernelsFor<T>(kernels);
      if (!column.isWhole && contains(column.range, 0))
        return typed.inRange(values + begin, end - begin, column.range);
      return typed.areWithin(values + begin, end - begin, column.range, column.isWhole);
    });
  }
  return Napi::Boolean::New(call.Env(), passed);
}

}  // namespace streamscore::js
