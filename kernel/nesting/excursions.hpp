// The stretches of a sequence that run from breaking one fact, the hub, to making it again.
#pragma once

#include "core/builder.hpp"

namespace planflex {

// Positions in a sequence.
struct Excursion {
  int first, last;

  bool operator==(const Excursion&) const = default;
};

class Excursions {
 public:
  // The methods add their effort to `work`.
  Excursions(const Builder& builder, View sequence, int hub, Work& work)
      : parts_(builder.parts),
        sequence_(sequence),
        work_(work),
        made_(builder.problem.facts()),
        broken_(builder.problem.facts()) {
    int left = kNone;
    for (int position = 0; position < count(sequence); ++position) {
      if (left == kNone && contains(breaks(position), hub)) {
        left = position;
      } else if (left != kNone && contains(makes(position), hub)) {
        bare_.push_back({left, position});
        left = kNone;
      }
    }
    work_ += count(sequence) + (builder.problem.facts() / kFactsAWork);
  }

  std::vector<Excursion> bare() const { return bare_; }

  // Each also takes in what is done at the hub and undone on the way, or the other way round:
  //
  //   load [go unload return]      becomes      [load go unload return]
  //
  // The block then restores the free hand as well as the place.
  std::vector<Excursion> widened() {
    std::vector<Excursion> wide;
    for (int number = 0; number < count(bare_); ++number) {
      const Excursion bare = bare_[number];
      const int start = wide.empty() ? 0 : wide.back().last + 1;
      const int end = number + 1 < count(bare_) ? bare_[number + 1].first : count(sequence_);
      note_net_changes(bare);
      Excursion found = bare;
      for (int before = bare.first - 1; before >= start; --before) {
        if (made_.count_in(breaks(before)) > 0) found.first = before;
      }
      for (int after = bare.last + 1; after < end; ++after) {
        if (broken_.count_in(makes(after)) > 0) found.last = after;
      }
      wide.push_back(found);
    }
    return wide;
  }

 private:
  static constexpr Work kSiblingWork = 2;
  static constexpr int kFactsAWork = 8;

  View makes(int position) const { return parts_[parts_[sequence_[position]].makes]; }
  View breaks(int position) const { return parts_[parts_[sequence_[position]].breaks]; }

  // The facts that an excursion turns from false to true, and from true to false.
  void note_net_changes(Excursion excursion) {
    made_.clear();
    broken_.clear();
    for (int position = excursion.first; position <= excursion.last; ++position) {
      for (const int fact : breaks(position)) note(fact, broken_, made_);
      for (const int fact : makes(position)) note(fact, made_, broken_);
      work_ += kSiblingWork + count(breaks(position)) + count(makes(position));
    }
  }

  static void note(int fact, Marks& changes, Marks& opposite) {
    if (opposite.has(fact)) {
      opposite.remove(fact);
    } else {
      changes.add(fact);
    }
  }

  const Parts& parts_;
  View sequence_;
  Work& work_;
  Marks made_, broken_;
  std::vector<Excursion> bare_;
};

}  // namespace planflex
