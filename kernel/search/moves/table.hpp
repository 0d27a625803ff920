// Every move of the search. Python finds them by name.
#pragma once

#include <array>
#include <memory>

#include "search/moves/balance.hpp"
#include "search/moves/bracket.hpp"
#include "search/moves/drop.hpp"
#include "search/moves/grow.hpp"
#include "search/moves/hand_over.hpp"
#include "search/moves/hasten.hpp"
#include "search/moves/loosen.hpp"
#include "search/moves/overtake.hpp"
#include "search/moves/rebind.hpp"
#include "search/moves/relinearise.hpp"
#include "search/moves/relink.hpp"
#include "search/moves/reorder.hpp"
#include "search/moves/replan.hpp"
#include "search/moves/revisit.hpp"
#include "search/moves/shift.hpp"
#include "search/moves/shrink.hpp"
#include "search/moves/swap.hpp"
#include "search/moves/unbracket.hpp"
#include "search/moves/undo.hpp"
#include "search/moves/vary.hpp"

namespace planflex {

struct MoveRow {
  const char* name;
  const char* group;
  double share;
  bool changes_steps;
  std::unique_ptr<Move> (*make)(Workbench&);
};

template <class Kind>
constexpr MoveRow move_row() {
  const auto make = [](Workbench& bench) -> std::unique_ptr<Move> {
    return std::make_unique<Kind>(bench);
  };
  return {Kind::kName, Kind::kGroup, Kind::kShare, Kind::kChangesSteps, make};
}

// clang-format off
constexpr std::array kMoves{
    move_row<Bracket>(),
    move_row<Unbracket>(),
    move_row<Grow>(),
    move_row<Shrink>(),
    move_row<Loosen>(),
    move_row<Relinearise>(),
    move_row<Reorder>(),
    move_row<Relink>(),
    move_row<Drop>(),
    move_row<Shift>(),
    move_row<Vary>(),
    move_row<Rebind>(),
    move_row<Swap>(),
    move_row<Replan>(),
    move_row<Revisit>(),
    move_row<Undo>(),
    move_row<Overtake>(),
    move_row<HandOver>(),
    move_row<Hasten>(),
    move_row<Balance>(),
};
// clang-format on

}  // namespace planflex
