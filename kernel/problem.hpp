// A task as STRIPS over numbered facts. A negated atom is a fact like any other.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "basics.hpp"

namespace planflex {

// For each fact, whether it is known to hold.
using State = std::vector<std::uint8_t>;

inline bool all_hold(View facts, const State& state) {
  return std::ranges::all_of(facts, [&](int fact) { return state[fact] != 0; });
}

inline int count_missing(View facts, const State& state) {
  int missing = count(facts);
  for (const int fact : facts) missing -= state[fact];
  return missing;
}

// What a plan, or a stretch of one, starts from and must reach.
struct Context {
  State entry;
  Ids goal;
};

struct Operators {
  Lists needs, makes, breaks;
  std::vector<double> costs;  // whole numbers, so that sums below 2^53 are exact
  Interner names;             // an action and its arguments
  Ids name_of;                // by operator
  Ids named;                  // by name: the first operator that has it

  int size() const { return count(costs); }
  View name(int op) const { return names[name_of[op]]; }
  int find(View name) const {
    const int id = names.find(name);
    return id == kNone ? kNone : named[id];
  }

  void add(View name, View needed, View made, View broken, double cost) {
    name_of.push_back(names.intern(name));
    if (name_of.back() == count(named)) named.push_back(size());
    needs.add(needed);
    makes.add(made);
    breaks.add(broken);
    costs.push_back(cost);
  }

  void apply(int op, State& state) const {
    for (const int fact : breaks[op]) state[fact] = 0;
    for (const int fact : makes[op]) state[fact] = 1;
  }
};

struct Problem : Operators {
  Context whole;
  Lists makers, consumers;  // operators, by fact

  Problem() = default;

  // Keeps, and numbers anew, only the facts that are needed somewhere and can be false.
  Problem(Operators all, const Context& context) : Operators(std::move(all)) {
    State lasting = context.entry;
    for (int op = 0; op < size(); ++op) {
      for (const int fact : breaks[op]) lasting[fact] = 0;
    }
    Ids number(lasting.size(), kNone);
    const auto keep = [&](View needed) {
      for (const int fact : needed) {
        if (lasting[fact] != 0 || number[fact] != kNone) continue;
        number[fact] = facts();
        whole.entry.push_back(context.entry[fact]);
      }
    };
    for (int op = 0; op < size(); ++op) keep(needs[op]);
    keep(context.goal);

    Ids kept;
    const auto renumbered = [&](View old, View except) -> View {
      kept.clear();
      for (const int fact : old) {
        if (number[fact] != kNone && !contains(except, fact)) kept.push_back(number[fact]);
      }
      std::ranges::sort(kept);
      kept.erase(std::ranges::unique(kept).begin(), kept.end());
      return kept;
    };
    Lists needed;
    Lists made;
    Lists broken;
    for (int op = 0; op < size(); ++op) {
      needed.add(renumbered(needs[op], {}));
      made.add(renumbered(makes[op], needs[op]));
      broken.add(renumbered(breaks[op], makes[op]));
    }
    needs = std::move(needed);
    makes = std::move(made);
    breaks = std::move(broken);
    append(whole.goal, renumbered(context.goal, {}));
    index();
  }

  void index() {
    makers = makes.inverted(facts());
    consumers = needs.inverted(facts());
  }

  int facts() const { return count(whole.entry); }
};

}  // namespace planflex
