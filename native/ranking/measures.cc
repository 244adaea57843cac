#include "ranking/measures.h"

#include <array>
#include <cmath>
#include <iterator>

namespace streamscore {
namespace {

// Through a signed integer, which takes one instruction.
double real(size_t count) { return static_cast<double>(static_cast<int64_t>(count)); }

// Calls `visit(tie, places)` for each tie that has places among the first k.
template <class Visit>
void forEachTie(const Query& query, size_t k, Visit visit) {
  for (size_t i = 0; i < query.tieCount && query.ties[i].above < k; i++)
    visit(query.ties[i], std::min(query.ties[i].size, k - query.ties[i].above));
}

// Places count from 0.
double computeDiscount(size_t place) { return 1 / std::log2(real(place) + 2); }

const auto kDiscounts = [] {
  std::array<double, 1024> discounts;
  for (size_t place = 0; place < discounts.size(); place++)
    discounts[place] = computeDiscount(place);
  return discounts;
}();

double discount(size_t place) {
  return place < kDiscounts.size() ? kDiscounts[place] : computeDiscount(place);
}

// (2^grade - 1) / 2^top, where neither power need be finite.
double exponentialGain(double grade, double top) {
  constexpr double kLn2 = 0.693147180559945309417;
  constexpr double kTiny = 0x1p-60;
  // The gain is linear there, and a product with the logarithm could underflow.
  if (top < kTiny) return grade / top;
  if (top < 63) {
    // The usual grades are small integers, which need no exponential and no scaling.
    const auto whole = static_cast<int>(grade);
    return whole == grade ? real((uint64_t{1} << whole) - 1) : std::expm1(grade * kLn2);
  }
  return std::exp2(grade - top) * -std::expm1(-grade * kLn2);
}

double hits(const Query& query, size_t k) {
  double sum = 0;
  forEachTie(query, k, [&](const Tie& tie, size_t places) {
    sum += real(tie.relevant) * real(places) / real(tie.size);
  });
  return sum;
}

// A place in a tie of 5 with 3 relevant holds one of them 3 times in 5. If it does, each earlier
// place of the tie holds one of the other two 2 times in 4.
double averagePrecision(const Query& query, size_t k) {
  double sum = 0, earlier = 0;
  forEachTie(query, k, [&](const Tie& tie, size_t places) {
    const double relevant = real(tie.relevant), size = real(tie.size);
    const double others = tie.size > 1 ? (relevant - 1) / (size - 1) : 0;
    double precisions = 0;
    for (size_t i = 0; i < places; i++)
      precisions += (earlier + 1 + real(i) * others) / real(tie.above + i + 1);
    sum += tie.size > 1 ? precisions * relevant / size : precisions;
    earlier += relevant;
  });
  return sum / real(query.relevant);
}

// The mean of `worth(rank)` of the first relevant item, which is worth nothing past k.
template <class Worth>
double firstHit(const Query& query, size_t k, Worth worth) {
  if (query.tieCount == 0 || query.ties[0].above >= k) return 0;
  const Tie& tie = query.ties[0];
  // Beyond this the rest cannot change the sum, and would soon be slow subnormal numbers.
  constexpr double kNegligible = 0x1p-100;
  double sum = 0, noneYet = 1;
  for (size_t i = 0; i < std::min(tie.size, k - tie.above) && noneYet > kNegligible; i++) {
    const double left = real(tie.size - i), relevant = real(tie.relevant);
    sum += noneYet * relevant / left * worth(real(tie.above + i + 1));
    noneYet *= (left - relevant) / left;
  }
  return sum;
}

double hit(const Query& query, size_t k) {
  // A sure hit is exactly 1, which a sum of chances might not be.
  const Tie* const tie = query.ties;
  if (query.tieCount > 0 && tie->above + tie->size - tie->relevant < k) return 1;
  return firstHit(query, k, [](double) { return 1.0; });
}

// The share of pairs of a relevant item and another that are in order, a tie counting as half.
double auc(const Query& query) {
  const double others = real(query.length - query.relevant);
  double inOrder = 0, earlier = 0;
  forEachTie(query, SIZE_MAX, [&](const Tie& tie, size_t) {
    const double relevant = real(tie.relevant);
    const double above = real(tie.above) - earlier, beside = real(tie.size) - relevant;
    inOrder += relevant * (others - above - beside / 2);
    earlier += relevant;
  });
  return inOrder / (others * real(query.relevant));
}

}  // namespace

Measure measureNamed(const std::string& name) {
  constexpr const char* kNames[] = {
      "ndcg", "exponentialNdcg", "reciprocalRank", "averagePrecision", "precision", "recall", "hit",
      "auc"};
  const auto found = std::find(std::begin(kNames), std::end(kNames), name);
  require(found != std::end(kNames), "unknown measure");
  return static_cast<Measure>(found - std::begin(kNames));
}

double QueryScorer::ndcg(const Query& query, size_t k) {
  if (query.tieCount == 0 || query.ties[0].above >= k) return 0;
  const size_t* best = sorter_.order(query.grades, query.relevant);

  // NDCG is a ratio, so the gains may be scaled to where their sums cannot overflow.
  const double top = query.grades[best[0]];
  if (gains_.size() < query.relevant) gains_.resize(query.relevant);
  for (size_t i = 0; i < query.relevant; i++) {
    const double grade = query.grades[i];
    gains_[i] = measure_ == Measure::kNdcg ? grade / top : exponentialGain(grade, top);
  }

  double actual = 0, ideal = 0;
  const double* gain = gains_.data();
  forEachTie(query, k, [&](const Tie& tie, size_t places) {
    double gains = 0, discounts = 0;
    for (size_t i = 0; i < tie.relevant; i++) gains += *gain++;
    for (size_t i = 0; i < places; i++) discounts += discount(tie.above + i);
    actual += gains / real(tie.size) * discounts;
  });
  for (size_t place = 0; place < std::min(k, query.relevant); place++)
    ideal += gains_[best[place]] * discount(place);
  return actual / ideal;
}

double QueryScorer::valueOf(const Query& query) {
  const size_t k = k_.value_or(SIZE_MAX);
  const auto value = [&] {
    switch (measure_) {
      case Measure::kNdcg:
      case Measure::kExponentialNdcg:
        return ndcg(query, k);
      case Measure::kReciprocalRank:
        return firstHit(query, k, [](double rank) { return 1 / rank; });
      case Measure::kAveragePrecision:
        return averagePrecision(query, k);
      case Measure::kPrecision:
        return hits(query, k) / real(std::max<size_t>(k_.value_or(query.length), 1));
      case Measure::kRecall:
        return hits(query, k) / real(query.relevant);
      case Measure::kHit:
        return hit(query, k);
      case Measure::kAuc:
        break;
    }
    return auc(query);
  }();
  // Rounding may pass 1. NaN, which only data that changes while it is read can cause, gives 0.
  return value > 0 ? std::min(value, 1.0) : 0;
}

}  // namespace streamscore
