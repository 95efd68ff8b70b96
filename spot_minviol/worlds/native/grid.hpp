// The moves on a grid. States are the free cells, row by row.
#pragma once

#include <cmath>

#include "native/columns.hpp"

namespace minviol {

// `cells` has the label of each cell, or NONE for a wall. A negative `wait` forbids staying put.
// `places` receives the cell of each state.
inline Columns grid_moves(const std::vector<u32>& cells, u32 width, bool diagonals, double wait, double side,
                          std::vector<u32>& places) {
  std::vector<u32> state(cells.size(), NONE);
  for (u32 cell = 0; cell < cells.size(); ++cell)
    if (cells[cell] != NONE) state[cell] = u32(places.size()), places.push_back(cell);
  long columns = width, rows = long(cells.size() / width);
  auto at = [&](long x, long y) {
    return x < 0 || y < 0 || x >= columns || y >= rows ? NONE : state[size_t(y * columns + x)];
  };
  constexpr int MOVES[8][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
  Columns result;
  for (u32 cell : places) {
    long x = cell % width, y = cell / width;
    if (wait >= 0) result.add_edge(state[cell], cells[cell], wait);
    for (int i = 0; i < (diagonals ? 8 : 4); ++i) {
      auto [dx, dy] = MOVES[i];
      // For a straight move the two corner cells are the source and the target.
      if (at(x + dx, y + dy) != NONE && at(x + dx, y) != NONE && at(x, y + dy) != NONE)
        result.add_edge(at(x + dx, y + dy), cells[cell], i < 4 ? side : side * std::sqrt(2.0));
    }
    result.end_state(cells[cell]);
  }
  return result;
}

}  // namespace minviol
