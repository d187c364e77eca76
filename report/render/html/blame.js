// The page of `bdiff blame`. Picking a line shows the edit that its gutter names, and the address keeps the line.

const CONTEXT_LINES = 4;
const rows = [...document.querySelectorAll(".blame > .row")];
const numberOf = (row) => row.querySelector("i").textContent;
const textOf = (some) => some.map((row) => `${row.lastChild.textContent}\n`).join("");
const panel = byId("panel");
let picked = null;
let reached = rows[0]; // the one row that the Tab key stops at

function sentenceOf(row) {
  const at = rows.indexOf(row);
  const parts = [...row.lastChild.childNodes].map((part) => [part.dataset?.group === row.dataset.edit, part.textContent]);
  return { before: textOf(rows.slice(Math.max(at - CONTEXT_LINES, 0), at)), parts, after: `\n${textOf(rows.slice(at + 1, at + 1 + CONTEXT_LINES))}` };
}

function reach(row) {
  reached.removeAttribute("tabindex");
  reached = Object.assign(row, { tabIndex: 0 });
}

function show(row) {
  picked?.removeAttribute("aria-current");
  picked = row;
  panel.hidden = !row;
  if (!row) return;
  row.setAttribute("aria-current", "true");
  const [number, title, message, absent] = data.edits[row.dataset.edit];
  byId("edit-title").textContent = `Line ${numberOf(row)} · ${title}`;
  byId("message").textContent = message;
  drawChange(number, true, absent);
  byId("edit").scrollTop = 0;
  const mark = row.dataset.numberThen ? markLine(byId("change"), row.dataset.numberThen) : markSentence(byId("change"), sentenceOf(row));
  scrollWithin(byId("edit"), mark);
  reach(row);
  row.focus({ preventScroll: true });
  row.scrollIntoView({ block: "nearest" });
}

/** Keys come fast, and would fill the browser's history. A click is a jump, which Back should undo. */
function pick(row, isJump) {
  show(row);
  history[isJump ? "pushState" : "replaceState"](null, "", row ? `#line=${numberOf(row)}` : "#");
  if (!row) reached.focus({ preventScroll: true });
}

function readAddress() {
  const number = new URLSearchParams(location.hash.slice(1)).get("line");
  show(rows.find((row) => numberOf(row) === number) ?? null);
}

function pressed(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "Escape" && picked) pick(null, false);
  if (event.target !== reached) return;
  const step = { ArrowDown: 1, j: 1, ArrowUp: -1, k: -1, PageDown: 20, PageUp: -20, Home: -rows.length, End: rows.length }[event.key];
  if (step) reach(rows[clamp(rows.indexOf(reached) + step, 0, rows.length - 1)]);
  else if (event.key !== "Enter") return;
  if (picked || !step) pick(reached, !picked);
  reached.focus();
  event.preventDefault();
}

document.querySelector(".blame").addEventListener("click", (event) => {
  const row = event.target.closest(".row");
  if (row && getSelection().isCollapsed) pick(row, row !== picked);
});
byId("close").addEventListener("click", () => pick(null, false));
addEventListener("keydown", pressed);
addEventListener("hashchange", readAddress);
if (reached) reach(reached);
readAddress();
document.body.dataset.ready = performance.now();
