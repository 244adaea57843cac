#include "ranking/ranker.h"

#include <cfloat>
#include <cmath>
#include <functional>
#include <utility>

namespace streamscore {
namespace {

constexpr Range kGrades{0, DBL_MAX}, kScores{-kInfinity, kInfinity};

template <class T>
bool isNullRow(const T* values, size_t size) {
  return size > 0 && std::isnan(values[0]);
}

// Calls `found(i, length)` for each key in order, with the length of the prefix of `items`, which
// is not empty, that `isBefore` it. The searches have no branches, and several advance together so
// that none waits on its own loads.
template <class Item, class Key, class IsBefore, class Found>
void searchAll(const std::vector<Item>& items, const Key* keys, size_t count, IsBefore isBefore,
               Found found) {
  constexpr size_t kTogether = 16;
  for (size_t begin = 0; begin < count; begin += kTogether) {
    const size_t size = std::min(kTogether, count - begin);
    size_t lows[kTogether] = {};
    for (size_t left = items.size(); left > 1; left -= left / 2) {
      for (size_t i = 0; i < size; i++)
        lows[i] += left / 2 * isBefore(items[lows[i] + left / 2], keys[begin + i]);
    }
    for (size_t i = 0; i < size; i++)
      found(begin + i, lows[i] + isBefore(items[lows[i]], keys[begin + i]));
  }
}

}  // namespace

Ranker::Ranker(const Batch& batch, bool fromSortedIds, Shard& shard)
    : batch_(batch),
      fromSortedIds_(fromSortedIds),
      kernels_(shard.kernels),
      labelRows_(batch.labels, batch.labelOffsets, queriesIn(batch)),
      predictionRows_(batch.predictions, batch.predictionOffsets, queriesIn(batch)),
      typed_(Typed<float>{shard.labels<float>(batch), shard.predictions<float>(batch), {}, {}},
             Typed<double>{shard.labels<double>(batch), shard.predictions<double>(batch), {}, {}}),
      idGrades_(shard.sideInput<double>(batch)),
      sorter_(kernels_) {}

bool Ranker::serves(const Batch& batch, bool fromSortedIds) const {
  return fromSortedIds == fromSortedIds_ && batch.columns == batch_.columns &&
         batch.labels == batch_.labels && batch.labelOffsets == batch_.labelOffsets &&
         batch.predictions == batch_.predictions &&
         batch.predictionOffsets == batch_.predictionOffsets && batch.sideInput == batch_.sideInput;
}

void Ranker::rank(size_t begin, size_t count) {
  if (begin == begin_ && count + 1 == rows_.size()) return;
  begin_ = begin;
  rows_.clear();
  ties_.clear();
  grades_.clear();
  const auto rankRow = withPrecision(batch_.labels.exactInFloat32(), [&](auto grade) {
    return withPrecision(batch_.predictions.exactInFloat32(), [&](auto score) {
      return fromSortedIds_ ? &Ranker::rankIds
                            : &Ranker::rankScores<decltype(grade), decltype(score)>;
    });
  });
  for (size_t row = begin; row < begin + count; row++) {
    const Span predictions = predictionRows_[row];
    const size_t firstTie = ties_.size(), firstGrade = grades_.size();
    const Verdict verdict = (this->*rankRow)(labelRows_[row], predictions);
    rows_.push_back({verdict, predictions.size, firstTie, firstGrade});
  }
  rows_.push_back({Verdict::kInvalid, 0, ties_.size(), grades_.size()});
}

template <class Grade, class Score>
Verdict Ranker::rankScores(Span labels, Span predictions) {
  const size_t size = predictions.size;
  const Grade* grades = typed<Grade>().labels.read(labels.begin, labels.size);
  const Score* scores = typed<Score>().predictions.read(predictions.begin, size);
  if (labels.size != size) {
    // A null in place of a row has no length of its own.
    const bool hasNull = isNullRow(grades, labels.size) || isNullRow(scores, size);
    return hasNull ? Verdict::kInvalid : Verdict::kMisfit;
  }
  const auto areScores = kernelsFor<Score>(kernels_).inRange;
  if (!kernelsFor<Grade>(kernels_).inRange(grades, size, kGrades) ||
      !areScores(scores, size, kScores))
    return Verdict::kInvalid;

  const size_t relevant = findRelevant(grades, scores, size);
  if (relevant == 0) return Verdict::kValid;
  // Another thread may be writing to the caller's arrays, so only checked copies are ever sorted.
  const Score* found = typed<Score>().found.data();
  if (!areScores(found, relevant, kScores) ||
      !kernels_.doubles.inRange(foundGrades_.data(), relevant, kGrades))
    return Verdict::kInvalid;

  const size_t* order = sorter_.order(found, relevant);
  for (size_t i = 0; i < relevant; i++) grades_.push_back(foundGrades_[order[i]]);
  if (relevant <= kFewValues && size <= kMaxColumns) {
    placeFew(scores, size, order, relevant);
  } else {
    placeMany(scores, size, order, relevant);
  }
  return Verdict::kValid;
}

// Copies out the grades and the scores of the relevant items, and gives their number.
template <class Grade, class Score>
size_t Ranker::findRelevant(const Grade* grades, const Score* scores, size_t size) {
  std::vector<Score>& found = typed<Score>().found;
  uint32_t positions[kBlock];
  size_t relevant = 0;
  for (size_t begin = 0; begin < size; begin += kBlock) {
    const size_t count = kernelsFor<Grade>(kernels_).findPositive(
        grades + begin, std::min(kBlock, size - begin), positions);
    if (found.size() < relevant + count) {
      found.resize(relevant + count);
      foundGrades_.resize(relevant + count);
    }
    for (size_t i = 0; i < count; i++, relevant++) {
      found[relevant] = scores[begin + positions[i]];
      foundGrades_[relevant] = grades[begin + positions[i]];
    }
  }
  return relevant;
}

// Counts the scores above each relevant one.
template <class Score>
void Ranker::placeFew(const Score* scores, size_t size, const size_t* order, size_t relevant) {
  int32_t above[kFewValues + kPadding], atLeast[kFewValues + kPadding];
  kernelsFor<Score>(kernels_).countAhead(typed<Score>().found.data(), relevant, scores, size, above,
                                         atLeast);
  for (size_t i = 0; i < relevant; i++) {
    const size_t own = order[i];
    if (i > 0 && above[own] == above[order[i - 1]]) {
      ties_.back().relevant++;
    } else {
      Tie& tie = ties_.emplace_back();
      tie.above = static_cast<size_t>(above[own]);
      tie.size = static_cast<size_t>(atLeast[own] - above[own]);
      tie.relevant = 1;
    }
  }
}

// Looks every score up among the distinct relevant ones. The others are never sorted.
template <class Score>
void Ranker::placeMany(const Score* scores, size_t size, const size_t* order, size_t relevant) {
  const std::vector<Score>& found = typed<Score>().found;
  std::vector<Score>& distinct = typed<Score>().distinct;
  const size_t first = ties_.size();
  distinct.clear();
  for (size_t i = 0; i < relevant; i++) {
    if (i == 0 || found[order[i]] != distinct.back()) {
      distinct.push_back(found[order[i]]);
      ties_.push_back({0, 0, 0});
    }
    ties_.back().relevant++;
  }

  // At first, `above` counts only the scores between a tie and the one before it.
  Tie* const ties = ties_.data() + first;
  searchAll(distinct, scores, size, std::greater<Score>(), [&](size_t i, size_t at) {
    if (at == distinct.size()) return;
    const bool isTied = distinct[at] == scores[i];
    ties[at].size += isTied;
    ties[at].above += !isTied;
  });
  for (size_t at = 1; at < distinct.size(); at++)
    ties[at].above += ties[at - 1].above + ties[at - 1].size;
}

// Lists the relevant ids, rising, each once and with its highest grade. False if any is invalid.
bool Ranker::readJudgments(Span labels) {
  const double* ids = typed<double>().labels.read(labels.begin, labels.size);
  const double* grades = idGrades_.read(labels.begin, labels.size);
  judgments_.clear();
  for (size_t i = 0; i < labels.size; i++) {
    const Judgment judgment{ids[i], grades ? grades[i] : 1};
    const bool isId = std::isfinite(judgment.id) && judgment.id == std::trunc(judgment.id);
    if (!isId || !(judgment.grade >= kGrades.low && judgment.grade <= kGrades.high)) return false;
    if (judgment.grade > 0) judgments_.push_back(judgment);
  }
  std::sort(judgments_.begin(), judgments_.end(), [](const Judgment& a, const Judgment& b) {
    return a.id != b.id ? a.id < b.id : a.grade > b.grade;
  });
  const auto isSameId = [](const Judgment& a, const Judgment& b) { return a.id == b.id; };
  judgments_.erase(std::unique(judgments_.begin(), judgments_.end(), isSameId), judgments_.end());
  return true;
}

Verdict Ranker::rankIds(Span labels, Span predictions) {
  const double* ids = typed<double>().predictions.read(predictions.begin, predictions.size);
  if (!kernels_.doubles.areWithin(ids, predictions.size, kFinite, true) || !readJudgments(labels))
    return Verdict::kInvalid;

  if (judgments_.empty()) return Verdict::kValid;
  const auto isBefore = [](const Judgment& judgment, double id) { return judgment.id < id; };
  searchAll(judgments_, ids, predictions.size, isBefore, [&](size_t rank, size_t below) {
    Judgment& nearest = judgments_[std::min(below, judgments_.size() - 1)];
    if (nearest.id != ids[rank] || nearest.grade == 0) return;
    ties_.push_back({rank, 1, 1});
    // The grade is spent, so that a repeat of the id earns nothing.
    grades_.push_back(std::exchange(nearest.grade, 0));
  });
  for (const Judgment& missed : judgments_) {
    if (missed.grade > 0) grades_.push_back(missed.grade);
  }
  return Verdict::kValid;
}

}  // namespace streamscore
