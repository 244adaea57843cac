#include "groups/folds.h"

#include <atomic>
#include <numeric>
#include <type_traits>
#include <vector>

#include "parallel/shards.h"

namespace streamscore {
namespace {

// The output of SplitMix64 (Steele, Lea and Flood, 2014) at the step `nth`.
uint64_t randomBits(uint64_t seed, uint64_t nth) {
  uint64_t bits = seed + (nth + 1) * 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

// A number below `count`, from the low 32 bits.
uint32_t below(uint32_t count, uint64_t bits) {
  return static_cast<uint32_t>((bits & UINT32_MAX) * count >> 32);
}

// The folds in a seeded order, twice over, so that a round may start anywhere in it.
template <class Fold>
std::vector<Fold> shuffledTwice(Deal deal) {
  std::vector<Fold> order(2 * deal.folds);
  std::iota(order.begin(), order.begin() + deal.folds, Fold{0});
  const uint64_t seed = randomBits(deal.seed, 0);
  for (uint32_t i = deal.folds; i > 1; i--)
    std::swap(order[i - 1], order[below(i, randomBits(seed, i))]);
  std::copy_n(order.begin(), deal.folds, order.begin() + deal.folds);
  return order;
}

template <class Fold>
void addAround(const Fold* __restrict from, size_t count, Fold shift, Fold last,
               Fold* __restrict to) {
  const Fold room = static_cast<Fold>(last - shift), back = static_cast<Fold>(room + 1);
  for (size_t i = 0; i < count; i++)
    to[i] = static_cast<Fold>(from[i] > room ? from[i] - back : from[i] + shift);
}

template <class Id, class Fold>
bool dealIds(Deal deal, const Id* ids, size_t count, Fold* folds) {
  const uint64_t seed = randomBits(deal.seed, 2);
  for (size_t i = 0; i < count; i++) {
    const Id id = ids[i];
    if constexpr (std::is_floating_point_v<Id>) {
      if (!(id >= -0x1p63 && id < 0x1p63) || static_cast<Id>(static_cast<int64_t>(id)) != id)
        return false;
    }
    // Folded to 53 bits, so that JavaScript has a number that stands for any id.
    const uint64_t bits = static_cast<uint64_t>(static_cast<int64_t>(id));
    const uint64_t number = (bits ^ bits >> 53) & ((uint64_t{1} << 53) - 1);
    folds[i] = static_cast<Fold>(below(deal.folds, randomBits(seed, number)));
  }
  return true;
}

template <class Body>
bool withIds(const char* ids, ElementType type, Body body) {
  const auto as = [&](auto zero) { return body(reinterpret_cast<const decltype(zero)*>(ids)); };
  switch (type) {
    case ElementType::kInt8:
      return as(int8_t{});
    case ElementType::kUint8:
      return as(uint8_t{});
    case ElementType::kInt16:
      return as(int16_t{});
    case ElementType::kUint16:
      return as(uint16_t{});
    case ElementType::kInt32:
      return as(int32_t{});
    case ElementType::kUint32:
      return as(uint32_t{});
    case ElementType::kInt64:
    case ElementType::kUint64:
      return as(int64_t{});
    case ElementType::kFloat32:
      return as(float{});
    case ElementType::kFloat64:
      return as(double{});
    default:
      return false;
  }
}

}  // namespace

// Each round gives one row to every fold, so the folds stay equal in size. It starts at a random
// place in the order and adds a random shift, so no period in the input lines up with the folds.
// With the order 2 0 1, the start 1 and the shift 2, a round deals 2 0 1; with the shift 1, 1 2 0.
template <class Fold>
void dealRows(Deal deal, uint64_t first, size_t count, Fold* folds, Pool& pool) {
  const std::vector<Fold> order = shuffledTwice<Fold>(deal);
  const uint64_t seed = randomBits(deal.seed, 1);
  const Shards shards(count, 1);
  const auto dealShard = [&](size_t shard) {
    size_t at = shards.begin(shard);
    const size_t end = shards.end(shard);
    uint64_t round = (first + at) / deal.folds;
    for (size_t dealt = (first + at) % deal.folds; at < end; round++, dealt = 0) {
      const uint64_t bits = randomBits(seed, round);
      const size_t rows = std::min(deal.folds - dealt, end - at);
      addAround(order.data() + below(deal.folds, bits) + dealt, rows,
                static_cast<Fold>(below(deal.folds, bits >> 32)), static_cast<Fold>(deal.folds - 1),
                folds + at);
      at += rows;
    }
  };
  pool.run(shards.count(), dealShard, shards.isBrief());
}

template <class Fold>
bool dealUnits(Deal deal, const char* ids, ElementType type, size_t count, Fold* folds,
               Pool& pool) {
  const Shards shards(count, 1);
  std::atomic<bool> areIntegers{true};
  const auto dealShard = [&](size_t shard) {
    const size_t begin = shards.begin(shard), size = shards.end(shard) - begin;
    const auto dealAll = [&](auto* all) { return dealIds(deal, all + begin, size, folds + begin); };
    if (!withIds(ids, type, dealAll)) areIntegers = false;
  };
  pool.run(shards.count(), dealShard, shards.isBrief());
  return areIntegers;
}

template void dealRows(Deal, uint64_t, size_t, uint8_t*, Pool&);
template void dealRows(Deal, uint64_t, size_t, uint16_t*, Pool&);
template bool dealUnits(Deal, const char*, ElementType, size_t, uint8_t*, Pool&);
template bool dealUnits(Deal, const char*, ElementType, size_t, uint16_t*, Pool&);

}  // namespace streamscore
