// Derives the links and orders of a sequence of siblings: the paper's Algorithm 1, on bitsets.
//
// One pass over the sequence links each need to a producer: the entry, or a sibling that has made
// the fact since it was last broken. A second pass gives each sibling a row of bits, for itself and
// all that must precede it. A sibling follows
//
//   - the producers that it is linked to,
//   - every earlier consumer of a fact that it breaks, and
//   - every earlier breaker of a fact that it supplies.
//
//   position  sibling  needs   makes   breaks   follows                    row
//   0         open     shut    open    shut                                0
//   1         pass a   open                     0, its producer            0 1
//   2         pass b   open                     0, its producer            0   2
//   3         close    open    shut    open     1 and 2, which need open   0 1 2 3
//
// The two passes stay unordered. Each fact keeps the union of its consumers' rows and of its
// breakers' rows, so a sibling's row is a few merges, however many siblings came before.
// The `Ledger` adds what the gauges call for.
#pragma once

#include <bit>
#include <utility>

#include "core/ledger.hpp"
#include "core/parts.hpp"
#include "core/problem.hpp"

namespace planflex {

// Producer and consumer are positions; kNone is the entry, and the sequence's length the goal.
struct Link {
  int producer, fact, consumer;
};

class Orders {
 public:
  explicit Orders(const Problem& problem)
      : slot_of_(problem.facts(), kNone),
        ledger_(problem.gauges()),
        numeric_(problem.gauges() > 0) {}

  // Orders a whole plan. Returns false if the sequence is not valid.
  [[gnu::flatten]] bool derive(const Parts& parts, View siblings, const Context& context) {
    if (!link_plan(parts, siblings, context) || !sum_draws(parts, siblings, &context)) return false;
    close(parts, siblings, &context.amounts);
    return true;
  }

  // The first pass alone, for `Strips`, which must agree with the second.
  bool link_plan(const Parts& parts, View siblings, const Context& context) {
    if (!link(parts, siblings, &context)) return false;
    for (const int fact : context.goal) {
      if (!supply(fact, count(siblings), 0, &context)) return false;
    }
    return true;
  }

  // Orders the inside of a block, and sums it up. What the sequence breaks and restores, every
  // inner order restores, except for `loose` facts.
  [[gnu::flatten]] bool derive_block(const Parts& parts, View siblings, View loose) {
    if (!link(parts, siblings, nullptr) || !sum_draws(parts, siblings, nullptr)) return false;
    for (const Slot& slot : slots_) {
      const bool restored = slot.broken && slot.first_maker != kNone;
      if (!restored || contains(loose, slot.fact)) continue;
      Making& making = makings_[slot.first_maker];
      if (making.use == kUnused) making.use = kSeals;
    }
    close(parts, siblings, nullptr);
    summarise();
    return true;
  }

  // Row n holds sibling n and all that must precede it.
  std::span<const Word> closure() const { return {rows_.data(), offset(siblings_)}; }

  // Those of the last block.
  DrawView draws() const { return ledger_.total.draws; }

  std::vector<Link> links;
  Ids needs, makes, breaks, sealed;  // of the last block
  std::int64_t pairs = 0;            // between the steps of different siblings
  Work work = 0;

 private:
  static constexpr Work kSiblingWork = 4;
  static constexpr int kWordsClearedAWork = 8;
  static constexpr int kWordsMergedAWork = 4;

  enum Use : std::uint8_t { kUnused, kLinked, kSeals };

  // One sibling's making of one fact, in a list with the later makings of that fact.
  struct Making {
    int sibling, slot, next;
    Use use;
  };

  // What the sequence has done to one fact so far.
  struct Slot {
    int fact;
    int first_maker = kNone;  // the makings since the fact was last broken
    int last_maker = kNone;
    int makers = 0;
    bool broken = false;
    bool from_entry = false;
  };

  int slot_for(int fact) {
    if (slot_of_[fact] == kNone) {
      slot_of_[fact] = count(slots_);
      slots_.push_back({fact});
    }
    return slot_of_[fact];
  }

  // Without a `context` this is the inside of a block, whose entry may hold any fact.
  bool link(const Parts& parts, View siblings, const Context* context) {
    for (const Slot& slot : slots_) slot_of_[slot.fact] = kNone;
    slots_.clear();
    makings_.clear();
    links.clear();
    for (int position = 0; position < count(siblings); ++position) {
      const Part& part = parts[siblings[position]];
      work += kSiblingWork + part.needs.size + part.makes.size + part.breaks.size;
      const View needed = parts[part.needs];
      for (int need = 0; need < count(needed); ++need) {
        if (!supply(needed[need], position, part.picks.rank(need), context)) return false;
      }
      for (const int fact : parts[part.breaks]) note_breaking(fact);
      for (const int fact : parts[part.makes]) note_making(fact, position);
    }
    return true;
  }

  bool sum_draws(const Parts& parts, View siblings, const Context* context) {
    if (!numeric_) return true;
    Total& total = ledger_.total;
    total.clear();
    for (const int id : siblings) {
      work += parts[id].draws.size;
      if (!total.add(parts.draws(parts[id]))) return false;
    }
    if (context == nullptr) return true;
    return total.add(context->minimums) && suffice(context->amounts, total.draws);
  }

  void note_breaking(int fact) {
    Slot& slot = slots_[slot_for(fact)];
    slot = {.fact = fact, .broken = true, .from_entry = slot.from_entry};
  }

  void note_making(int fact, int sibling) {
    const int at = slot_for(fact);
    Slot& slot = slots_[at];
    const int making = count(makings_);
    if (slot.makers == 0) {
      slot.first_maker = making;
    } else {
      makings_[slot.last_maker].next = making;
    }
    slot.last_maker = making;
    ++slot.makers;
    makings_.push_back({sibling, at, kNone, kUnused});
  }

  bool supply(int fact, int consumer, int pick, const Context* context) {
    Slot& slot = slots_[slot_for(fact)];
    const bool entry_can = !slot.broken && (context == nullptr || context->entry[fact] != 0);
    const int choices = slot.makers + (entry_can ? 1 : 0);
    if (choices == 0) return false;
    const int rank = pick == 0 ? 0 : pick % choices;  // most picks are 0, and dividing is slow
    // A block takes a fact from its entry only as a last resort, since that binds it outside.
    const bool entry_first = entry_can && (context != nullptr || slot.from_entry);
    if (rank == (entry_first ? 0 : slot.makers)) {
      slot.from_entry = true;
      links.push_back({kNone, fact, consumer});
      return true;
    }
    int making = slot.first_maker;
    for (int passed = entry_first ? 1 : 0; passed < rank; ++passed) making = makings_[making].next;
    makings_[making].use = kLinked;
    links.push_back({makings_[making].sibling, fact, consumer});
    return true;
  }

  // The siblings' rows come first, then two for each slot.
  std::size_t offset(int row) const { return static_cast<std::size_t>(row) * width_; }
  Word* row(int sibling) { return &rows_[offset(sibling)]; }
  Word* consumers(int slot) { return row(siblings_ + (2 * slot)); }
  Word* breakers(int slot) { return row(siblings_ + (2 * slot) + 1); }

  void close(const Parts& parts, View siblings, const Amounts* entry) {
    siblings_ = count(siblings);
    width_ = words_for(siblings_);
    rows_.assign(offset(siblings_ + (2 * count(slots_))), 0);
    work += count(rows_) / kWordsClearedAWork;
    work += Work{width_ / kWordsMergedAWork} * count(links) / 2;  // a row is half full on average
    sealed.clear();
    if (numeric_) ledger_.open(entry, rows_.data(), width_);
    // Rows of a width known at compile time stay in registers.
    if (width_ == 1) {
      close_rows<1>(parts, siblings);
    } else if (width_ == 2) {
      close_rows<2>(parts, siblings);
    } else {
      close_rows<kAnyWidth>(parts, siblings);
    }
    work += std::exchange(ledger_.work, 0);
    count_pairs(parts, siblings);
  }

  static constexpr int kAnyWidth = 0;

  template <int kWidth>
  void close_rows(const Parts& parts, View siblings) {
    auto link = links.begin();
    auto making = makings_.begin();
    for (int position = 0; position < count(siblings); ++position) {
      const int words = kWidth == kAnyWidth ? word_of(position) + 1 : kWidth;
      const Part& part = parts[siblings[position]];
      Word* const own = row(position);
      set_bit(own, position);
      for (const auto end = link + part.needs.size; link != end; ++link) {
        if (link->producer != kNone) merge(own, row(link->producer), words);
      }
      for (const int fact : parts[part.breaks]) merge(own, consumers(slot_of_[fact]), words);
      for (const auto end = making + part.makes.size; making != end; ++making) {
        note_if_sealed(*making, own);
        if (making->use != kUnused) merge(own, breakers(making->slot), words);
      }
      if (part.draws.size > 0) ledger_.place(position, parts.draws(part));
      for (const int fact : parts[part.needs]) merge(consumers(slot_of_[fact]), own, words);
      for (const int fact : parts[part.breaks]) merge(breakers(slot_of_[fact]), own, words);
    }
  }

  void note_if_sealed(const Making& making, const Word* own) {
    if (making.use == kSeals && !includes(own, breakers(making.slot), width_)) {
      sealed.push_back(slots_[making.slot].fact);
    }
  }

  // Weighs each sibling by its steps. Counting bits can do that one binary digit at a time.
  void count_pairs(const Parts& parts, View siblings) {
    unsigned digits_in_use = 0;
    for (const int id : siblings) digits_in_use |= parts[id].steps;
    pairs = 0;
    for (int digit = 0; (digits_in_use >> digit) != 0; ++digit) {
      if (has_digit(digits_in_use, digit)) pairs += pairs_by_digit(parts, siblings, digit) << digit;
    }
  }

  static bool has_digit(unsigned number, int digit) { return ((number >> digit) & 1) != 0; }

  // Each step counts the earlier siblings whose number of steps has this binary digit.
  std::int64_t pairs_by_digit(const Parts& parts, View siblings, int digit) {
    std::int64_t found = 0;
    with_digit_.assign(width_, 0);
    for (int position = 0; position < siblings_; ++position) {
      const int steps = parts[siblings[position]].steps;
      std::int64_t earlier = 0;
      for (int word = 0; word <= word_of(position); ++word) {
        earlier += std::popcount(row(position)[word] & with_digit_[word]);
      }
      found += earlier * steps;
      with_digit_[word_of(position)] |= has_digit(steps, digit) ? mask_of(position) : 0;
    }
    return found;
  }

  // Whether some maker of a slot's fact follows all its breakers.
  bool surely_made(int slot) {
    for (int making = slots_[slot].first_maker; making != kNone; making = makings_[making].next) {
      if (includes(row(makings_[making].sibling), breakers(slot), width_)) return true;
    }
    return false;
  }

  void summarise() {
    needs.clear();
    makes.clear();
    breaks.clear();
    for (int at = 0; at < count(slots_); ++at) {
      const Slot& slot = slots_[at];
      const bool sure = surely_made(at);
      if (slot.from_entry) needs.push_back(slot.fact);
      if (sure && !slot.from_entry) makes.push_back(slot.fact);
      if (!sure && slot.broken) breaks.push_back(slot.fact);
    }
    std::ranges::sort(needs);  // picks go by position, so equal needs must come in one order
  }

  Ids slot_of_;  // by fact
  Ledger ledger_;
  bool numeric_;
  std::vector<Slot> slots_;
  std::vector<Making> makings_;
  std::vector<Word> rows_, with_digit_;
  int siblings_ = 0;
  int width_ = 0;
};

// The pairs of a block's children that are ordered, and not just by way of others.
inline std::vector<std::pair<int, int>> basic_orderings(const Parts& parts, int block) {
  std::vector<std::pair<int, int>> found;
  std::vector<Word> unexplained;
  for (int later = 0; later < parts[block].children.size; ++later) {
    const Word* row = parts.closure(block, later);
    unexplained.assign(row, row + word_of(later) + 1);
    unexplained.back() &= ~mask_of(later);
    for (int word = word_of(later); word >= 0; --word) {
      while (unexplained[word] != 0) {
        const int last = (kWordBits * (word + 1)) - 1 - std::countl_zero(unexplained[word]);
        found.emplace_back(last, later);
        for (int at = 0; at <= word; ++at) unexplained[at] &= ~parts.closure(block, last)[at];
      }
    }
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace planflex
