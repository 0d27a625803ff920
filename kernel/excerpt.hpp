// The part of a problem that one independent piece of a plan can use, as a problem of its own.
#pragma once

#include <bit>
#include <unordered_map>
#include <unordered_set>

#include "problem.hpp"

namespace planflex {

class Excerpt {
 public:
  // Takes the piece's `own` operators, and outwards from them up to `most` that keep clear of the
  // `other` pieces: of their facts, and of the objects that only they use.
  Excerpt(const Problem& whole, const Ids& own, const Ids& others, int most) {
    State end = whole.whole.entry;
    for (const int op : own) whole.apply(op, end);
    choose(whole, own, others, end, most);
    std::ranges::sort(facts);  // picks go by the order of a part's needs, so that must not change
    copy(whole);
    set_ends(whole, end);
    problem.index();
  }

  Problem problem;
  Ids operators, facts;  // the whole problem's numbers
  Word fingerprint = 0;  // the same for excerpts that differ in names alone

 private:
  void choose(const Problem& whole, const Ids& own, const Ids& others, const State& end, int most) {
    Marks needed(whole.facts());
    Marks broken(whole.facts());
    for (const int fact : whole.whole.goal) {
      if (end[fact] == 0) needed.add(fact);
    }
    std::unordered_set<int> foreign;
    for (const int op : others) {
      for (const int fact : whole.needs[op]) needed.add(fact);
      for (const int fact : whole.breaks[op]) broken.add(fact);
      for (const int object : whole.name(op).subspan(1)) foreign.insert(object);
    }
    std::unordered_set<int> seen;
    Marks reached(whole.facts());
    const auto take = [&](int op) {
      operators.push_back(op);
      for (const View touched : {whole.needs[op], whole.makes[op], whole.breaks[op]}) {
        for (const int fact : touched) {
          if (reached.add(fact)) facts.push_back(fact);
        }
      }
    };
    for (const int op : own) {
      for (const int object : whole.name(op).subspan(1)) foreign.erase(object);
      if (seen.insert(op).second) take(op);
    }
    const auto is_clear = [&](int op) {
      const auto is_foreign = [&](int object) { return foreign.contains(object); };
      return needed.count_in(whole.breaks[op]) + broken.count_in(whole.needs[op]) == 0 &&
             std::ranges::none_of(whole.name(op).subspan(1), is_foreign);
    };
    for (int next = 0; next < count(facts); ++next) {
      for (const View near : {whole.makers[facts[next]], whole.consumers[facts[next]]}) {
        for (const int op : near) {
          if (count(operators) >= most) return;
          if (is_clear(op) && seen.insert(op).second) take(op);
        }
      }
    }
  }

  void copy(const Problem& whole) {
    std::unordered_map<int, int> symbols;
    for (const int op : operators) {
      Ids name;
      for (const int symbol : whole.name(op)) {
        name.push_back(symbols.try_emplace(symbol, count(symbols)).first->second);
      }
      problem.add(noted(name), local(whole.needs[op]), local(whole.makes[op]),
                  local(whole.breaks[op]), whole.costs[op]);
      fingerprint = scramble(fingerprint + std::bit_cast<Word>(whole.costs[op]));
    }
  }

  // The piece owes the goals that hold when it has run alone.
  void set_ends(const Problem& whole, const State& end) {
    Ids goal;
    for (const int fact : whole.whole.goal) {
      if (end[fact] != 0 && std::ranges::binary_search(facts, fact)) goal.push_back(fact);
    }
    problem.whole.goal = local(goal);
    for (const int fact : facts) problem.whole.entry.push_back(whole.whole.entry[fact]);
    noted({problem.whole.entry.begin(), problem.whole.entry.end()});
  }

  Ids local(View global) {
    Ids found;
    for (const int fact : global) {
      found.push_back(static_cast<int>(std::ranges::lower_bound(facts, fact) - facts.begin()));
    }
    return noted(found);
  }

  Ids noted(Ids numbers) {
    for (const int number : numbers) fingerprint = scramble(fingerprint + number + 1);
    fingerprint = scramble(fingerprint);
    return numbers;
  }
};

}  // namespace planflex
