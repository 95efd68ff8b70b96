"""A benchmark problem, and the folder that every contender reads it from."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Scenario:
    rewards: list[tuple[str, int]]
    hoa: str | None = None

    def save(self, folder: Path) -> Path:
        folder.mkdir(parents=True)
        specs = [
            {"name": f"s{number}", "ltl": formula, "reward": reward}
            for number, (formula, reward) in enumerate(self.rewards)
        ]
        tables = (
            "[[spec]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in spec.items()) for spec in specs
        )
        (folder / "mission.toml").write_text("\n".join(tables))
        if self.hoa is not None:
            (folder / "system.hoa").write_text(self.hoa)
        return folder


def save_as_json(files: dict[str, dict], folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / f"{name}.json").write_text(json.dumps(content))
    return folder


def kripke_hoa(graph: list[list[int]], holds: dict[int, set[str]], declared: Iterable[str] = ()) -> str:
    """State 0 is initial. An alias keeps the many unlabelled states short."""
    names = sorted(set(declared).union(*holds.values()))

    def label(true: set[str]) -> str:
        return "&".join(f"{'!' * (name not in true)}{at}" for at, name in enumerate(names))

    lines = [
        "HOA: v1",
        f"States: {len(graph)}",
        "Start: 0",
        " ".join([f"AP: {len(names)}", *map(json.dumps, names)]),
        f"Alias: @none {label(set())}",
        "acc-name: all",
        "Acceptance: 0 t",
        "--BODY--",
    ]
    for state, onward in enumerate(graph):
        lines.append(f"State: [{label(holds[state]) if state in holds else '@none'}] {state}")
        lines.append(" ".join(map(str, onward)))
    return "\n".join([*lines, "--END--", ""])
