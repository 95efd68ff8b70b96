// Finds where a fractional tour is too thin: a whole tour carries one unit along each of its links.
#pragma once

#include <set>

#include "native/tables.hpp"

namespace minviol {

enum Side : u32 { FAR, NEAR, AVOIDED };
using TourLink = std::tuple<u32, u32, std::vector<u32>>;  // from, to, and the stops that it avoids

// The side of each stop, for each least cut that carries less. By augmenting paths (Edmonds and Karp).
inline std::set<std::vector<u32>> thin_cuts(u32 stops, const std::vector<u32>& tails,
                                            const std::vector<u32>& heads, const std::vector<double>& values,
                                            bool symmetric, const std::vector<TourLink>& links,
                                            Watch& watch) {
  constexpr double ENOUGH = 1 - 1e-3, EMPTY = 1e-9;
  std::vector<std::vector<u32>> leaving(stops);
  std::vector<u32> target;
  std::vector<double> capacity;
  for (size_t arc = 0; arc < tails.size(); ++arc) {
    leaving[tails[arc]].push_back(u32(2 * arc)), leaving[heads[arc]].push_back(u32(2 * arc + 1));
    target.insert(target.end(), {heads[arc], tails[arc]});
    capacity.insert(capacity.end(), {values[arc] / (1 + symmetric), symmetric ? values[arc] / 2 : 0});
  }
  std::set<std::vector<u32>> found;
  std::vector<u32> via(stops), sides, queue;
  for (const auto& [from, to, avoided] : links) {
    std::vector<double> room = capacity;
    // Marks what can be reached from one end, along the flow or against it.
    auto spread = [&, &avoided = avoided](u32 end, u32 against) {
      watch.spend(stops + room.size());
      sides.assign(stops, against ? NEAR : FAR);
      for (u32 stop : avoided) sides[stop] = AVOIDED;
      u32 own = against ? FAR : NEAR;
      sides[end] = own, queue = {end};
      for (size_t head = 0; head < queue.size(); ++head)
        for (u32 arc : leaving[queue[head]])
          if (sides[target[arc]] == 1 - own && room[arc ^ against] > EMPTY)
            sides[target[arc]] = own, via[target[arc]] = arc, queue.push_back(target[arc]);
    };
    for (double flow = 0; flow < ENOUGH;) {
      spread(from, 0);
      if (sides[to] != NEAR) {
        spread(to, 1);
        found.insert(sides);
        break;
      }
      double more = 1;
      for (u32 stop = to; stop != from; stop = target[via[stop] ^ 1]) more = std::min(more, room[via[stop]]);
      for (u32 stop = to; stop != from; stop = target[via[stop] ^ 1])
        room[via[stop]] -= more, room[via[stop] ^ 1] += more;
      flow += more;
    }
  }
  return found;
}

}  // namespace minviol
