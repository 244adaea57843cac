// Adding, packing and reading the cells that states hold.
#include "addon/array_output.h"
#include "addon/exports.h"
#include "cells/combine.h"
#include "cells/sketch_curve.h"
#include "reduce/count_task.h"

namespace streamscore::js {
namespace {

constexpr size_t kMostCells = INT32_MAX;

CellKind kindOf(const Napi::Value& value) {
  return static_cast<CellKind>(countOf(value, static_cast<size_t>(CellKind::kExtremes)));
}

// A slot's cells within a dense array.
double* cellsAt(const Float64s& cells, size_t slot, size_t count, size_t width) {
  require(width > 0 && slot + count <= cells.length / width, "a slot is out of range");
  return cells.data + slot * width;
}

// Reads an index and its bytes.
void listRuns(const Napi::Value& indexValue, const Napi::Value& bytesValue,
              std::vector<SlotRun>& runs) {
  const Uint32s index(arrayOf(indexValue));
  const Bytes bytes(arrayOf(bytesValue));
  for (size_t at = 0; at + 3 <= index.length; at += 3) {
    const uint32_t begin = index.data[at + 1], end = index.data[at + 2];
    require(begin <= end && end <= bytes.length, "a run is out of range");
    runs.push_back({index.data[at], {bytes.data + begin, bytes.data + end}});
  }
}

std::vector<SlotRun> runsFrom(Call call, size_t first) {
  std::vector<SlotRun> runs;
  for (size_t i = first; i < call.Length(); i += 2) listRuns(call[i], call[i + 1], runs);
  return runs;
}

// All the runs from the argument `first` on, whatever their slots.
CellList sumOfRuns(Call call, size_t first, size_t cells) {
  CellList list(cells);
  const std::vector<SlotRun> runs = runsFrom(call, first);
  list.assignSum(runs.data(), runs.size());
  return list;
}

Napi::Value toArrays(Napi::Env env, const std::vector<RunWriter>& pieces) {
  std::vector<napi_value> parts;
  ArrayOutput output(env, parts, 0);
  writeRuns(pieces, output);
  return ArrayOutput::toList(env, {parts[Output::kIndex], parts[Output::kBytes]});
}

}  // namespace

Napi::Value combineCells(Call call) {
  const CellKind kind = kindOf(call[0]);
  const size_t width = countOf(call[1], kMostCells);
  require(width % cellsOf(kind) == 0, "the cells are not of this kind");
  const Float64s into(memoryOf(call[2], ElementType::kFloat64));
  Float64s from(memoryOf(call[3], ElementType::kFloat64));
  const size_t skipped = countOf(call[4], from.length);
  from.data += skipped;
  from.length -= skipped;
  const Uint32s moves(memoryOf(call[5], ElementType::kUint32));
  const size_t length = countOf(call[6], moves.length);
  for (size_t at = 0; at + 3 <= length; at += 3) {
    const size_t count = moves.data[at + 2];
    streamscore::combineCells(kind, cellsAt(into, moves.data[at], count, width),
                              cellsAt(from, moves.data[at + 1], count, width), count * width);
  }
  return {};
}

Napi::Value measureCells(Call call) {
  const CellKind kind = kindOf(call[0]);
  const Float64s cells(arrayOf(call[1]));
  require(cells.length % cellsOf(kind) == 0, "the cells are not of this kind");
  return Napi::Number::New(call.Env(), magnitudeOf(kind, cells.data, cells.length));
}

Napi::Value addRuns(Call call) {
  const size_t width = countOf(call[0], kMostCells);
  const Float64s into(arrayOf(call[1]));
  for (const auto& [slot, run] : runsFrom(call, 2)) {
    double* cells = cellsAt(into, slot, 1, width);
    forEachCell(run, width, [&](uint32_t cell, double amount) { cells[cell] += amount; });
  }
  return {};
}

Napi::Value toRuns(Call call) {
  const size_t width = countOf(call[0], kMostCells);
  const std::optional<size_t> longestGap = optionalCountOf(call[3]);
  const Float64s from(arrayOf(call[1]));
  const Uint32s slots(arrayOf(call[2]));
  std::vector<RunWriter> pieces(1);
  RunWriter& writer = pieces[0];
  for (uint32_t nth = 0; nth < slots.length; nth++) {
    const double* cells = cellsAt(from, slots.data[nth], 1, width);
    writer.reserve(width);
    for (uint32_t cell = 0, gap = 0; cell < width; cell++) {
      const bool endsGap = longestGap && (gap == *longestGap || cell == 0);
      gap = cells[cell] != 0 || endsGap ? 0 : gap + 1;
      if (gap == 0) writer.add(cell, cells[cell]);
    }
    writer.endSlot(nth);
  }
  return toArrays(call.Env(), pieces);
}

Napi::Value mergeRuns(Call call) {
  const size_t width = countOf(call[0], kMostCells);
  return toArrays(call.Env(), streamscore::mergeRuns(runsFrom(call, 1), width, 1,
                                                     *Instance::of(call.Env()).pool));
}

Napi::Value renumberPairs(Call call) {
  const size_t classes = countOf(call[0], kMaxClasses);
  const Uint32s ids(arrayOf(call[1]));
  require(classes > 0, "expected classes");
  const auto idOf = [&](size_t old) {
    require(old < ids.length && ids.data[old] < kMaxClasses, "a class is out of range");
    return ids.data[old] % kMaxClasses;
  };
  std::vector<RunWriter> pieces(1);
  CellList list(kMaxClasses * kMaxClasses);
  for (const auto& [slot, run] : runsFrom(call, 2)) {
    forEachCell(run, classes * classes, [&](uint32_t cell, double amount) {
      list.add(static_cast<uint32_t>(idOf(cell / classes) * kMaxClasses + idOf(cell % classes)),
               amount);
    });
    list.drainInto(pieces[0], 1);
    pieces[0].endSlot(slot);
  }
  return toArrays(call.Env(), pieces);
}

Napi::Value measureRuns(Call call) {
  const size_t width = countOf(call[0], kMostCells);
  double total = 0;
  for (const SlotRun& each : runsFrom(call, 1)) {
    forEachCell(each.run, width,
                [&](uint32_t, double amount) { total += amount >= 0 ? amount : NAN; });
  }
  return Napi::Number::New(call.Env(), total);
}

Napi::Value readRuns(Call call) {
  CellList list = sumOfRuns(call, 1, countOf(call[0], kMostCells));
  const CellAmount* entries = list.sorted();
  const Allocated result = allocateArray(call.Env(), ElementType::kFloat64, 2 * list.size());
  double* pairs = static_cast<double*>(result.data);
  for (size_t i = 0; i < list.size(); i++) {
    pairs[2 * i] = entries[i].cell;
    pairs[2 * i + 1] = entries[i].amount;
  }
  return {call.Env(), result.array};
}

Napi::Value readSketch(Call call) {
  CellList list = sumOfRuns(call, 1, 2 * kSketchBuckets);
  const CellAmount* entries = list.sorted();
  const Float64s points(arrayOf(call[0]));
  const size_t room = points.length / 3;
  require(room > list.size(), "no room for the points");
  const size_t count =
      sketchCurve(entries, list.size(), points.data, points.data + room, points.data + 2 * room);
  return Napi::Number::New(call.Env(), static_cast<double>(count));
}

}  // namespace streamscore::js
