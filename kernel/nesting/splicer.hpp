// Finds the facts that a sequence keeps returning to, and evens out the excursions from one.
//
// Such a fact is a *hub*. The excursions from it may be unordered with each other, so they promise
// the most when they hold all the steps and are equally long. A plan seldom comes like that. But
// where it passes two other facts twice, it can take the two stretches between them in either turn:
//
//   a (first) b (between) a (second) b      becomes      a (second) b (between) a (first) b
//
// That keeps the steps, and moves some of them from one excursion to another.
#pragma once

#include <array>
#include <numeric>
#include <optional>
#include <utility>

#include "core/parts.hpp"
#include "core/problem.hpp"

namespace planflex {

class Splicer {
 public:
  // `siblings` must be valid in `context`. The methods add their effort to `work`.
  Splicer(const Parts& parts, View siblings, const Context& context, Random& random, Work& work)
      : parts_(parts),
        siblings_(copied(siblings)),
        context_(context),
        random_(random),
        work_(work) {
    Lists broken;
    Lists made;
    Lists touched;
    Ids facts;
    for (const int id : siblings) {
      const Part& part = parts[id];
      broken.add(parts[part.breaks]);
      made.add(parts[part.makes]);
      assign(facts, parts[part.needs]);
      append(facts, parts[part.breaks]);
      append(facts, parts[part.makes]);
      std::ranges::sort(facts);
      facts.erase(std::ranges::unique(facts).begin(), facts.end());
      touched.add(facts);
      work_ += kIndexingWork * count(facts);
    }
    breakers_ = broken.inverted(count(context.entry));
    makers_ = made.inverted(count(context.entry));
    touchers_ = touched.inverted(count(context.entry));
    work_ += kIndexingWork * count(context.entry);
  }

  // The most promising first.
  Ids hubs() {
    reset();
    std::vector<std::pair<std::int64_t, int>> ranked;
    for (int fact = 0; fact < breakers_.size(); ++fact) {
      if (breakers_[fact].empty()) continue;
      find_visits(fact);
      const std::int64_t promise = promise_after({});
      if (promise > 0) ranked.emplace_back(-promise, fact);
    }
    std::ranges::sort(ranked);
    Ids found;
    for (const auto& [rank, fact] : ranked) found.push_back(fact);
    return found;
  }

  struct Sequence {
    Ids siblings;
    std::int64_t promise;  // the pairs of steps that lie in different excursions
  };

  // The siblings in a sequence that promises as much for `hub` as was found. It is valid but for
  // the gauges, which are not looked at.
  Sequence balanced(int hub) {
    reset();
    find_visits(hub);
    Sequence best{{}, promise_after({})};
    for (const Work limit = work_ + (kWorkASibling * size()); work_ < limit;) {
      const std::optional<Splice> splice = any_splice();
      if (!splice) continue;
      const std::int64_t promise = promise_after(*splice);
      if (promise <= best.promise || !can_run(*splice)) continue;
      apply(*splice);
      find_visits(hub);
      best.promise = promise;
    }
    for (const int place : sequence_) best.siblings.push_back(siblings_[place]);
    return best;
  }

 private:
  static constexpr Work kWorkASibling = 700;
  static constexpr Work kIndexingWork = 2;
  static constexpr Work kProposingWork = 6;
  static constexpr Work kRunningWork = 2;
  static constexpr int kStretches = 5;  // those of a splice, and what comes before and after it

  // The positions at which the three stretches begin, and the one after them.
  struct Splice {
    int first = 0, between = 0, second = 0, end = 0;
  };

  struct Visit {
    int position;
    bool leaves, returns;  // neither for a sibling that only needs the hub
  };

  const Part& at(int position) const { return parts_[siblings_[sequence_[position]]]; }
  int size() const { return count(siblings_); }
  int steps_between(int start, int end) const { return steps_before_[end] - steps_before_[start]; }

  void reset() {
    sequence_.resize(size());
    std::iota(sequence_.begin(), sequence_.end(), 0);
    position_of_ = sequence_;
    steps_before_.assign(size() + 1, 0);
    note_positions(0, size());
  }

  void note_positions(int start, int end) {
    for (int position = start; position < end; ++position) {
      position_of_[sequence_[position]] = position;
      steps_before_[position + 1] = steps_before_[position] + at(position).steps;
    }
    work_ += end - start;
  }

  void find_visits(int hub) {
    visits_.clear();
    for (const int place : touchers_[hub]) {
      visits_.push_back({.position = position_of_[place],
                         .leaves = std::ranges::binary_search(breakers_[hub], place),
                         .returns = std::ranges::binary_search(makers_[hub], place)});
    }
    work_ += kIndexingWork * count(visits_);
    std::ranges::sort(visits_, {}, &Visit::position);
  }

  // The whole sequence after `splice`, as ranges of the present positions.
  std::array<std::pair<int, int>, kStretches> stretches(Splice splice) const {
    const auto [first, between, second, end] = splice;
    return {{{0, first}, {second, end}, {between, second}, {first, between}, {end, size()}}};
  }

  std::int64_t promise_after(Splice splice) {
    std::int64_t pairs = 0;
    std::int64_t in_excursions = 0;
    const auto add_excursion = [&](int steps) {
      pairs += in_excursions * steps;
      in_excursions += steps;
    };
    int passed = 0;    // the steps of the stretches so far
    int left = kNone;  // the steps before the excursion that is under way
    for (const auto& [start, end] : stretches(splice)) {
      auto visit = std::ranges::lower_bound(visits_, start, {}, &Visit::position);
      for (; visit != visits_.end() && visit->position < end; ++visit) {
        const int before = passed + steps_between(start, visit->position);
        const int own = steps_between(visit->position, visit->position + 1);
        if (visit->leaves) {
          if (left == kNone) left = before;
        } else if (!visit->returns) {
          add_excursion(own);
        } else if (left != kNone) {
          add_excursion(before + own - std::exchange(left, kNone));
        }
      }
      passed += steps_between(start, end);
    }
    work_ += kProposingWork + count(visits_);
    return pairs;
  }

  // The position of a random sibling that breaks a fact which the one at `position` breaks too.
  int twin(int position) {
    const int fact = random_.pick_if_any(parts_[at(position).breaks]);
    return fact == kNone ? position : position_of_[random_.pick(breakers_[fact])];
  }

  std::optional<Splice> any_splice() {
    work_ += kProposingWork;
    const int one = random_.below(size());
    const int other = twin(one);
    const int first = std::min(one, other);
    const int second = std::max(one, other);
    if (first == second) return std::nullopt;
    const int between = first + 1 + random_.below(second - first);
    const int beyond = twin(between);
    if (beyond > second) return Splice{first, between, second, beyond};
    if (beyond < first && between < second) return Splice{beyond, first, between, second};
    return std::nullopt;
  }

  bool can_run(Splice splice) {
    state_ = context_.entry;
    work_ += copying_work(state_);
    for (const auto& [start, end] : stretches(splice)) {
      for (int position = start; position < end; ++position) {
        const Part& part = at(position);
        work_ += kRunningWork + part.needs.size + part.makes.size;
        if (!all_hold(parts_[part.needs], state_)) return false;
        for (const int fact : parts_[part.breaks]) state_[fact] = 0;
        for (const int fact : parts_[part.makes]) state_[fact] = 1;
      }
    }
    return all_hold(context_.goal, state_);
  }

  void apply(Splice splice) {
    Ids spliced;
    for (const auto& [start, end] : stretches(splice)) {
      append(spliced, View(sequence_).subspan(start, end - start));
    }
    sequence_ = std::move(spliced);
    note_positions(splice.first, splice.end);
  }

  const Parts& parts_;
  Ids siblings_;
  const Context& context_;
  Random& random_;
  Work& work_;
  Lists breakers_, makers_, touchers_;  // by fact: places in `siblings_`
  Ids sequence_;                        // by position: a place in `siblings_`
  Ids position_of_;                     // by place in `siblings_`
  Ids steps_before_;                    // by position
  std::vector<Visit> visits_;
  State state_;
};

}  // namespace planflex
