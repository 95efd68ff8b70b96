"use strict";

function attachPlayer(player) {
  const page = player.closest(".playback");
  const data = JSON.parse(player.querySelector("script").textContent);
  const slider = player.querySelector("input");
  const playButton = player.querySelector("[data-play]");
  const cursor = page.querySelector(".cursor");
  const last = data.steps.length - 1;
  let timer = null;

  function show(step) {
    step = Math.max(0, Math.min(last, step));
    slider.value = step;
    const [name, holding] = data.steps[step];
    const part = step >= data.loop ? " (cycle)" : "";
    player.querySelector("output").textContent = `Step ${step}${part}: ${name}${holding && ` {${holding}}`}`;

    const width = 100 / data.columns.length;
    cursor.style.left = `${data.columns.findLastIndex((first) => first <= step) * width}%`;
    cursor.style.width = `${width}%`;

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
  player.querySelectorAll("[data-move]").forEach((button) => {
    button.addEventListener("click", () => move(Number(button.dataset.move)));
  });
  player.addEventListener("keydown", (event) => {
    const steps = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (steps && event.target !== slider) move(steps);
  });
  page.querySelector(".timeline").addEventListener("click", (event) => {
    const box = cursor.parentElement.getBoundingClientRect();
    const step = data.columns[Math.floor((event.clientX - box.left) / box.width * data.columns.length)];
    if (step !== undefined) move(step - slider.valueAsNumber);
  });
  player.hidden = cursor.hidden = false;
  show(0);
}

document.querySelectorAll(".player").forEach(attachPlayer);

// Paper cannot unfold anything.
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((part) => (part.open = true)));
