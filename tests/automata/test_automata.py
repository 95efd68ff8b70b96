"""The corners of automata, as files and as Spot's objects, against answers worked out here."""

import pickle
import random
from dataclasses import replace

import pytest
import spot

import spot_minviol as mv
from spot_minviol.base.spotlib import buddy

import problems
from oracles import assert_best

ALTERNATING = (
    'HOA: v1 States: 2 Start: 0&1 AP: 1 "a" Acceptance: 0 t {} '
    "--BODY-- State: 0 [0] 0 State: 1 [t] 1 --END--\n"
)


def replays(plan):
    return plan.run.replay(spot.ostringstream())


def is_on(run, automaton):
    automaton.set_name("the caller's")
    return run.aut.get_name() == "the caller's"


def same_language(*automata):
    """Spot fails to complement some automata as they are."""
    return spot.are_equivalent(*(spot.postprocess(each, "buchi", "low") for each in automata))


def spec_in(path):
    (path.parent / "m.csv").write_text(f"automaton\n{path.name}\n")
    return mv.load_mission(path.parent / "m.csv")[0]


def assert_language(path, expected, rng):
    """As a system and as a spec."""
    specs = problems.mission(rng, 3)
    plan = mv.plan(mv.load_system(path), specs, undeclared="free")
    assert_best(plan, expected, specs)
    assert plan.run is None or replays(plan)
    spec = spec_in(path)
    assert same_language(spot.automaton(spec.hoa + "\n"), expected)
    assert mv.plan(None, [spec]).reward == (not expected.is_empty())


def with_several_starts(rng):
    """The last start is a dead end, and no edge leads to it or to the first."""
    graph = problems.graph(rng, rng.randint(3, 6), on_edges=True)
    first, last = 0, graph.states - 1
    graph.initial = sorted({first, last, rng.randrange(graph.states)})
    graph.edges = [(s, min(max(t, 1), last - 1), *rest) for s, t, *rest in graph.edges if s != last]
    return graph


def lbtt(graph, kind="", first=0):
    lines = [f"{graph.states} 0{kind}"]
    for state in range(graph.states):
        lines.append(f"{state + first} {int(state in graph.initial)}" + " -1" * (kind != "t"))
        for _, target, (true,), _, _ in graph.leaving(state):
            guard = " ".join("! " * (prop not in true) + f'"{prop}"' for prop in problems.PROPS)
            lines.append(f"{target + first}{' -1' * ('t' in kind)} & & {guard}")
        lines.append("-1")
    return "\n".join([*lines, ""])


def alternating(graph, start=False):
    """The same language: each edge, and perhaps each start, also enters a state that accepts everything."""
    sink = graph.states
    edges = [(source, f"{target}&{sink}", *rest) for source, target, *rest in graph.edges]
    initial = [f"{state}&{sink}" if start else state for state in graph.initial]
    return problems.Graph(sink + 1, initial, [*edges, (sink, sink, problems.LETTERS, [], 1)]).hoa()


@pytest.mark.parametrize("seed", problems.seeds(16))
def test_several_starts_keep_their_edges(seed, write):
    rng = random.Random(seed)
    graph = with_several_starts(rng)
    texts = (
        lbtt(graph, rng.choice(("", "s", "t", "st")), rng.choice((0, 1, 50))),
        alternating(graph, seed % 2),
    )
    for text in texts:
        assert_language(write("s", text), graph.automaton(), rng)
    assert mv.load_system(write("s", lbtt(graph)))._model.initial == graph.initial


def test_several_starts_in_a_stream_of_mixed_formats(cli, write):
    graph = problems.Graph(3, [0, 2], [(0, 1, [()], [], 1), (1, 1, [("a",)], [], 1)])
    claim = spot.translate("!a & XG a", "BA", "sbacc").to_str("spin") + "\n"
    dstar = 'DRA v2 explicit\nStates: 1\nAcceptance-Pairs: 1\nStart: 0\nAP: 1 "a"\n'
    dstar += "---\nState: 0\nAcc-Sig: +0\n0 0\n"
    texts = [claim, lbtt(graph), lbtt(graph, "t"), alternating(graph), dstar, graph.hoa(), lbtt(graph)]
    run = cli("plan", write("s", "".join(texts)), "-f", "!a & F a", "--stats", "%s %r")
    assert run == (0, "optimal 1\n" * len(texts), "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ALTERNATING.format("\nStart: 0 1"), "s:2: Start: takes state numbers"),
        (ALTERNATING.format("\nStart: 7").replace("States: 2", ""), "s:2: state 7 has no"),
        (ALTERNATING.format("Start:\n1\n").replace("[t]", "[5]"), "s:3: bad automaton"),
        ("2 0\n0 1 -1\n-1\n1 1 -1\n0 & p0\n-1\n", "s:5: bad automaton"),
        ("2 0\n0 1 -1\n-1\n1 1 -1\n0 p0\n", "bad automaton"),
    ],
)
def test_faults_beside_several_starts_are_located(text, message, write):
    with pytest.raises(mv.InputError, match=message):
        mv.load_system(write("s", text))


def condition(rng, depth=2):
    """On sets 0 and 1, and the same with 2 and 3 for their complements."""
    if depth and rng.random() < 0.7:
        operator, left, right = rng.choice("&|"), condition(rng, depth - 1), condition(rng, depth - 1)
        return tuple(f"({a} {operator} {b})" for a, b in zip(left, right, strict=True))
    if rng.random() < 0.3:
        return (rng.choice("tf"),) * 2
    kind, negated, mark = rng.choice(("Inf", "Fin")), rng.random() < 0.6, rng.randrange(2)
    return f"{kind}({'!' * negated}{mark})", f"{kind}({mark + 2 * negated})"


def under(graph, positive):
    edges = [
        (*edge[:3], [m if m in edge[3] else m + 2 for m in (0, 1)], 1)
        for edge in graph.edges + [(graph.states, *e[1:]) for e in graph.edges if e[0] in graph.initial]
    ]
    text = problems.Graph(graph.states + 1, [graph.states], edges).hoa()
    return spot.automaton(text.replace("Acceptance: 0 t", f"Acceptance: 4 {positive}"))


@pytest.mark.parametrize("seed", problems.seeds(40))
def test_every_acceptance_condition(seed, write, cli):
    rng = random.Random(seed)
    graph, (written, positive) = problems.graph(rng, acceptance=True, degree=2), condition(rng)
    text = (
        replace(graph, acceptance="Inf(0)").hoa().replace("2 Inf(0)", f"{rng.choice((2, 3, 12))} {written}")
    )
    path, expected, specs = write("s.hoa", text), under(graph, positive), problems.mission(rng, 2)
    assert_language(path, expected, rng)
    assert_best(mv.plan(mv.load_system(path), specs, algorithm="ndfs"), expected, specs)
    assert same_language(spot.automaton(cli("build", path, "-f", "1").out), expected)
    assert cli("build", "-a", path).code == 0


@pytest.mark.parametrize("seed", problems.seeds(20))
def test_every_acceptance_condition_under_alternation(seed, write):
    """Both branches must accept. Each loops on one edge, so the automaton is weak."""
    rng = random.Random(seed)
    (written, positive), marks = condition(rng), [rng.sample((0, 1), rng.randrange(3)) for _ in range(2)]
    loops = [(state, state, [("a",)], marks[state], 1) for state in (0, 1)]
    text = problems.Graph(2, ["0&1"], loops, {}, "Inf(0)").hoa().replace("Inf(0)", written)
    both = spot.product(*(under(problems.Graph(2, [state], loops), positive) for state in (0, 1)))
    assert_language(write("s.hoa", text), both, rng)


def test_negated_sets_in_an_object():
    automaton = spot.automaton(
        'HOA: v1 Start: 0 AP: 1 "a" Acceptance: 1 t --BODY-- State: 0 [0] 0 {0} [!0] 0 --END--\n'
    )
    automaton.set_acceptance(1, spot.acc_code.fin_neg([0]))
    plan = mv.plan(automaton, ["FG a", "GF !a"])
    assert (plan.satisfied, replays(plan)) == (["FG a"], True)
    assert mv.plan(None, [mv.Spec(automaton, hard=True), "FG a", "GF !a"]).violated == ["GF !a"]


@pytest.mark.parametrize(
    ("written", "reward"), [("Inf(!31) & Inf(31)", 1), ("Fin(!0) | f", 0), ("Fin(!31)", 1)]
)
def test_negations_take_the_place_of_unused_sets(written, reward, write):
    text = f"HOA: v1 Start: 0 Acceptance: 32 {written} --BODY-- State: 0 [t] 0 {{31}} [t] 0 --END--"
    path = write("s.hoa", text)
    assert spot.automaton(spec_in(path).hoa + "\n").is_empty() == (not reward)
    assert not reward or replays(mv.plan(mv.load_system(path), []))


def test_negations_beyond_spots_sets_are_refused(write):
    sets = "&".join(f"Inf({mark})" for mark in range(32))
    path = write("s.hoa", f"HOA: v1 Start: 0 Acceptance: 32 {sets}|Inf(!0) --BODY-- State: 0 [t] 0 --END--")
    with pytest.raises(mv.UnsupportedError, match=r"s\.hoa: .* needs 33"):
        spec_in(path)


@pytest.mark.parametrize("seed", problems.seeds(30))
def test_false_edges_change_nothing(seed, write):
    rng = random.Random(seed)
    graph, specs = problems.graph(rng, on_edges=True, acceptance=seed % 2), problems.mission(rng, 3)
    graph.initial, states, weights = graph.initial[:1], [], []
    head, body = graph.hoa().removesuffix("--END--\n").split("--BODY--\n")
    blocks = list(enumerate(body.split("State: ")[1:]))
    for state, block in rng.sample(blocks, len(blocks)):
        title, *lines = block.splitlines()
        edges = list(zip(lines, (edge[4] for edge in graph.leaving(state)), strict=True))
        for target in rng.choices(range(graph.states), k=rng.randrange(3)):
            marks = "{1}" * (seed % 2 and target != state)
            edges.insert(
                rng.randint(0, len(edges)), (f"[{rng.choice(('f', '0&!0', '!t'))}] {target} {marks}", 9)
            )
        states += [f"State: {title}", *(line for line, _ in edges)]
        weights += [str(weight) for _, weight in edges]
    head = head[: head.index("minviol-weights")] + f'minviol-weights: "{" ".join(weights)}"'
    text = "\n".join([head, "--BODY--", *states, "--END--\n"])
    assert mv.load_system(write("s.hoa", text)).to_str() == graph.system().to_str()
    for options in [{"stutter": True}, {"finite": True}][: 2 - seed % 2]:
        plans = [mv.plan(system, specs, **options) for system in (graph.system(), spot.automaton(text))]
        assert len({(plan.status, plan.reward) for plan in plans}) == 1


@pytest.mark.parametrize(
    ("end", "status"),
    [
        ("1 {0}", "optimal"),
        ("1 [f] 1 {0}", "optimal"),
        ('1 "end" /* {} */ {0} [f] 0', "optimal"),
        ("[f] 1 {0} 1", "optimal"),
        ("1 [f] 0 {0}", "infeasible"),
        ("1 [f] 1", "infeasible"),
    ],
)
def test_a_dead_end_keeps_its_marks(end, status, write):
    text = f'HOA: v1 Start: 0 AP: 1 "a" Acceptance: 1 Inf(0) --BODY-- State: 0 [0] 1 State: {end} --END--\n'
    for system in (mv.load_system(write("s.hoa", text)), spot.automaton(text)):
        plan = mv.plan(system, [mv.Spec("a & XG !a", hard=True)], stutter=True)
        assert plan.status == status
        assert status == "infeasible" or replays(plan)


def edges_of(automaton):
    return [(e.src, e.dst, e.cond.id(), str(e.acc)) for e in automaton.edges()]


@pytest.mark.parametrize("seed", problems.seeds(30))
def test_an_edited_automaton_is_read_as_it_is(seed):
    rng, others = random.Random(seed), spot.translate("a & b & c")
    automaton = spot.translate(problems.formula(rng), *rng.choice([("BA", "sbacc"), ("complete",), ()]))
    automaton.set_name("edited")
    automaton.set_state_names([f"q{state}" for state in range(automaton.num_states())])
    for _ in range(rng.randint(1, 3)):
        automaton.new_states(rng.randrange(2))
        letter = buddy.bdd_ithvar(others.register_ap(rng.choice(problems.PROPS)))
        marks = [mark for mark in range(automaton.num_sets()) if rng.random() < 0.5]
        automaton.new_edge(*rng.choices(range(automaton.num_states()), k=2), letter, marks)
    expected = spot.make_twa_graph(automaton, spot.twa_prop_set.all())
    expected.prop_reset()
    expected.copy_ap_of(others)

    def state():
        return edges_of(automaton), str(automaton.ap()), str(automaton.prop_universal())

    before, specs = state(), problems.mission(rng, 3)
    plan = mv.plan(automaton, specs, undeclared="free")
    assert_best(plan, expected, specs)
    assert plan.run is None or replays(plan)
    assert all(step.name == "q0" for step in plan.prefix + plan.cycle if step.state == 0)
    spec, other = mv.Spec(automaton), mv.Spec(problems.formula(rng), hard=True)
    assert spec.name == "edited"
    assert bool(mv.plan(None, [spec, other]).reward) == expected.intersects(spot.translate(other.ltl))
    assert state() == before


def test_an_edge_on_no_proposition_is_refused():
    dictionary = spot.make_bdd_dict()
    automaton, variable = spot.make_twa_graph(dictionary), spot.make_twa_graph(dictionary).register_ap("gone")
    automaton.new_edge(automaton.new_state(), 0, buddy.bdd_ithvar(variable))
    for read in (mv.System, mv.Spec):
        with pytest.raises(mv.InputError, match="unregistered"):
            read(automaton)


@pytest.mark.parametrize("seed", problems.seeds(30))
def test_runs_replay_after_stutter_and_replanning(seed):
    rng = random.Random(seed)
    automaton = problems.graph(rng, acceptance=seed % 3 == 0).automaton()
    plan = mv.plan(automaton, problems.mission(rng, 3, hard=0), stutter=True)
    for each in [plan, plan.replan(automaton, rng.randrange(4))] if plan.cycle else []:
        steps = each.prefix + each.cycle
        assert replays(each)
        visited = [each.run.aut.format_state(step.s) for step in (*each.run.prefix, *each.run.cycle)]
        assert visited == [str(step.state) for step in steps]
        moves = all(list(automaton.out(step.state)) for step in steps)
        assert is_on(each.run, automaton) == (moves and steps[0].state == automaton.get_init_state_number())


def test_a_run_stays_on_a_kripke_graph():
    kripke = spot.make_kripke_graph(spot._bdd_dict)
    goal = buddy.bdd_ithvar(kripke.register_ap("goal"))
    end, start = kripke.new_state(goal), kripke.new_state(-goal)
    kripke.new_edge(start, end)
    kripke.new_edge(end, end)
    kripke.set_init_state(start)
    plan = mv.plan(kripke, ["F goal"])
    assert (is_on(plan.run, kripke), replays(plan), replays(plan.replan(kripke, 1))) == (True, True, True)
    with pytest.raises(mv.UnsupportedError, match="make_twa_graph"):
        plan.run.highlight(3)


def test_a_run_outlives_edits_to_its_automaton():
    automaton = spot.translate("a & XG b")
    plan = mv.plan(automaton, ["a"])
    for edge in automaton.edges():
        edge.cond = buddy.bddfalse
    assert replays(plan)


@pytest.mark.parametrize(
    "header", ["spot-state-player: 0 1", "spot.state-player: 0 1", "controllable-AP: 0", ""]
)
def test_an_arena_gets_one_warning(header, write):
    text = ALTERNATING.format(header)
    plain, edited = text.replace("0&1", "0"), spot.automaton(text.replace("0&1", "0"))
    edited.new_state()
    systems = [mv.load_system(write("s.hoa", each)) for each in (text, plain)]
    systems += [mv.System(each) for each in (spot.automaton(text), spot.automaton(plain), edited)]
    grid = mv.System.grid(rows=["."], start=(0, 0))
    systems += [
        mv.System.team({"x": systems[1], "y": grid, "z": edited}),
        pickle.loads(pickle.dumps(systems[0])),
    ]
    for system in systems:
        warnings = system._model.stuttering().warnings
        assert ["as if the robot made every choice" in warning for warning in warnings] == [True] * bool(
            header
        )
