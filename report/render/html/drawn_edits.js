// What the pages of `log` and `blame` share: their data, which packing.py describes, and drawing one edit from it into
// #change. Users' text only ever goes into textContent, apart from each edit's HTML, which was escaped when it was drawn.

const SCROLL_FRAMES = 8;
const FIRST_ROWS = 150;
const FIRST_CHARACTERS = 12000;

export const byId = (id) => document.getElementById(id);
export const clamp = (number, low, high) => Math.max(low, Math.min(number, high));

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

async function unpack() {
  const binary = atob(byId("data").textContent);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return (await new Response(stream).text()).split("\n").filter(Boolean).map((line) => JSON.parse(line));
}

const unpacked = await unpack();
export const data = unpacked.find((line) => !Array.isArray(line));
const drawn = unpacked.filter(Array.isArray);
const sharedTexts = drawn.flatMap(([, , texts]) => texts);
const changes = new Map(drawn.map(([number, html]) => [number, html]));
let shownChange = [];

/** For some frames, since a block gets its true height only once it is near, and so moves the others. */
export function scrollWithin(pane, target, covered = 0, frames = SCROLL_FRAMES) {
  cancelAnimationFrame(pane.scrolling);
  if (!target) return;
  const top = target.getBoundingClientRect().top - pane.getBoundingClientRect().top - covered;
  const height = pane.clientHeight - covered;
  if (top < 0 || top > height - 60) pane.scrollTop += top - height / 3;
  if (frames) pane.scrolling = requestAnimationFrame(() => scrollWithin(pane, target, covered, frames - 1));
}

/** Keep so many characters of an element's text. Returns whether it had more. */
function clip(parent, room) {
  const walker = document.createTreeWalker(parent, NodeFilter.SHOW_TEXT);
  for (let left = room; walker.nextNode(); left -= walker.currentNode.length) {
    if (walker.currentNode.length <= left) continue;
    const rest = document.createRange();
    rest.selectNodeContents(parent);
    rest.setStart(walker.currentNode, left);
    rest.deleteContents();
    return true;
  }
  return false;
}

/** Of a huge edit only the start is drawn, unless it is to be `whole`, since all of it may take a second. */
export function drawChange(number, whole, absent) {
  const change = byId("change");
  shownChange = [number, true, absent];
  if (!changes.has(number)) return change.replaceChildren(element("p", { className: "note" }, absent));
  const lines = changes.get(number).split("\n");
  const first = whole ? lines : lines.slice(0, FIRST_ROWS);
  change.innerHTML = first.join("\n").replace(/<\$(\d+)>/g, (_, text) => sharedTexts[text]);
  if (!whole && (clip(change, FIRST_CHARACTERS) || first.length < lines.length)) {
    change.append(element("button", { type: "button", id: "rest", onclick: () => drawChange(...shownChange) }, "Show all of this edit"));
  }
}

// The two ends of a move link to each other, which must not replace what the address holds.
byId("change").addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link) return;
  event.preventDefault();
  if (!byId(link.hash.slice(1))) drawChange(...shownChange);
  byId(link.hash.slice(1))?.scrollIntoView({ block: "center" });
});
