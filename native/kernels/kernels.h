// What each instruction set provides: plain functions over contiguous values, which outside exact
// mode are one block. They allocate nothing, and they stay in bounds whatever the values are, even
// if another thread is changing them.
//
// This header is compiled with every instruction set's flags, so it holds no function bodies: the
// linker could otherwise keep an AVX-512 copy and call it on a CPU without AVX-512.
#pragma once

#include <cfloat>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace streamscore {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Elements in a block. A block's inputs, keys and counters fit in the first-level cache together.
constexpr size_t kBlock = 1024;

// Kernels store whole vectors, so an output has room for this many elements past its count.
constexpr size_t kPadding = 16;

enum class ElementType {
  kInt8,
  kUint8,
  kInt16,
  kUint16,
  kInt32,
  kUint32,
  kInt64,
  kUint64,
  kFloat32,
  kFloat64,
  kFloat16,
  kBfloat16
};

// The values that an input may take. NaN is never among them.
struct Range {
  double low;
  double high;
};

constexpr Range kFinite{-DBL_MAX, DBL_MAX}, kValidWeights{0, DBL_MAX};

struct Ranges {
  Range labels;
  Range predictions;
};

template <class T>
struct Block {
  const T* labels;
  const T* predictions;
  size_t count;
};

// Finds a score's place among many cuts in one look-up. See `guidedBucket` in threshold_keys.h.
struct Guide {
  const int32_t* entries;
  int32_t firstCell;
  int32_t shift;      // a cell spans 2^shift floats
  float low, high;    // scores beyond these pass the same cuts as they do
  float least;        // so do scores nearer to 0 than this, on each side
  int32_t firstStep;  // 0, or a power of two if a cell holds several cuts: at most twice as many
};

// Rising thresholds.
struct Cuts {
  const float* values;  // followed by at least 2 * guide.firstStep infinities
  int32_t count;
  float floor, ceiling;  // scores are clipped to these
  Guide guide;           // for more than kMostUnguided
};

// Up to this many cuts, comparing with each one beats a look-up.
constexpr int32_t kMostUnguided = 8;
// Up to this many, their counts fit in registers.
constexpr int32_t kFewCuts = 4;

// The longest row that `keepTop` takes.
constexpr size_t kShortRow = 64;

// See kernels/sketch_keys.h.
constexpr int32_t kHalfSteps = 126 << 8;
constexpr int32_t kInfinitySteps = 255 << 8;
constexpr int32_t kSketchBuckets = 2 * (kHalfSteps + kInfinitySteps) + 2;
constexpr double kFarFromOne = 65537;

// See kernels/values.h.
constexpr int32_t kLargestStep = 0x7f7f;
constexpr int32_t kValueBuckets = 2 * kLargestStep + 1;

// Neighbouring keys go to different copies of a small histogram, so that a run of equal keys does
// not wait on one counter.
constexpr size_t kCopies = 4;

struct Stream {
  const char* data;
  size_t bytesPerElement;
};

// The histogram that the previous block's keys have yet to be added to. Making keys is all vector
// work and counting them all loads and stores, so one loop that does both takes little longer than
// either. Validation stays ahead of counting, as the previous block has been validated by now.
struct PendingKeys {
  uint32_t* counts;
  double* sums;  // used instead if there are weights
  const double* weights;
  Stream nextWeights;  // the caller's, to prefetch: converting them is all waiting for memory
  size_t copyStride;   // 0 if the histogram has only one copy
};

// Where a kernel writes a block's keys. With `pending`, as many old keys are there to be counted.
struct Keys {
  int32_t* values;
  const PendingKeys* pending;
};

struct WeightedSum {
  double total;
  double weight;
};

// A weighted total and the weight, each with a rest: what rounding has taken from it, and perhaps
// its latest terms.
struct CompensatedSum {
  double sums[2];
  double lost[2];
};

struct TermParameters {
  double parameter;
  // The cross-entropies keep a probability so far above 0, and so far below 1.
  double least, leastGap;
};

template <class T>
struct TermBlock {
  Block<T> values;
  const T* normalizers;
  const double* weights;  // null if unweighted
  TermParameters parameters;
  double* terms;  // if not null, takes each element's term times its weight
};

template <class T>
struct RowBlock {
  const T* labels;  // a row for each row of predictions; null if the labels are ids
  const double* ids;
  const T* predictions;
  size_t rows;
  size_t columns;
  TermParameters parameters;
};

// Which columns a row of scores predicts.
enum class Choice {
  kAboveThreshold,
  kFirstHighest,
  kAllHighest,  // whose size is above the threshold
};

struct ClassRule {
  Choice choice;
  double threshold;
};

// What goes with a block of rows, for its sums by class. The three inputs may be null.
struct ClassBlock {
  ClassRule rule;
  const double* weights;
  const double* elementWeights;  // with these, a row's weight only says whether it counts
  const int32_t* groups;
  double* sums;
};

struct Lookup {
  const double* keys;
  const double* values;
  size_t size;
  double otherwise;
  bool keepsOthers;  // as they are, instead of that
};

template <class T>
struct DeriveKernels {
  void (*lookUpAmongFew)(const double*, size_t count, const Lookup&, T* to);
  void (*lookUpInTable)(const double*, size_t count, const Lookup&, T* to);
  void (*above)(const double*, size_t count, double cut, Range, const double* values, T* to);
  void (*product)(const double*, const double*, size_t count, T* to);
  void (*equal)(const double*, const double*, size_t count, T* to);
};

// Both return false if an input is out of range or the sum is not finite.
struct ElementTerm {
  const char* name;
  bool readsNormalizers;
  bool (*sumFloats)(const TermBlock<float>&, const Ranges&, WeightedSum*);
  bool (*sumDoubles)(const TermBlock<double>&, const Ranges&, WeightedSum*);
};

// Both write one value a row.
struct RowTerm {
  const char* name;
  bool readsIds;
  void (*ofFloats)(const RowBlock<float>&, double* terms);
  void (*ofDoubles)(const RowBlock<double>&, double* terms);
};

// The k largest values of a row: all above `cutoff`, and the first `ties` that equal it.
struct TopK {
  double cutoff;
  size_t ties;
};

// Means are held relative to an origin, one of the values, so a large offset costs no precision.
struct Moments {
  double weight;
  double rows;  // that have weight in any column; only the first column counts them
  double labelOrigin, labelMean, labelSquares;
  double predictionOrigin, predictionMean, predictionSquares;
  double products, squaredErrors;
};

// The part of an array that has yet to be written.
template <class T>
struct Gap {
  T *front, *back;
};

// See kernels/sort.h. All are 0 for an instruction set that has none.
template <class T>
struct SortKernels {
  // Moves the values below the pivot to the front, and counts them. For more than `mostInFew`.
  size_t (*partition)(T*, size_t count, T pivot);
  void (*sortFew)(T*, size_t count);
  size_t mostInFew;  // at least 64
};

template <class T>
struct TypedKernels {
  void (*convert)(ElementType, const void* from, size_t stride, size_t count, T* to);
  bool (*inRange)(const T*, size_t count, Range);
  // As `inRange`, for a range that need not contain 0, and optionally for integers alone.
  // The bounds must be exact in T.
  bool (*areWithin)(const T*, size_t count, Range, bool mustBeWhole);
  // Writes prediction - label, or its magnitude.
  void (*subtract)(const Block<T>&, bool absolute, double* out);
  // Of the values that have weight; low is above high if none has. False if an input is invalid.
  bool (*findExtremes)(const T*, const double* weights, size_t count, Range valid, Range* extremes);

  void (*weighProbabilities)(const T* scores, const double* weights, size_t count, bool logits,
                             double* out);

  void (*argmax)(const T* rows, size_t count, size_t columns, double* ids);
  TopK (*topK)(const T* row, size_t columns, size_t k);
  void (*addClassSums)(const RowBlock<T>&, const ClassBlock&);
  void (*addSampleScores)(const RowBlock<T>&, const ClassBlock&, double labelShare);
  DeriveKernels<T> derive;

  // See kernels/ranks.h.
  void (*countAhead)(const T* values, size_t count, const T* row, size_t size, int32_t* above,
                     int32_t* atLeast);
  size_t (*findPositive)(const T*, size_t count, uint32_t* positions);
  void (*rankAmong)(const T* values, size_t count, const T* others, size_t size, int32_t* below,
                    int32_t* notAbove);

  // Writes the scores of negatives from the gap's front on, and those of positives from its back.
  void (*splitByLabel)(const Block<T>&, Gap<T>&);
  SortKernels<T> sort;
};

// The kernels that make keys return whether every input was in range. Of a label and a score, a key
// is 2 * bucket + (label != 0), where the bucket counts the thresholds below the score.
struct KeyKernels {
  bool (*gridKeys)(const Block<float>&, const Ranges&, int32_t thresholds, Keys);
  bool (*cutKeys)(const Block<float>&, const Ranges&, const Cuts&, Keys);
  bool (*floatSketchKeys)(const Block<float>&, const Ranges&, Keys);
  bool (*doubleSketchKeys)(const Block<double>&, const Ranges&, Keys);
  bool (*floatValueKeys)(const float*, size_t count, Range, Keys);
  bool (*doubleValueKeys)(const double*, size_t count, Range, Keys);
  bool (*floatPairKeys)(const Block<float>&, int32_t classes, Keys);
  bool (*doublePairKeys)(const Block<double>&, int32_t classes, Keys);
  void (*count)(const int32_t* keys, size_t count, const PendingKeys&);
  // Adds to the counters without making keys, unless an input is out of range.
  bool (*countFewCuts)(const Block<float>&, const Ranges&, const Cuts&, uint32_t* counts);
};

struct Kernels {
  const char* name;
  TypedKernels<float> floats;
  TypedKernels<double> doubles;
  const KeyKernels* keys;

  // Copies short rows with -infinity for the scores outside each top k, and for no others.
  void (*keepTop)(const float* scores, size_t rows, size_t columns, size_t k, float* kept);

  // Moves each key into the table of its slot.
  void (*moveToSlots)(const int32_t* slots, size_t count, int32_t keysEach, int32_t* keys);
  // Adds each weight and each value to the two neighbouring sums of its key.
  void (*addPairs)(const int32_t* keys, const double* values, size_t count, const PendingKeys&);
  // Adds each weighted term and each weight to the `CompensatedSum` of its group.
  void (*addToGroups)(const double* terms, const double* weights, const int32_t* groups,
                      size_t count, double* sums, size_t groupCount);

  void (*softmax)(const double* logits, size_t rows, size_t columns, double* to);
  // Whether any lies between 0 and 1.
  bool (*hasFractions)(const float*, size_t count);
  Moments (*moments)(const Block<double>&, const double* weights);

  const ElementTerm* elementTerms;
  size_t elementTermCount;
  const RowTerm* rowTerms;
  size_t rowTermCount;
};

// clang-format off
namespace scalar { extern const Kernels kKernels; }
namespace avx2 { extern const Kernels kKernels; extern const KeyKernels kKeyKernels; }
namespace avx512 { extern const Kernels kKernels; }
namespace neon { extern const Kernels kKernels; }
// clang-format on

}  // namespace streamscore
