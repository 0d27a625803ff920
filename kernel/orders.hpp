// Derives the links and orders of a sequence of siblings: the paper's Algorithm 1, on bitsets.
#pragma once

#include <bit>
#include <span>
#include <vector>

#include "parts.hpp"
#include "problem.hpp"

namespace planflex {

// Producer and consumer are positions; kNone is the entry, and the sequence's length the goal.
struct Link {
  int producer, fact, consumer;
};

class Orders {
 public:
  explicit Orders(int facts) : slot_of_(facts, kNone) {}

  // Orders a whole plan. Returns false if the sequence is not valid.
  [[gnu::flatten]] bool derive(const Parts& parts, View siblings, const Context& context) {
    if (!link(parts, siblings, &context)) return false;
    for (const int fact : context.goal) {
      if (!supply(fact, count(siblings), 0, &context)) return false;
    }
    close(parts, siblings);
    return true;
  }

  // Orders the inside of a block, and sums it up. What the sequence breaks and restores, every
  // inner order restores, except for `loose` facts.
  [[gnu::flatten]] bool derive_block(const Parts& parts, View siblings, View loose) {
    if (!link(parts, siblings, nullptr)) return false;
    for (const Slot& slot : slots_) {
      if (!slot.broken || slot.first_maker == kNone || contains(loose, slot.fact)) continue;
      Making& making = makings_[slot.first_maker];
      if (making.use == kUnused) making.use = kSeals;
    }
    close(parts, siblings);
    summarise();
    return true;
  }

  // Row n holds sibling n and all that must precede it.
  std::span<const Word> closure() const { return {rows_.data(), offset(siblings_)}; }

  std::vector<Link> links;
  Ids needs, makes, breaks, sealed;
  std::int64_t pairs = 0;  // between the steps of different siblings
  Work work = 0;

 private:
  enum Use : std::uint8_t { kUnused, kLinked, kSeals };
  struct Making {
    int sibling, slot, next;
    Use use;
  };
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

  bool link(const Parts& parts, View siblings, const Context* context) {
    for (const Slot& slot : slots_) slot_of_[slot.fact] = kNone;
    slots_.clear();
    makings_.clear();
    links.clear();
    for (int position = 0; position < count(siblings); ++position) {
      const Part& part = parts[siblings[position]];
      work += 4 + part.needs.size + part.makes.size + part.breaks.size;
      Picks picks = part.picks;
      for (const int fact : parts[part.needs]) {
        if (!supply(fact, position, static_cast<int>(picks & kLastPick), context)) return false;
        picks = std::rotr(picks, kPickBits);
      }
      for (const int fact : parts[part.breaks]) {
        Slot& slot = slots_[slot_for(fact)];
        slot = {fact, kNone, kNone, 0, true, slot.from_entry};
      }
      for (const int fact : parts[part.makes]) {
        const int at = slot_for(fact);
        Slot& slot = slots_[at];
        (slot.makers++ == 0 ? slot.first_maker : makings_[slot.last_maker].next) = count(makings_);
        slot.last_maker = count(makings_);
        makings_.push_back({position, at, kNone, kUnused});
      }
    }
    return true;
  }

  // A block takes a fact from its entry only as a last resort, since that binds it outside.
  bool supply(int fact, int consumer, int pick, const Context* context) {
    Slot& slot = slots_[slot_for(fact)];
    const bool entry_can = !slot.broken && (context == nullptr || context->entry[fact] != 0);
    const int choices = slot.makers + (entry_can ? 1 : 0);
    if (choices == 0) return false;
    int rank = pick == 0 ? 0 : pick % choices;
    if (entry_can && (context != nullptr || slot.from_entry)) --rank;
    if (rank < 0 || rank == slot.makers) {
      slot.from_entry = true;
      links.push_back({kNone, fact, consumer});
      return true;
    }
    int making = slot.first_maker;
    while (rank-- > 0) making = makings_[making].next;
    makings_[making].use = kLinked;
    links.push_back({makings_[making].sibling, fact, consumer});
    return true;
  }

  std::size_t offset(int row) const { return static_cast<std::size_t>(row) * width_; }
  Word* row(int sibling) { return &rows_[offset(sibling)]; }
  // A fact's consumers, or breakers, so far, with all that precedes them.
  Word* consumers(int slot) { return row(siblings_ + (2 * slot)); }
  Word* breakers(int slot) { return row(siblings_ + (2 * slot) + 1); }

  bool includes(const Word* wide, const Word* narrow) const {
    for (int word = 0; word < width_; ++word) {
      if ((narrow[word] & ~wide[word]) != 0) return false;
    }
    return true;
  }

  void close(const Parts& parts, View siblings) {
    siblings_ = count(siblings);
    width_ = words_for(siblings_);
    rows_.assign(offset(siblings_ + (2 * count(slots_))), 0);
    work += (count(rows_) / 8) + (Work{width_ / 4} * count(links) / 2);
    sealed.clear();
    // Rows of a width known at compile time stay in registers.
    if (width_ == 1) {
      close_rows<1>(parts, siblings);
    } else if (width_ == 2) {
      close_rows<2>(parts, siblings);
    } else {
      close_rows<0>(parts, siblings);
    }
    count_pairs(parts, siblings);
  }

  void note_if_sealed(const Making& making, const Word* own) {
    if (making.use == kSeals && !includes(own, breakers(making.slot))) {
      sealed.push_back(slots_[making.slot].fact);
    }
  }

  template <int kWidth>
  void close_rows(const Parts& parts, View siblings) {
    auto link = links.begin();
    auto making = makings_.begin();
    for (int position = 0; position < count(siblings); ++position) {
      const int width = kWidth > 0 ? kWidth : (position / 64) + 1;
      const auto merge = [width](Word* __restrict into, const Word* __restrict from) {
        for (int word = 0; word < width; ++word) into[word] |= from[word];
      };
      const Part& part = parts[siblings[position]];
      Word* const own = row(position);
      own[position / 64] |= Word{1} << (position % 64);
      for (const auto end = link + part.needs.size; link != end; ++link) {
        if (link->producer != kNone) merge(own, row(link->producer));
      }
      for (const int fact : parts[part.breaks]) merge(own, consumers(slot_of_[fact]));
      for (const auto end = making + part.makes.size; making != end; ++making) {
        note_if_sealed(*making, own);
        if (making->use != kUnused) merge(own, breakers(making->slot));
      }
      for (const int fact : parts[part.needs]) merge(consumers(slot_of_[fact]), own);
      for (const int fact : parts[part.breaks]) merge(breakers(slot_of_[fact]), own);
    }
  }

  // Weighs each sibling by its steps, one binary digit of the weights at a time.
  void count_pairs(const Parts& parts, View siblings) {
    unsigned digits = 0;
    for (const int id : siblings) digits |= parts[id].steps;
    pairs = 0;
    for (; digits != 0; digits &= digits - 1) {
      const int digit = std::countr_zero(digits);
      plane_.assign(width_, 0);
      for (int position = 0; position < siblings_; ++position) {
        const std::int64_t steps = parts[siblings[position]].steps;
        std::int64_t earlier = 0;
        for (int word = 0; word <= position / 64; ++word) {
          earlier += std::popcount(row(position)[word] & plane_[word]);
        }
        pairs += (earlier << digit) * steps;
        plane_[position / 64] |= static_cast<Word>((steps >> digit) & 1) << (position % 64);
      }
    }
  }

  void summarise() {
    needs.clear();
    makes.clear();
    breaks.clear();
    for (int at = 0; at < count(slots_); ++at) {
      const Slot& slot = slots_[at];
      bool sure = false;
      for (int making = slot.first_maker; making != kNone && !sure;) {
        sure = includes(row(makings_[making].sibling), breakers(at));
        making = makings_[making].next;
      }
      if (slot.from_entry) needs.push_back(slot.fact);
      if (sure && !slot.from_entry) makes.push_back(slot.fact);
      if (!sure && slot.broken) breaks.push_back(slot.fact);
    }
    std::ranges::sort(needs);  // picks go by position, so equal needs must come in one order
  }

  Ids slot_of_;
  std::vector<Slot> slots_;
  std::vector<Making> makings_;
  std::vector<Word> rows_, plane_;
  int siblings_ = 0;
  int width_ = 0;
};

}  // namespace planflex
