// Parts of a plan: steps, and blocks summarised by what they need, make and break.
#pragma once

#include <span>
#include <vector>

#include "basics.hpp"

namespace planflex {

inline int words_for(int bits) { return (bits + 63) / 64; }
inline bool test(const Word* row, int bit) { return ((row[bit / 64] >> (bit % 64)) & 1) != 0; }

// Which producer each need of a part takes, four bits a need: 0 is the earliest, 1 the next.
using Picks = Word;
constexpr int kPickBits = 4;
constexpr int kLastPick = (1 << kPickBits) - 1;
inline int pick_shift(int need) { return (need * kPickBits) % 64; }

struct Range {
  int start = 0;
  int size = 0;
};

struct Part {
  int op = kNone;  // of a step
  Picks picks = 0;
  Range children;
  Range needs;   // what it takes from outside
  Range makes;   // what it does not need, and leaves true in every inner order
  Range breaks;  // what some inner order may leave false
  Range loose;   // what it was excused from restoring in every inner order
  Range sealed;  // what it restores in every inner order only by an ordering added for that
  std::size_t closure = 0;
  Word signature = 0;  // of a block: a hash of its needs, makes and breaks
  int steps = 1;
  int clutter = 0;  // blocks, picks and loose sets in it, which must each earn their place
  int depth = 0;
  std::int64_t pairs = 0;  // ordered pairs of the steps inside
  double cost = 0;
};

// Parts never change, so plans share them. They are allocated and dropped like a stack.
class Parts {
 public:
  struct Mark {
    std::size_t parts, numbers, words;
  };

  int size() const { return count(parts_); }
  const Part& operator[](int id) const { return parts_[id]; }
  // Valid until the next part is added.
  View operator[](Range range) const { return View(numbers_).subspan(range.start, range.size); }
  View children(int id) const { return (*this)[parts_[id].children]; }

  // The siblings at or before child `position` of a block, as a bit row.
  const Word* closure(int id, int position) const {
    const Part& block = parts_[id];
    const auto width = static_cast<std::size_t>(words_for(block.children.size));
    return &words_[block.closure + (position * width)];
  }

  int add(Part part) {
    parts_.push_back(part);
    return size() - 1;
  }
  Range keep(View numbers) {
    append(numbers_, numbers);
    return {count(numbers_) - count(numbers), count(numbers)};
  }
  std::size_t keep(std::span<const Word> words) {
    words_.insert(words_.end(), words.begin(), words.end());
    return words_.size() - words.size();
  }

  std::size_t bytes() const {
    return (parts_.size() * sizeof(Part)) + (numbers_.size() * 4) + (words_.size() * 8);
  }
  Mark mark() const { return {parts_.size(), numbers_.size(), words_.size()}; }
  void drop_since(Mark mark) {
    parts_.resize(mark.parts);
    numbers_.resize(mark.numbers);
    words_.resize(mark.words);
  }

 private:
  std::vector<Part> parts_;
  Ids numbers_;
  std::vector<Word> words_;
};

}  // namespace planflex
