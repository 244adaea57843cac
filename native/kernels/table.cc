// Compiled once for each instruction set.
#include "kernels/class_sums.h"
#include "kernels/convert.h"
#include "kernels/count.h"
#include "kernels/derive.h"
#include "kernels/deviances.h"
#include "kernels/element_sum.h"
#include "kernels/element_terms.h"
#include "kernels/groups.h"
#include "kernels/kernels.h"
#include "kernels/ranks.h"
#include "kernels/row_terms.h"
#include "kernels/sketch_keys.h"
#include "kernels/sort.h"
#include "kernels/statistics.h"
#include "kernels/threshold_keys.h"
#include "kernels/values.h"

namespace streamscore::ISA {
namespace {

constexpr ElementTerm kElementTerms[] = {
    elementTerm<Value>("value"),
    elementTerm<Error>("error"),
    elementTerm<SquaredError>("squaredError"),
    elementTerm<AbsoluteError>("absoluteError"),
    elementTerm<RelativeError>("relativeError"),
    elementTerm<PercentageError>("percentageError"),
    elementTerm<SquaredLogError>("squaredLogError"),
    elementTerm<LogCosh>("logCosh"),
    elementTerm<Pinball>("pinball"),
    elementTerm<PoissonDeviance>("poissonDeviance"),
    elementTerm<GammaDeviance>("gammaDeviance"),
    elementTerm<TweedieDeviance>("tweedieDeviance"),
    elementTerm<Poisson>("poisson"),
    elementTerm<Hinge>("hinge"),
    elementTerm<SquaredHinge>("squaredHinge"),
    elementTerm<Equal>("equal"),
    elementTerm<BinaryMatch>("binaryMatch"),
    elementTerm<Below>("below"),
    elementTerm<BinaryCrossentropy>("binaryCrossentropy"),
    elementTerm<BinaryCrossentropyOfLogits>("binaryCrossentropyOfLogits"),
    elementTerm<Brier>("brier"),
    elementTerm<BrierOfLogits>("brierOfLogits"),
};

constexpr RowTerm kRowTerms[] = {
    rowTerm<SparseMatch>("sparseMatch"),
    rowTerm<SparseTopKMatch>("sparseTopKMatch"),
    rowTerm<SortedIdsMatch>("sortedIdsMatch"),
    rowTerm<OneHot<SparseMatch>>("categoricalMatch"),
    rowTerm<OneHot<SparseTopKMatch>>("topKMatch"),
    rowTerm<SparseCrossentropy>("sparseCrossentropy"),
    rowTerm<SparseCrossentropyOfLogits>("sparseCrossentropyOfLogits"),
    rowTerm<CategoricalCrossentropy>("categoricalCrossentropy"),
    rowTerm<CategoricalCrossentropyOfLogits>("categoricalCrossentropyOfLogits"),
    rowTerm<NormalizedCrossentropy>("normalizedCrossentropy"),
    rowTerm<AllMatch>("allMatch"),
    rowTerm<RowBrier<Brier>>("brier"),
    rowTerm<RowBrier<BrierOfLogits>>("brierOfLogits"),
    rowTerm<KlDivergence>("klDivergence"),
    rowTerm<CategoricalHinge>("categoricalHinge"),
    rowTerm<Dot>("dot"),
    rowTerm<Cosine>("cosine"),
    rowTerm<Pearson>("pearson"),
    rowTerm<Concordance>("concordance"),
};

template <class T>
constexpr TypedKernels<T> kTyped{convert<T>,      inRange<T>,
                                 areWithin<T>,    subtract<T>,
                                 findExtremes<T>, weighProbabilities<T>,
                                 argmax<T>,       topK<T>,
                                 addClassSums<T>, addSampleScores<T>,
                                 kDerive<T>,      countAhead<T>,
                                 findPositive<T>, rankAmong<T>,
                                 splitByLabel<T>, kSort<T>};

}  // namespace

#if defined(ISA_avx512)
// Counting is bound by scalar loads and stores, and measured faster beside 256-bit vectors.
using avx2::kKeyKernels;
#else
const KeyKernels kKeyKernels{gridKeys,           cutKeys,          sketchKeys<float>,
                             sketchKeys<double>, valueKeys<float>, valueKeys<double>,
                             pairKeys<float>,    pairKeys<double>, count,
                             countFewCuts};
#endif

// Constants only, so that loading the addon runs no code built for this instruction set.
const Kernels kKernels{
    ISA_NAME,
    kTyped<float>,
    kTyped<double>,
    &kKeyKernels,
    keepTop,
    moveToSlots,
    addPairs,
    addToGroups,
    softmax,
    hasFractions,
    moments,
    kElementTerms,
    sizeof kElementTerms / sizeof(ElementTerm),
    kRowTerms,
    sizeof kRowTerms / sizeof(RowTerm),
};

}  // namespace streamscore::ISA
