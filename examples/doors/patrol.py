"""A robot patrols while doors open and shut. One strategy answers them all, so it never replans."""

import random
from collections import Counter
from pathlib import Path

import spot_minviol as mv

HERE = Path(__file__).parent
floor, mission = mv.load_system(HERE / "floor.toml"), mv.load_mission(HERE / "mission.toml")

strategy = mv.explain(mv.synthesize(floor, mission))
print(strategy)

# The lab's door may stay shut forever. Take the explanation's advice, and assume that it does not.
advice = strategy.explanations["lab round"].remedies[0]
strategy = mv.synthesize(floor, [*mission, mv.Spec(advice, assume=True)])
print(f"\nassuming {advice}, it guarantees: {', '.join(strategy.satisfied)}")

chance, visits = random.Random(0), Counter()
robot = strategy.start()
for _ in range(100):
    doors = {"ward_shut": chance.random() < 0.6, "lab_shut": chance.random() < 0.6}  # from the sensors
    robot.step(doors)
    visits[robot.place] += 1  # a real robot would drive to robot.place here

print("visits:", dict(visits))
print("assumptions broken:", ", ".join(robot.broken) or "none")
