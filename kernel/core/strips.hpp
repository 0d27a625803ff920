// The orders of a very long sequence of steps, whose rows of bits would not fit in memory.
//
// `Orders` says which steps follow which. Its second pass only merges rows, so here it is run for
// one strip of their columns at a time. All that is kept is the count of pairs and the basic
// orderings. Gauges cannot be ordered like this, since the `Ledger` reads whole rows.
#pragma once

#include <array>

#include "core/orders.hpp"

namespace planflex {

class Strips {
 public:
  // `links` are those of `steps` as a whole plan, over a problem with so many `facts`.
  Strips(const Parts& parts, View steps, const std::vector<Link>& links, int facts)
      : steps_(count(steps)),
        sources_(steps_),
        targets_(steps_),
        consumers_(facts, kNone),
        breakers_(facts, kNone) {
    list_merges(parts, steps, links);
    for (int first = 0; first < steps_; first += kColumns) close(first);
    std::ranges::sort(basic);
  }

  std::int64_t pairs = 0;
  std::vector<std::pair<int, int>> basic;

 private:
  static constexpr int kWords = 16;
  static constexpr int kColumns = kWords * kWordBits;

  // Some steps with all that precede them, and those among these that precede another.
  struct Row {
    std::array<Word, kWords> all{}, implied{};
    bool is_empty = true;

    void add(const Row& other) {
      if (other.is_empty) return;
      merge(all.data(), other.all.data(), kWords);
      merge(implied.data(), other.implied.data(), kWords);
      is_empty = false;
    }
  };

  // Goes backwards, so as to know which unions will be read.
  void list_merges(const Parts& parts, View steps, const std::vector<Link>& links) {
    std::vector<Ids> supplied(steps_);
    for (const Link& link : links) {
      if (link.producer == kNone) continue;
      supplied[link.producer].push_back(link.fact);
      if (link.consumer < steps_) sources_[link.consumer].push_back(link.producer);
    }
    int rows = steps_;
    for (int position = steps_ - 1; position >= 0; --position) {
      const auto write = [&](int row) {
        if (row != kNone) targets_[position].push_back(row);
      };
      const auto read = [&](int& row) {
        if (row == kNone) row = rows++;
        sources_[position].push_back(row);
      };
      const Part& step = parts[steps[position]];
      for (const int fact : parts[step.needs]) write(consumers_[fact]);
      for (const int fact : parts[step.breaks]) write(breakers_[fact]);
      for (const int fact : parts[step.breaks]) read(consumers_[fact]);
      for (const int fact : supplied[position]) read(breakers_[fact]);
    }
    rows_.resize(rows);
  }

  void close(int first) {
    for (Row& row : rows_) {
      if (!row.is_empty) row = {};
    }
    for (int position = first; position < steps_; ++position) {
      Row& own = rows_[position];
      for (const int source : sources_[position]) own.add(rows_[source]);
      if (!own.is_empty) note_predecessors(own, first, position);
      if (position < first + kColumns) {
        set_bit(own.all.data(), position - first);
        own.is_empty = false;
      }
      for (const int target : targets_[position]) rows_[target].add(own);
    }
  }

  void note_predecessors(Row& own, int first, int position) {
    for (int word = 0; word < kWords; ++word) {
      pairs += std::popcount(own.all[word]);
      for (Word direct = own.all[word] & ~own.implied[word]; direct != 0; direct &= direct - 1) {
        basic.emplace_back(first + (word * kWordBits) + std::countr_zero(direct), position);
      }
    }
    own.implied = own.all;
  }

  int steps_;
  std::vector<Ids> sources_, targets_;  // by step: the rows that it merges, and that merge it
  Ids consumers_, breakers_;            // by fact: the row of their union, if a later step reads it
  std::vector<Row> rows_;
};

}  // namespace planflex
