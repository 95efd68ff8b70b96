"use strict";

function attachPlayer(player) {
  const page = player.closest(".playback");
  const data = JSON.parse(player.querySelector("script").textContent);
  const slider = player.querySelector("input");
  const playButton = player.querySelector("[data-play]");
  const cursor = page.querySelector(".cursor");
  const moment = page.querySelector(".moment");
  const last = data.steps.length - 1;
  let timer = null;

  function show(step) {
    step = Math.max(0, Math.min(last, step));
    slider.value = step;
    const [name, holding] = data.steps[step];
    const part = step >= data.loop ? " (cycle)" : "";
    const time = data.times ? `, at ${data.times[step]}` : "";
    player.querySelector("output").textContent = `Step ${step}${part}${time}: ${name}${holding && ` {${holding}}`}`;

    const width = 100 / data.columns.length;
    cursor.style.left = `${data.columns.findLastIndex((first) => first <= step) * width}%`;
    cursor.style.width = `${width}%`;
    if (moment) {
      moment.style.left = `${data.moments[step]}%`;
      moment.hidden = data.moments[step] > 100;
    }

    page.querySelectorAll(".now").forEach((element) => element.classList.remove("now"));
    if (data.places[step]) page.querySelector(`.graph .${data.places[step]}`).classList.add("now");
    page.querySelectorAll(".marker").forEach((marker, robot) => {
      marker.setAttribute("transform", `translate(${data.tracks[robot][step].join(" ")})`);
    });
    page.querySelectorAll(".automaton").forEach((automaton, index) => {
      const states = data.automata[index].findLast(([first]) => first <= step)[1];
      automaton.classList.toggle("stuck", states.length === 0);
      states.forEach((state) => automaton.querySelector(`.n${state}`).classList.add("now"));
    });
    player.dispatchEvent(new Event("shown"));
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    playButton.textContent = "Play";
  }

  function play() {
    if (slider.valueAsNumber === last) show(0);
    playButton.textContent = "Pause";
    // A long plan plays faster, so that any plan takes at most half a minute.
    const delay = Math.max(40, Math.min(700, 30000 / (last + 1)));
    const stride = Math.ceil((last + 1) * delay / 30001);
    timer = setInterval(() => {
      show(slider.valueAsNumber + stride);
      if (slider.valueAsNumber === last) pause();
    }, delay);
  }

  function move(steps) {
    pause();
    show(slider.valueAsNumber + steps);
  }

  playButton.addEventListener("click", () => (timer ? pause() : play()));
  slider.addEventListener("input", () => move(0));
  slider.addEventListener("redraw", () => show(slider.valueAsNumber));
  player.querySelectorAll("[data-move]").forEach((button) => {
    button.addEventListener("click", () => move(Number(button.dataset.move)));
  });
  player.closest("article").addEventListener("keydown", (event) => {
    const steps = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!steps || event.altKey || event.target.matches("input, .scroll, .graph")) return;
    if (!player.contains(event.target)) player.querySelector("button").focus();
    move(steps);
  });
  page.querySelector(".timeline").addEventListener("click", (event) => {
    const box = cursor.parentElement.getBoundingClientRect();
    const step = data.columns[Math.floor((event.clientX - box.left) / box.width * data.columns.length)];
    if (step !== undefined) move(step - slider.valueAsNumber);
  });
  player.hidden = cursor.hidden = false;
  show(0);
}

// Narrows the timeline, the automata and the map to the conflict of one violated spec.
function attachFocus(page) {
  const conflicts = JSON.parse(page.querySelector(".conflicts").textContent);
  const buttons = page.closest("article").querySelectorAll("[data-focus]");
  const banner = page.querySelector(".focused");
  let chosen = null;

  function focusOn(button) {
    const conflict = button && conflicts[button.dataset.focus];
    chosen = button;
    buttons.forEach((each) => {
      each.setAttribute("aria-pressed", each === button);
      each.parentElement.classList.toggle("chosen", each === button);
    });
    page.classList.toggle("narrowed", Boolean(conflict));
    page.querySelectorAll("[data-spec], [data-prop]").forEach((part) => {
      const { spec, prop } = part.dataset;
      const belongs = conflict && (spec ? conflict.specs.includes(Number(spec)) : conflict.props.includes(prop));
      part.classList.toggle("aside", Boolean(conflict) && !belongs);
    });
    banner.hidden = !conflict;
    if (!conflict) return;
    banner.firstChild.textContent = `Showing only the conflict of ${button.dataset.name}.`;
    page.querySelectorAll("details:has(.gallery)").forEach((part) => (part.open = true));
    banner.lastChild.focus({ preventScroll: true });
    banner.scrollIntoView();
  }

  buttons.forEach((button) => {
    button.addEventListener("click", () => focusOn(button === chosen ? null : button));
    button.hidden = false;
  });
  banner.lastChild.addEventListener("click", () => {
    chosen.focus();
    focusOn(null);
  });
}

function attachFinder(finder) {
  const rows = [...finder.parentElement.querySelectorAll("tbody tr")];
  const texts = rows.map((row) => row.cells[0].textContent.toLowerCase());
  const search = finder.querySelector("[type=search]");

  function filter() {
    const kind = finder.querySelector(":checked").value;
    const words = search.value.toLowerCase().split(/\s+/);
    rows.forEach((row, at) => {
      row.hidden = !row.dataset.kinds.includes(kind) || !words.every((word) => texts[at].includes(word));
    });
    const shown = rows.filter((row) => !row.hidden).length;
    finder.querySelector("[role=status]").textContent = shown < rows.length ? `${shown} of ${rows.length}` : "";
  }

  finder.addEventListener("input", filter);
  // A link must be able to reach a row that the filter has hidden.
  finder.closest("article").addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#spec-']");
    if (!link || !document.getElementById(link.hash.slice(1)).hidden) return;
    search.value = "";
    finder.querySelector("[type=radio]").checked = true;
    filter();
  });
  finder.hidden = false;
}

document.querySelectorAll(".player").forEach(attachPlayer);
document.querySelectorAll(".playback").forEach(attachFocus);
document.querySelectorAll(".finder").forEach(attachFinder);

// Paper cannot unfold anything.
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((part) => (part.open = true)));
