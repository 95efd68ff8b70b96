initial: dock
edges: [[dock, lab, 2, ramp], [lab, dock], [dock, dock]]
labels: {dock: [home], lab: [goal]}
variables:
  battery: {start: 1, range: [0, 3]}
  load: {start: none, values: [none, meds]}
  open: false
propositions: {served: goal & load == meds}
move: {into: "!goal | open", set: {battery: battery - 1}}
action:
  - {name: prepare, when: home, set: {battery: 3, load: meds, open: true}, cost: 2}
