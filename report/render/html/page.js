// Pointing at an element, or giving it the focus, lights up all that share its data-group, and shows the
// data-tip of the first of them that has one.
const tip = document.getElementById("tip");
const SECONDS_AFTER_TOUCH = 4;
let lit = [];
let fading = 0;
let isTouch = false;
let pointed = null; // the element that the tip is of, and the point

function hideTip() {
  for (const element of lit) element.classList.remove("lit");
  lit = [];
  tip.hidden = true;
}

function point(event) {
  const target = event.target.closest?.("[data-group]");
  hideTip();
  lit = target ? [...document.querySelectorAll(`[data-group="${target.dataset.group}"]`)] : [];
  for (const element of lit) element.classList.add("lit");
  tip.textContent = lit.find((element) => element.dataset.tip)?.dataset.tip ?? "";
  tip.hidden = !tip.textContent;
  if (!tip.hidden) {
    const box = target.getBoundingClientRect();
    const x = event.clientX ?? box.left;
    const y = event.clientY ?? box.top;
    pointed = { target, x, y };
    tip.style.left = `${Math.max(Math.min(x, innerWidth - tip.offsetWidth - 24), 0)}px`;
    tip.style.top = `${y + 24 + tip.offsetHeight > innerHeight ? y - 16 - tip.offsetHeight : y + 24}px`;
  }
}

addEventListener("mouseover", point);
addEventListener("focusin", point);
// A finger never points away, so its tip goes when the page scrolls, at the next touch, or after a while.
addEventListener("scroll", () => {
  if (!tip.hidden && (isTouch || !pointed.target.contains(document.elementFromPoint(pointed.x, pointed.y)))) hideTip();
}, true);
addEventListener("pointerdown", (event) => {
  clearTimeout(fading);
  isTouch = event.pointerType !== "mouse";
  if (!isTouch) return;
  hideTip();
  fading = setTimeout(hideTip, 1000 * SECONDS_AFTER_TOUCH);
});
addEventListener("click", point);
addEventListener("click", (event) => event.target.closest?.(".elided")?.classList.add("open"));
