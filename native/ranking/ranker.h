// Ranks a block of queries. The ranking metrics of a set ask for the same block in turn, and it is
// ranked once.
#pragma once

#include <vector>

#include "ranking/query.h"
#include "ranking/sorter.h"
#include "reduce/row_bounds.h"
#include "reduce/shard.h"

namespace streamscore {

enum class Verdict {
  kValid,
  kInvalid,  // by a value, so that it can be masked or skipped
  kMisfit,   // its labels and scores differ in number
};

inline size_t queriesIn(const Batch& batch) {
  return batch.predictionOffsets.given() ? std::max<size_t>(batch.predictionOffsets.size, 1) - 1
                                         : batch.rows();
}

class Ranker : public SharedWork {
 public:
  // With `fromSortedIds` both sides hold ids, and a side input holds the labels' grades.
  Ranker(const Batch&, bool fromSortedIds, Shard&);
  bool serves(const Batch&, bool fromSortedIds) const;

  void rank(size_t begin, size_t count);

  // These count from the start of the block.
  Verdict verdict(size_t i) const { return rows_[i].verdict; }
  Query query(size_t i) const {
    const Row &row = rows_[i], &next = rows_[i + 1];
    return {row.length, ties_.data() + row.firstTie, next.firstTie - row.firstTie,
            grades_.data() + row.firstGrade, next.firstGrade - row.firstGrade};
  }

 private:
  struct Row {
    Verdict verdict;
    size_t length, firstTie, firstGrade;
  };
  struct Judgment {
    double id, grade;
  };
  // Room for the relevant scores of one row, and the readers, in one precision.
  template <class T>
  struct Typed {
    Reader<T>&labels, &predictions;
    std::vector<T> found, distinct;
  };

  template <class Grade, class Score>
  Verdict rankScores(Span labels, Span predictions);
  template <class Grade, class Score>
  size_t findRelevant(const Grade* grades, const Score* scores, size_t size);
  template <class Score>
  void placeFew(const Score* scores, size_t size, const size_t* order, size_t relevant);
  template <class Score>
  void placeMany(const Score* scores, size_t size, const size_t* order, size_t relevant);

  Verdict rankIds(Span labels, Span predictions);
  bool readJudgments(Span labels);

  template <class T>
  Typed<T>& typed() {
    return std::get<Typed<T>>(typed_);
  }

  const Batch& batch_;
  const bool fromSortedIds_;
  const Kernels& kernels_;
  const RowBounds labelRows_, predictionRows_;
  std::tuple<Typed<float>, Typed<double>> typed_;
  Reader<double>& idGrades_;
  Sorter sorter_;

  size_t begin_ = 0;
  std::vector<Row> rows_;  // and one more, which ends the last
  std::vector<Tie> ties_;
  std::vector<double> grades_;

  std::vector<double> foundGrades_;
  std::vector<Judgment> judgments_;
};

}  // namespace streamscore
