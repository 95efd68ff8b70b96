// The reader sets the inputs, and the strategy's machines answer. report/simulator.py describes the data.

// A literal is a proposition's number if that must hold, and ~number if it must not.
function allHold(literals, letter) {
  return literals.every((literal) => (literal < 0 ? !letter.has(~literal) : letter.has(literal)));
}

function transitionOf(machine, state, inputs) {
  const [, guards, ...ways] = machine.states[state];
  const way = machine.guards[guards].findIndex((guard) => allHold(guard, inputs));
  const [outputs, action, isStuck] = machine.answers[ways[2 * way]];
  return { outputs, action, isStuck, target: ways[2 * way + 1] };
}

// The states that an assumption's automaton can be in after a letter. With none, it is broken.
function statesAfter(edges, states, letter) {
  const enabled = states.flatMap((state) => edges[state]).filter(([, ...literals]) => allHold(literals, letter));
  return [...new Set(enabled.map(([target]) => target))];
}

function attachSimulator(simulator) {
  const data = JSON.parse(simulator.querySelector("script").textContent);
  const form = simulator.querySelector("form");
  const boxes = [...form.querySelectorAll("[type=checkbox]")];
  const selects = [...form.querySelectorAll("select")];
  const history = simulator.querySelector(".history");
  const rows = history.querySelector("tbody");
  const notice = simulator.querySelector(".warning");
  const moments = [{ states: data.machines.map(() => 0), watched: data.watches.map((watch) => [watch.initial]) }];

  const placeAt = (moment) => data.places[data.machines[0].states[moment.states[0]][0]];
  const isBeyond = (moment) => data.machines.some((machine, at) => machine.states[moment.states[at]].length === 1);
  const canStep = (moment) => !moment.isStuck && !isBeyond(moment);
  const optionsAt = (moment) => placeAt(moment).menus.map((menu) => data.menus[menu]);
  const namesOf = (props) => props.map((prop) => data.names[prop]).filter((name) => name !== null);

  function step() {
    const now = moments.at(-1);
    if (!canStep(now)) return;
    const ticked = boxes.filter((box) => box.checked).map((box) => Number(box.value));
    const picked = optionsAt(now).map((options, at) => options[selects[at].selectedIndex]);
    const inputs = new Set([...ticked, ...picked.flatMap(([, props]) => props)]);
    const taken = data.machines.map((machine, at) => transitionOf(machine, now.states[at], inputs));
    const outputs = taken.flatMap((transition) => transition.outputs);
    const letter = new Set([...inputs, ...outputs]);
    const answer = [...namesOf(outputs).sort(), ...taken.flatMap((transition) => transition.action)].join(", ");
    moments.push({
      states: taken.map((transition) => transition.target),
      watched: data.watches.map((watch, at) => statesAfter(watch.edges, now.watched[at], letter)),
      isStuck: taken[0].isStuck,
      answer,
    });
    const given = [...namesOf(ticked), ...picked.map(([text], at) => `${data.choosers[at]} ${text}`)];
    const row = rows.insertRow();
    for (const text of [moments.length - 2, ...(data.hasPlaces ? [placeAt(now).name] : []), given.join(", "), answer]) {
      row.insertCell().textContent = text;
    }
    show();
  }

  function keep(count) {
    moments.length = Math.max(1, count);
    while (rows.rows.length >= moments.length) rows.deleteRow(-1);
    show();
  }

  function showMenus(now) {
    optionsAt(now).forEach((options, at) => {
      const chosen = selects[at].value;
      selects[at].replaceChildren(...options.map(([text]) => new Option(text, text, false, text === chosen)));
    });
  }

  function showPlace(now) {
    const place = placeAt(now);
    simulator.querySelectorAll(".marker").forEach((marker, robot) => {
      marker.setAttribute("transform", `translate(${place.points[robot].join(" ")})`);
      const trail = moments.map((moment) => placeAt(moment).points[robot].join(","));
      simulator.querySelectorAll(".line:first-child")[robot].setAttribute("d", `M${trail.join(" ")}`);
    });
    simulator.querySelector(".now")?.classList.remove("now");
    simulator.querySelector(`.graph .n${place.node}`)?.classList.add("now");
  }

  function showNotice(now) {
    const broken = new Set(data.watches.filter((_, at) => now.watched[at].length === 0).map((watch) => watch.name));
    const sentences = [...broken].map((name) => `The assumption \u201c${name}\u201d is broken.`);
    if (broken.size) sentences.push("From here on, nothing is guaranteed.");
    if (now.isStuck) sentences.push("These inputs leave the robot no move.");
    else if (isBeyond(now)) sentences.push("The strategy goes on, but this page has no more of it.");
    notice.textContent = sentences.join(" ");
    notice.hidden = sentences.length === 0;
  }

  function show() {
    const now = moments.at(-1);
    const sentences = [moments.length === 1 ? "No step is taken yet." : `Step ${moments.length - 2}: ${now.answer || (data.hasPlaces ? "nothing else holds" : "no output is set")}.`];
    if (data.hasPlaces) sentences.push(`Now at ${placeAt(now).name}.`);
    simulator.querySelector(".answer").textContent = sentences.join(" ");
    // A button that is truly disabled would lose the keyboard's focus.
    form.querySelector("[type=submit]").setAttribute("aria-disabled", !canStep(now));
    form.querySelector("[data-back]").setAttribute("aria-disabled", moments.length === 1);
    showMenus(now);
    showPlace(now);
    showNotice(now);
    history.scrollTop = history.scrollHeight;
  }

  // A notebook's frame may not submit forms, so the click and the key are taken directly.
  form.querySelector("[type=submit]").addEventListener("click", (event) => {
    event.preventDefault();
    step();
  });
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target.matches("button")) return;
    event.preventDefault();
    step();
  });
  form.querySelector("[data-back]").addEventListener("click", () => keep(moments.length - 1));
  form.querySelector("[data-reset]").addEventListener("click", () => {
    form.reset();
    keep(1);
  });
  simulator.hidden = false;
  show();
}

document.querySelectorAll(".simulator").forEach(attachSimulator);

document.querySelectorAll("a[href^='#play-']").forEach((link) => {
  link.addEventListener("click", () => (document.getElementById(link.hash.slice(1)).parentElement.open = true));
});
