// Drives the whole kernel without Python, for `make sanitize`: grounds a small delivery task, plans
// for it, and anneals the plan on a thread for each objective until another stops them.
#include <cstdio>
#include <thread>

#include "core/excerpt.hpp"
#include "core/strips.hpp"
#include "ground/grounder.hpp"
#include "nesting/nester.hpp"
#include "recovery/mender.hpp"
#include "search/annealer.hpp"

namespace planflex {
namespace {

enum Symbol : std::uint8_t { kAt, kHolds, kFree, kGo, kTake, kLeave, kFirstObject };
constexpr int kMostRounds = 12;  // one round of the annealer finds a gain only by chance
constexpr int kRooms = 6;
constexpr int kRobots = 2;
constexpr int kBoxes = 24;  // enough for more than 64 steps, a row of two words

Ids objects(int first, int number) {
  Ids made;
  for (int at = 0; at < number; ++at) made.push_back(kFirstObject + first + at);
  return made;
}

Problem delivery(const Stop& stop) {
  const Ids rooms = objects(0, kRooms);
  const Ids robots = objects(kRooms, kRobots);
  const Ids boxes = objects(kRooms + kRobots, kBoxes);
  std::vector<Ids> atoms;
  Ids initial;
  Ids goal;
  const auto number = [&](const Ids& atom) {
    atoms.push_back(atom);
    return count(atoms) - 1;
  };
  for (const int robot : robots) {
    initial.push_back(number({kAt, robot, rooms[0]}));
    initial.push_back(number({kFree, robot}));
  }
  for (const int box : boxes) {
    initial.push_back(number({kAt, box, rooms[box % kRooms]}));
    goal.push_back(true_fact(number({kAt, box, rooms[(box + 2) % kRooms]})));
  }
  const Pattern here{kAt, ~0, ~1};
  const Pattern there{kAt, ~0, ~2};
  const Pattern lies{kAt, ~2, ~1};
  const Pattern held{kHolds, ~0, ~2};
  const Pattern empty{kFree, ~0};
  const std::vector<Ids> handling{robots, rooms, boxes};
  const std::vector<Schema> schemas{
      {{kGo, ~0, ~1, ~2}, {robots, rooms, rooms}, {here}, {there}, {there}, {here}, {}, 1},
      {{kTake, ~0, ~1, ~2}, handling, {here, lies, empty}, {}, {held}, {lies, empty}, {}, 1},
      {{kLeave, ~0, ~1, ~2}, handling, {here, held}, {}, {lies, empty}, {held}, {}, 1},
  };
  Grounder grounder(atoms, initial, goal, true);
  grounder.ground(schemas, {kAt, kHolds, kFree}, {}, 10'000, 10'000'000, stop);
  return grounder.finish();
}

Sketch flat(const Ids& ops) {
  Sketch sketch;
  for (const int op : ops) sketch.emplace_back(op, 0, Ids{}, 0);
  return sketch;
}

// Whether the search improved on the plan.
bool anneal(const Problem& problem, const Ids& ops, const char* objective, const Stop& stop) {
  Annealer annealer(problem, objective, 1);
  annealer.stay_close_to(ops);
  annealer.start(problem.whole, flat(ops), count(ops), ops);
  const Rank before = annealer.best().first;
  Round round{.work = 6'000'000,
              .hot = 0.1,
              .cold = 0.02,
              .thrift = 0.2,
              .fine = 1.5,
              .overdraft = 3,
              .loyalty = 0.1,
              .leash = 5,
              .opening = true,
              .shares = {}};
  for (const MoveRow& move : kMoves) round.shares[move.name] = 1;
  bool improved = false;  // by counted work, so on every machine
  for (int rounds = 0; rounds < kMostRounds && !improved; ++rounds) {
    annealer.anneal(round, Stop());
    improved = annealer.best().first < before;
  }
  round.work = std::numeric_limits<int>::max();
  round.hot = 1;
  annealer.anneal(round, stop);
  return improved;
}

// Whether a plan that carries one box at a time, and returns after each, gets blocks.
bool nest(const Problem& problem, const Stop& stop) {
  constexpr Work kWork = 10'000'000;
  const Ids rooms = objects(0, kRooms);
  const int robot = objects(kRooms, kRobots)[0];
  Ids ops;
  const auto go = [&](int from, int to) {
    if (from != to) ops.push_back(problem.find(Ids{kGo, robot, from, to}));
  };
  for (const int box : objects(kRooms + kRobots, kBoxes)) {
    const int source = rooms[box % kRooms];
    const int target = rooms[(box + 2) % kRooms];
    go(rooms[0], source);
    ops.push_back(problem.find(Ids{kTake, robot, source, box}));
    go(source, target);
    ops.push_back(problem.find(Ids{kLeave, robot, target, box}));
    go(target, rooms[0]);
  }
  return Nester(problem, 1).nested(problem.whole, flat(ops), kWork, stop).size() > ops.size();
}

// Whether the orders in strips are those of whole rows, with walks enough for a second strip.
bool order_in_strips(const Problem& problem, const Ids& ops) {
  constexpr int kWalks = 300;
  const Ids rooms = objects(0, kRooms);
  Builder builder(problem);
  Ids steps;
  for (int walk = 0; walk < kWalks; ++walk) {
    for (const int robot : objects(kRooms, kRobots)) {
      steps.push_back(builder.step(problem.find(Ids{kGo, robot, rooms[0], rooms[1]})));
      steps.push_back(builder.step(problem.find(Ids{kGo, robot, rooms[1], rooms[0]})));
    }
  }
  for (const int op : ops) steps.push_back(builder.step(op));
  const int root = builder.root(steps, problem.whole);
  if (root == kNone) return false;
  const Strips strips(builder.parts, steps, builder.orders.links, problem.facts());
  return strips.pairs == builder.parts[root].pairs &&
         strips.basic == basic_orderings(builder.parts, root);
}

// With a gap in its guide, and with no guide at all.
bool mend(const Problem& whole, const Ids& ops, const Stop& stop) {
  Operators all = static_cast<const Operators&>(whole);
  all.footprints = {};
  const int goal = all.size();
  all.add(Ids{kNone}, whole.whole.goal, {}, {}, 0);
  const Problem problem(std::move(all), whole.whole);
  const auto is_mended = [&](const Ids& guide) {
    constexpr Work kWork = 100'000'000;
    return Mender(problem, guide, {goal}, {goal}, stop).mend(kWork).has_value();
  };
  return is_mended(Ids(ops.begin() + 2, ops.end())) && is_mended({});
}

bool run() {
  Stop stop;
  const Problem problem = delivery(stop);
  const auto plans = SubplanSearch(problem).find(problem.whole, 200, {1, 20'000, 2'000}, stop);
  if (plans.empty()) return false;
  if (Excerpt(problem, plans[0], {}, 200).problem.size() != 200) return false;
  if (!mend(problem, plans[0], stop) || !nest(problem, stop)) return false;
  if (!order_in_strips(problem, plans[0])) return false;
  std::atomic<int> improved = 0;
  const auto search = [&](const char* objective) {
    improved += anneal(problem, plans[0], objective, stop) ? 1 : 0;
  };
  std::vector<std::thread> threads;
  for (const char* objective : {"flex", "concurrency", "makespan"}) {
    threads.emplace_back(search, objective);
  }
  std::this_thread::sleep_for(std::chrono::seconds(3));
  stop.request();
  for (std::thread& thread : threads) thread.join();
  return improved == count(threads);
}

}  // namespace
}  // namespace planflex

int main() {  // NOLINT(bugprone-exception-escape): an exception should fail the run
  const bool passed = planflex::run();
  std::puts(passed ? "the kernel ran clean" : "the kernel found no plan, or no better one");
  return passed ? 0 : 1;
}
