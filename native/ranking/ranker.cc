#include "ranking/ranker.h"

#include <cfloat>
#include <cmath>
#include <utility>

namespace streamscore {
namespace {

constexpr Range kGrades{0, DBL_MAX}, kScores{-kInfinity, kInfinity}, kIds{-DBL_MAX, DBL_MAX};

template <class T>
bool isNullRow(const T* values, size_t size) {
  return size > 0 && std::isnan(values[0]);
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
      extras_(shard.extras<double>(batch)),
      sorter_(kernels_) {}

bool Ranker::serves(const Batch& batch, bool fromSortedIds) const {
  return fromSortedIds == fromSortedIds_ && batch.columns == batch_.columns &&
         batch.labels == batch_.labels && batch.labelOffsets == batch_.labelOffsets &&
         batch.predictions == batch_.predictions &&
         batch.predictionOffsets == batch_.predictionOffsets && batch.extras == batch_.extras;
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
  for (size_t i = 0; i < size; i++) {
    const Score score = scores[i];
    const size_t at =
        prefixLength(distinct.data(), distinct.size(), [&](Score each) { return each > score; });
    if (at == distinct.size()) continue;
    ties[at].size += distinct[at] == score;
    ties[at].above += distinct[at] != score;
  }
  for (size_t at = 1; at < distinct.size(); at++)
    ties[at].above += ties[at - 1].above + ties[at - 1].size;
}

// Lists the relevant ids, rising, each once and with its highest grade. False if any is invalid.
bool Ranker::readJudgments(Span labels) {
  const double* ids = typed<double>().labels.read(labels.begin, labels.size);
  const double* grades = extras_.read(labels.begin, labels.size);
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
  if (!kernels_.areWholeInRange(ids, predictions.size, kIds) || !readJudgments(labels))
    return Verdict::kInvalid;

  Judgment* const judged = judgments_.data();
  const size_t count = judgments_.size();
  for (size_t rank = 0, left = count; rank < predictions.size && left > 0; rank++) {
    const double id = ids[rank];
    const size_t below =
        prefixLength(judged, count, [&](const Judgment& each) { return each.id < id; });
    Judgment& nearest = judged[std::min(below, count - 1)];
    if (nearest.id != id || nearest.grade == 0) continue;
    ties_.push_back({rank, 1, 1});
    // The grade is spent, so that a repeat of the id earns nothing.
    grades_.push_back(std::exchange(nearest.grade, 0));
    left--;
  }
  for (const Judgment& missed : judgments_) {
    if (missed.grade > 0) grades_.push_back(missed.grade);
  }
  return Verdict::kValid;
}

}  // namespace streamscore
