#include "reduce/derivation.h"

#include <cmath>
#include <cstring>

#include "reduce/reduction.h"

namespace streamscore {
namespace {

using D = Derivation;

constexpr size_t kFewKeys = 4;

bool sameBits(const std::vector<double>& a, const std::vector<double>& b) {
  return a.size() == b.size() && (a.empty() || !std::memcmp(a.data(), b.data(), 8 * a.size()));
}

// One value from each value, or from each two.
template <class T>
class ByElement : public Deriver<T> {
 public:
  ByElement(const D& derivation, const Kernels& kernels)
      : d_(derivation),
        kernels_(kernels),
        source_(d_.source, kernels),
        second_(d_.second, kernels) {}

  void write(size_t begin, size_t count, T* to) override {
    const double* from = source_.read(begin, count);
    const auto& derive = kernelsFor<T>(kernels_).derive;
    if (d_.operation == D::kAbove)
      return derive.above(from, count, d_.parameter, d_.range, d_.values.data(), to);
    if (d_.operation == D::kProduct)
      return derive.product(from, second_.read(begin, count), count, to);
    if (d_.operation == D::kEqual) return derive.equal(from, second_.read(begin, count), count, to);
    const Lookup lookup{d_.keys.data(), d_.values.data(), d_.keys.size(), d_.parameter,
                        d_.keepsOthers};
    if (!d_.table.empty()) {
      derive.lookUpInTable(
          from, count,
          {&d_.tableStart, d_.table.data(), d_.table.size(), d_.parameter, d_.keepsOthers}, to);
    } else if (lookup.size <= kFewKeys) {
      derive.lookUpAmongFew(from, count, lookup, to);
    } else {
      for (size_t i = 0; i < count; i++) to[i] = static_cast<T>(search(from[i]));
    }
  }

 private:
  double search(double key) const {
    const double* found = d_.keys.data();
    for (size_t size = d_.keys.size(); size > 1; size -= size / 2)
      found += found[size / 2] <= key ? size / 2 : 0;
    if (*found == key) return d_.values[found - d_.keys.data()];
    return d_.keepsOthers || key != key ? key : d_.parameter;
  }

  const D& d_;
  const Kernels& kernels_;
  Reader<double> source_, second_;
};

// A row from each value. A block may begin and end within a row.
template <class T>
class Spreader : public Deriver<T> {
 public:
  Spreader(const D& derivation, const Kernels& kernels)
      : d_(derivation), source_(d_.source, kernels) {}

  void write(size_t begin, size_t count, T* to) override {
    const size_t width = d_.width, firstRow = begin / width;
    const size_t rows = (begin + count - 1) / width - firstRow + 1;
    const double* from = source_.read(firstRow, rows);
    const double columns = static_cast<double>(width);
    const bool isOneHot = d_.operation == D::kOneHot;
    if (isOneHot) std::fill_n(to, count, T{0});
    for (size_t row = 0, start = firstRow * width; row < rows; row++, start += width) {
      const double value = from[row];
      const int32_t id = value >= 0 && value < columns ? static_cast<int32_t>(value) : 0;
      if (isOneHot && id == value) {
        // Unsigned, so that a place before the block is also past it.
        const size_t at = start + id - begin;
        if (at < count) to[at] = 1;
      } else {
        std::fill(to + std::max(start, begin) - begin, to + std::min(start + width - begin, count),
                  isOneHot ? NAN : static_cast<T>(value));
      }
    }
  }

 private:
  const D& d_;
  Reader<double> source_;
};

// A value from each row. A row with a value out of range gives NaN.
template <class T, class Score>
class ByRow : public Deriver<T> {
 public:
  ByRow(const D& derivation, const Kernels& kernels)
      : d_(derivation), typed_(kernelsFor<Score>(kernels)), source_(d_.source, kernels) {}

  void write(size_t first, size_t total, T* to) override {
    const size_t width = d_.width;
    forEachBlock(0, total, rowsPerBlock(width), [&](size_t begin, size_t count) {
      const Score* rows = source_.read((first + begin) * width, count * width);
      const bool passed = typed_.inRange(rows, count * width, d_.range);
      double* ids = ids_.values;
      if (d_.operation == D::kColumn)
        std::fill_n(ids, count, d_.parameter);
      else
        typed_.argmax(rows, count, width, ids);
      for (size_t i = 0; d_.operation != D::kArgmax && i < count; i++)
        ids[i] = rows[i * width + static_cast<int32_t>(ids[i])];
      for (size_t i = 0; !passed && i < count; i++) {
        if (!typed_.inRange(rows + i * width, width, d_.range)) ids[i] = NAN;
      }
      for (size_t i = 0; i < count; i++) to[begin + i] = static_cast<T>(ids[i]);
      return true;
    });
  }

 private:
  const D& d_;
  const TypedKernels<Score>& typed_;
  Reader<Score> source_;
  BlockBuffer<double> ids_;
};

template <class T>
class Softmax : public Deriver<T> {
 public:
  Softmax(const D& derivation, const Kernels& kernels)
      : width_(derivation.width), kernels_(kernels), source_(derivation.source, kernels) {}

  void write(size_t begin, size_t count, T* to) override {
    // Whole rows are kept, as a long one serves many blocks.
    while (count > 0) {
      if (begin < first_ || begin >= end_) normalize(begin, count);
      const size_t taken = std::min(count, end_ - begin);
      kernelsFor<T>(kernels_).convert(ElementType::kFloat64, &rows_[begin - first_], 1, taken, to);
      begin += taken;
      count -= taken;
      to += taken;
    }
  }

 private:
  void normalize(size_t begin, size_t count) {
    const size_t rows = std::min((begin % width_ + count - 1) / width_ + 1, rowsPerBlock(width_));
    first_ = begin - begin % width_;
    end_ = first_ + rows * width_;
    rows_.resize(std::max(rows_.size(), end_ - first_ + kPadding));
    kernels_.softmax(source_.read(first_, end_ - first_), rows, width_, rows_.data());
  }

  const size_t width_;
  const Kernels& kernels_;
  Reader<double> source_;
  std::vector<double> rows_;
  size_t first_ = 0, end_ = 0;
};

void prepareLookup(D& d) {
  if (d.keys.empty()) {
    d.table = d.values;
    return;
  }
  require(d.keys.size() == d.values.size(), "expected a value for each key");
  const double span = d.keys.back() - d.keys.front();
  const bool isCompact = span >= 0 && span < 256 + 8 * static_cast<double>(d.keys.size());
  if (d.keys.size() <= kFewKeys || !isCompact || d.keepsOthers) return;
  d.tableStart = d.keys.front();
  d.table.assign(static_cast<size_t>(span) + 1, d.parameter);
  for (size_t i = 0; i < d.keys.size(); i++) {
    const double at = d.keys[i] - d.tableStart;
    require(at >= 0 && at <= span, "the keys must rise");
    d.table[static_cast<size_t>(at)] = d.values[i];
  }
}

}  // namespace

View Derivation::seal() {
  require(source.given() && width > 0 && width <= kMaxColumns, "bad derivation");
  require(operation != kAbove || values.size() == 2, "expected two values");
  require(operation != kColumn || (parameter >= 0 && parameter < static_cast<double>(width)),
          "the column is out of range");
  require((operation != kProduct && operation != kEqual) ||
              (second.given() && second.size == source.size),
          "the inputs differ in size");
  if (operation == kLookup) prepareLookup(*this);

  const bool spreads = operation == kOneHot || operation == kRepeat, reduces = operation >= kColumn;
  require(spreads ? source.size <= (size_t{1} << 48) / width : source.size % width == 0,
          "the values do not fill whole rows");
  const bool copies =
      operation == kRepeat || operation == kColumn || operation == kMax || keepsOthers;
  const bool isWide =
      operation == kProduct || operation == kSoftmax || (copies && !source.exactInFloat32());
  View view;
  view.derivation = this;
  view.sourceSize = std::max(source.size, source.sourceSize);
  view.type = isWide ? ElementType::kFloat64 : ElementType::kFloat32;
  view.addAxis({spreads ? source.size * width : reduces ? source.size / width : source.size, 1});
  return view;
}

bool Derivation::operator==(const Derivation& other) const {
  return operation == other.operation && source == other.source && second == other.second &&
         width == other.width && keepsOthers == other.keepsOthers &&
         sameBits({parameter, range.low, range.high},
                  {other.parameter, other.range.low, other.range.high}) &&
         sameBits(keys, other.keys) && sameBits(values, other.values);
}

bool areSame(const Derivation& a, const Derivation& b) { return a == b; }

template <class T>
std::unique_ptr<Deriver<T>> Deriver<T>::of(const Derivation& d, const Kernels& kernels) {
  if (d.operation == D::kSoftmax) return std::make_unique<Softmax<T>>(d, kernels);
  if (d.operation < D::kSoftmax) return std::make_unique<ByElement<T>>(d, kernels);
  if (d.operation < D::kColumn) return std::make_unique<Spreader<T>>(d, kernels);
  if (d.source.exactInFloat32()) return std::make_unique<ByRow<T, float>>(d, kernels);
  return std::make_unique<ByRow<T, double>>(d, kernels);
}

template class Deriver<float>;
template class Deriver<double>;

}  // namespace streamscore
