// Shares out work among moves, which differ a hundredfold in what one try costs.
#pragma once

#include <map>
#include <string>

#include "search/moves/table.hpp"

namespace planflex {

using Shares = std::map<std::string, double>;  // of the work, by the move's name

// The next move is always the one that has had the least for its share.
class Turns {
 public:
  Turns() = default;

  // Among the moves for whose number `takes_part` holds.
  Turns(const Shares& shares, const auto& takes_part) {
    for (int move = 0; move < count(kMoves); ++move) {
      const auto share = shares.find(kMoves[move].name);
      if (share == shares.end() || share->second <= 0 || !takes_part(move)) continue;
      takers_.push_back({move, share->second});
    }
  }

  bool empty() const { return takers_.empty(); }

  int next() {
    last_ = static_cast<int>(std::ranges::min_element(takers_, {}, &Taker::had) - takers_.begin());
    return takers_[last_].move;
  }

  void charge_last(Work spent) {
    takers_[last_].had += static_cast<double>(spent) / takers_[last_].share;
  }

 private:
  struct Taker {
    int move;
    double share;
    double had = 0;
  };

  std::vector<Taker> takers_;
  int last_ = 0;
};

}  // namespace planflex
