// Keeps a team's chart and trails in step with the player, and shows one robot alone.
function attachCrew(crew) {
  const TRAIL = 12;
  const page = crew.closest(".playback");
  const player = page.querySelector(".player");
  const data = JSON.parse(player.querySelector("script").textContent);
  const slider = player.querySelector("input");
  const present = crew.querySelector(".present");
  const field = crew.querySelector(".field");
  const scroller = crew.querySelector(".scroll");
  const banner = crew.querySelector(".alone");
  const showAll = banner.querySelector("button");
  const invitation = banner.firstElementChild.textContent;
  const buttons = page.querySelectorAll("button[data-pick]");
  let chosen = null;

  function follow() {
    const step = slider.valueAsNumber;
    present.style.left = `${100 * step / data.span}%`;
    const x = present.offsetLeft - scroller.scrollLeft;
    const room = scroller.clientWidth - field.offsetLeft;
    if (x < 0 || x > room - 10) scroller.scrollLeft = present.offsetLeft - room / 2;
    page.querySelectorAll(".trail").forEach((trail, track) => {
      const first = chosen !== null ? 0 : Math.max(0, step - TRAIL);
      trail.setAttribute("d", `M${data.tracks[track].slice(first, step + 1).join(" ")}`);
    });
    if (chosen === null) return;
    const state = data.robots[chosen].findLast(([first]) => first <= step)[1];
    player.querySelector("output").textContent = `Step ${step}${step >= data.loop ? " (cycle)" : ""}: ${state}`;
  }

  function choose(robot) {
    chosen = robot;
    page.classList.toggle("solo", robot !== null);
    page.querySelectorAll("[data-robots]").forEach((part) => {
      part.classList.toggle("other", robot !== null && !part.dataset.robots.split(" ").includes(String(robot)));
    });
    buttons.forEach((button) => button.setAttribute("aria-pressed", Number(button.dataset.pick) === robot));
    banner.firstElementChild.textContent = robot === null ? invitation : `Showing only ${buttons[robot].title}.`;
    showAll.hidden = robot === null;
    slider.dispatchEvent(new Event("redraw"));
  }

  page.querySelectorAll("[data-pick]").forEach((part) => {
    const robot = Number(part.dataset.pick);
    part.addEventListener("click", () => choose(robot === chosen ? null : robot));
  });
  showAll.addEventListener("click", () => {
    buttons[chosen].focus();
    choose(null);
  });
  page.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && chosen !== null) choose(null);
  });
  crew.querySelector(".chart").addEventListener("click", (event) => {
    if (event.target.closest(".name")) return;
    const box = field.getBoundingClientRect();
    slider.value = Math.floor((event.clientX - box.left) / box.width * data.span);
    slider.dispatchEvent(new Event("input"));
  });
  player.addEventListener("shown", follow);
  page.classList.add("trailing");
  present.hidden = banner.hidden = false;
  follow();
}

document.querySelectorAll(".crew").forEach(attachCrew);
