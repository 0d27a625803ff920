// Brackets a plan from the top down, at a cost that grows little faster than its length.
//
// A level gets a block around each excursion from its best hub, then from the next best with those
// blocks as single parts, and so on. The inside of each block is then treated in the same way.
// A robot's round trip from h, with each step shown as the place that it leaves:
//
//   as it came   h a b a c a h d e
//   hub h        [h a b a c a] [h d e]
//   hub a        [h [a b] [a c] a] [h d e]
//
// The choice of hubs is greedy and partly random. So each block, the largest first, is taken apart
// and bracketed anew for as long as that gains.
#pragma once

#include "core/builder.hpp"
#include "core/stop.hpp"
#include "nesting/excursions.hpp"
#include "nesting/splicer.hpp"

namespace planflex {

class Nester {
 public:
  Nester(const Problem& problem, Word seed) : builder_(problem), random_(seed) {}

  // A plan with the same steps as `plan`, and no more ordered pairs.
  Sketch nested(const Context& context, const Sketch& plan, Work effort, const Stop& stop) {
    stop_ = &stop;
    parts().clear();
    const int root = builder_.root(builder_.build(plan), context);
    const Place whole{context, true};
    const Work limit = work() + effort;
    const int best = improved(bracketed(root, whole, limit), whole, limit);
    Sketch made;
    builder_.sketch(parts().children(best), made);
    return made;
  }

 private:
  static constexpr int kPatience = 12;  // bracketings of one block in a row that gain nothing
  static constexpr int kHubsTried = 48;
  static constexpr double kSkipsHub = 0.3;  // or each new bracketing would begin like the last
  static constexpr int kRoundsAtLeast = 8;  // that a level's work must last for

  // Where a level stands: as the whole plan, or inside a block.
  struct Place {
    const Context& context;
    bool is_root;
  };

  // One way to bracket a level.
  struct Choice {
    int hub = kNone;
    Ids sequence;
    bool widened = false;
  };

  Parts& parts() { return builder_.parts; }
  Work work() const { return work_ + builder_.orders.work; }
  bool may_go_on(Work limit) const { return work() < limit && !stop_->due(); }
  Work halfway_to(Work limit) const { return std::midpoint(work(), limit); }

  int level_of(const Ids& siblings, Place place) {
    return place.is_root ? builder_.root(siblings, place.context) : builder_.block(siblings);
  }

  bool beats(int found, int level) {
    return found != kNone && parts()[found].pairs < parts()[level].pairs;
  }

  // The best of several bracketings of the steps of `level`, with the same done inside its blocks.
  int improved(int level, Place place, Work limit) {
    const Work own_limit = halfway_to(limit);
    for (int failures = 0; failures < kPatience && may_go_on(own_limit); ++failures) {
      const Parts::Mark mark = parts().mark();
      Ids steps;
      list_steps(level, steps);
      const int flat = level_of(steps, place);
      const int found = flat == kNone ? kNone : bracketed(flat, place, limit);
      if (beats(found, level)) {
        level = found;
        failures = 0;
      } else {
        parts().drop_since(mark);
      }
    }
    return with_each_block(level, place, limit, &Nester::improved);
  }

  void list_steps(int id, Ids& steps) {
    if (!parts()[id].is_block()) steps.push_back(id);
    for (const int child : parts().children(id)) list_steps(child, steps);
  }

  // One bracketing, down to the smallest blocks.
  int bracketed(int level, Place place, Work limit) {
    const Work own_limit = halfway_to(limit);
    const Work a_round = (limit - work()) / kRoundsAtLeast;
    for (int before = kNone; level != before && may_go_on(own_limit);) {
      before = std::exchange(level, around_best_hub(level, place, work() + a_round));
    }
    return with_each_block(level, place, limit, &Nester::bracketed);
  }

  // `level` itself if no hub gains anything.
  int around_best_hub(int level, Place place, Work limit) {
    const Ids siblings = copied(parts().children(level));
    Splicer splicer(parts(), siblings, place.context, random_, work_);
    Ids hubs = splicer.hubs();
    std::int64_t most_gain = 0;
    Choice best;
    const auto consider = [&](const Choice& choice) {
      const Parts::Mark mark = parts().mark();
      const int found = around(choice, place);
      if (found != kNone && parts()[level].pairs - parts()[found].pairs > most_gain) {
        most_gain = parts()[level].pairs - parts()[found].pairs;
        best = choice;
      }
      parts().drop_since(mark);
    };
    for (int tried = 0; tried < kHubsTried && !hubs.empty() && may_go_on(limit); ++tried) {
      // What a hub promises before splicing says little, so the later ones get a chance too.
      const auto chosen = hubs.begin() + random_.below(std::min(count(hubs), 1 + (2 * tried)));
      const int hub = *chosen;
      hubs.erase(chosen);
      if (most_gain == 0 && !hubs.empty() && random_.chance(kSkipsHub)) continue;
      const auto [spliced, promise] = splicer.balanced(hub);
      if (promise <= most_gain) continue;
      consider({hub, siblings});
      if (spliced != siblings) consider({hub, spliced});
      if (widens(hub, siblings)) consider({hub, siblings, true});
    }
    return most_gain == 0 ? level : around(best, place);
  }

  bool widens(int hub, const Ids& sequence) {
    Excursions excursions(builder_, sequence, hub, work_);
    return excursions.widened() != excursions.bare();
  }

  // The level with a block around each excursion, or kNone if it is not valid.
  int around(const Choice& choice, Place place) {
    const View sequence = choice.sequence;
    const int flat = level_of(choice.sequence, place);
    if (flat == kNone) return kNone;
    Excursions excursions(builder_, sequence, choice.hub, work_);
    Ids siblings;
    int done = 0;
    for (const auto [first, last] : choice.widened ? excursions.widened() : excursions.bare()) {
      append(siblings, sequence.subspan(done, first - done));
      if (choice.widened) {
        siblings.push_back(builder_.block(copied(sequence.subspan(first, last + 1 - first))));
      } else {
        enclose(flat, first, last, siblings);
      }
      done = last + 1;
    }
    append(siblings, sequence.subspan(done));
    return level_of(siblings, place);
  }

  // Adds the children from `first` to `last`, with a block around those ordered between the two.
  void enclose(int level, int first, int last, Ids& siblings) {
    Ids inside;
    Ids later;
    for (int position = first; position <= last; ++position) {
      const int id = parts().children(level)[position];
      const bool at_end = position == first || position == last;
      if (!at_end && !parts().leads_to(level, position, last)) {
        later.push_back(id);
      } else if (at_end || parts().leads_to(level, first, position)) {
        inside.push_back(id);
      } else {
        siblings.push_back(id);
      }
    }
    siblings.push_back(builder_.block(inside));
    append(siblings, later);
  }

  // Treats the inside of each block, with a share of the work that follows its steps.
  int with_each_block(int level, Place place, Work limit, int (Nester::*treat)(int, Place, Work)) {
    Ids siblings = copied(parts().children(level));
    int steps_left = parts()[level].steps;
    for (int& id : siblings) {
      const int steps = parts()[id].steps;
      if (steps > 2 && may_go_on(limit)) {
        const Context inside = context_inside(parts()[id]);
        id = (this->*treat)(id, {inside, false}, work() + ((limit - work()) * steps / steps_left));
      }
      steps_left -= steps;
    }
    const int found = level_of(siblings, place);
    return beats(found, level) ? found : level;
  }

  // Any sequence that is valid in this can stand in for the block's.
  Context context_inside(const Part& block) {
    Context inside{State(builder_.problem.facts(), 0), copied(parts()[block.makes]), {}, {}};
    for (const int fact : parts()[block.needs]) {
      inside.entry[fact] = 1;
      if (!contains(parts()[block.breaks], fact)) inside.goal.push_back(fact);
    }
    return inside;
  }

  Builder builder_;
  Random random_;
  const Stop* stop_ = nullptr;
  Work work_ = 0;
};

}  // namespace planflex
