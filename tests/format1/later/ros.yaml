grid: {map: map.yaml, cell: 0.5, radius: 0, start: [-0.8, 0.2], regions: {goal: [[0.7, 0.2]]}}
