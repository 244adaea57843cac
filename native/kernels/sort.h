// The steps of a quicksort, which order/quick_sort.h puts together. They need vectors that can move
// their lanes about. A NaN spoils the order, but never takes them out of bounds.
#pragma once

#include <cstring>

#include "kernels/splitter.h"

namespace streamscore::ISA {

#if defined(MOVES_LANES)

// Batcher's bitonic network. Two sorted halves merge by comparing each element with its mirror
// image, and then with those a quarter, an eighth and so on away. For eight elements, the element i
// meets i ^ 7, i ^ 2 and i ^ 1. A network is a tree of halves, so that it stays in registers.
template <class T, size_t kVectors>
struct Network {
  using Half = Network<T, kVectors / 2>;
  static constexpr size_t kHalf = kVectors / 2 * Register<T>::kLanes;
  Half low, high;

  static Network load(const T* from) { return {Half::load(from), Half::load(from + kHalf)}; }
  static Network loadFirst(const T* from, size_t count) {
    const size_t inLow = count < kHalf ? count : kHalf;
    return {Half::loadFirst(from, inLow), Half::loadFirst(from + inLow, count - inLow)};
  }
  void store(T* to) const {
    low.store(to);
    high.store(to + kHalf);
  }
  template <class Visit>
  void forEach(Visit visit) const {
    low.forEach(visit);
    high.forEach(visit);
  }
  Network mirrored() const { return {high.mirrored(), low.mirrored()}; }
  void orderWith(Network& higher) {
    low.orderWith(higher.low);
    high.orderWith(higher.high);
  }
  // For elements that rise and then fall.
  void merge() {
    low.orderWith(high);
    low.merge();
    high.merge();
  }
  void sort() {
    low.sort();
    high.sort();
    high = high.mirrored();
    merge();
  }
};

template <class T>
struct Network<T, 1> {
  using V = Register<T>;
  V lanes;

  static Network load(const T* from) { return {V::load(from)}; }
  static Network loadFirst(const T* from, size_t count) {
    return {select(V::firstLanes(count), V::loadFirst(from, count), V(kInfinity))};
  }
  void store(T* to) const { lanes.store(to); }
  template <class Visit>
  void forEach(Visit visit) const {
    visit(lanes);
  }
  Network mirrored() const { return {exchangeLanes<V::kLanes - 1>(lanes)}; }
  void orderWith(Network& higher) {
    const V lower = min(lanes, higher.lanes);
    higher.lanes = max(higher.lanes, lanes);
    lanes = lower;
  }
  template <size_t kSpan = V::kLanes>
  void merge() {
    if constexpr (kSpan > 1) {
      meet<kSpan / 2, kSpan / 2>();
      merge<kSpan / 2>();
    }
  }
  template <size_t kSpan = V::kLanes>
  void sort() {
    if constexpr (kSpan > 1) {
      sort<kSpan / 2>();
      meet<kSpan - 1, kSpan / 2>();
      merge<kSpan / 2>();
    }
  }

 private:
  // Of the lanes i and i ^ kPartner, the one whose number has kBit takes the larger value.
  template <int kPartner, int kBit>
  void meet() {
    const V partner = exchangeLanes<kPartner>(lanes);
    // Dividing all ones by 0b11, 0b101 or 0b10001 gives 0b…0101, 0b…0011 or 0b…00001111.
    constexpr int kAll = (1 << V::kLanes) - 1, kWithoutBit = kAll / ((1 << kBit) + 1);
    lanes = blendLanes<kWithoutBit>(min(lanes, partner), max(lanes, partner));
  }
};

constexpr size_t kVectorsInNetwork = 16;

template <class T, size_t kVectors = kVectorsInNetwork>
KERNEL void sortFew(T* values, size_t count) {
  constexpr size_t kRoom = kVectors * Register<T>::kLanes;
  if constexpr (kVectors > 1) {
    if (count <= kRoom / 2) return sortFew<T, kVectors / 2>(values, count);
  }
  auto network = Network<T, kVectors>::loadFirst(values, count);
  network.sort();
  T sorted[kRoom];
  network.store(sorted);
  std::memcpy(values, sorted, count * sizeof(T));
}

// In place. Setting a run aside at each end opens two gaps, and each next run is read from beside
// the narrower one, so that no store lands on a value that has yet to be read.
template <class T>
KERNEL size_t partition(T* values, size_t count, T pivot) {
  using V = Register<T>;
  constexpr ptrdiff_t kVectors = 4, kRun = kVectors * V::kLanes;
  T aside[3 * kRun];
  T *unread = values + kRun, *unreadEnd = values + count - kRun;
  std::memcpy(aside, values, kRun * sizeof(T));
  std::memcpy(aside + kRun, unreadEnd, kRun * sizeof(T));

  Splitter<T> splitter{values, values + count};
  const auto put = [&](V each) { splitter.put(each, each < pivot); };
  while (unreadEnd - unread >= kRun) {
    const bool isFront = unread - splitter.front <= splitter.back - unreadEnd;
    const T* from = isFront ? unread : unreadEnd - kRun;
    unread += isFront ? kRun : 0;
    unreadEnd -= isFront ? 0 : kRun;
    Network<T, kVectors>::load(from).forEach(put);
  }

  std::memcpy(aside + 2 * kRun, unread, kRun * sizeof(T));
  size_t left = splitter.back - splitter.front;
  for (; left % V::kLanes != 0; left--) splitter.put(aside[left - 1], aside[left - 1] < pivot);
  for (; left > 0; left -= V::kLanes) put(V::load(aside + left - V::kLanes));
  return splitter.front - values;
}

template <class T>
constexpr SortKernels<T> kSort{partition<T>, sortFew<T>, kVectorsInNetwork * Register<T>::kLanes};

#else

template <class T>
constexpr SortKernels<T> kSort{};

#endif

}  // namespace streamscore::ISA
