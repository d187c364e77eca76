// Pointing at an element, or giving it the focus, lights up all that share its data-group, and shows the
// data-tip of the first of them that has one.
const tip = document.getElementById("tip");
let lit = [];

function point(event) {
  const target = event.target.closest?.("[data-group]");
  for (const element of lit) element.classList.remove("lit");
  lit = target ? [...document.querySelectorAll(`[data-group="${target.dataset.group}"]`)] : [];
  for (const element of lit) element.classList.add("lit");
  tip.textContent = lit.find((element) => element.dataset.tip)?.dataset.tip ?? "";
  tip.hidden = !tip.textContent;
  if (!tip.hidden) {
    const box = target.getBoundingClientRect();
    const x = event.clientX ?? box.left;
    const y = event.clientY ?? box.top;
    tip.style.left = `${Math.max(Math.min(x, innerWidth - tip.offsetWidth - 24), 0)}px`;
    tip.style.top = `${y + 24 + tip.offsetHeight > innerHeight ? y - 16 - tip.offsetHeight : y + 24}px`;
  }
}

addEventListener("mouseover", point);
addEventListener("focusin", point);
addEventListener("click", (event) => event.target.closest?.(".elided")?.classList.add("open"));
