team:
  mode: synchronous
  avoid_collisions: true
  robots:
    r1: floor.yaml
    r2: {system: floor.yaml, start: [0, 1]}
    r3: {system: floor.yaml, start: [0, 2]}
    r4: {system: floor.yaml, start: [0, 3]}
