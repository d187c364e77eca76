// Find a sentence of the final text in a drawn edit, for log.js. Blanks are left out of both, since it may have been
// wrapped or indented in another way.

const CONTEXT = 200; // characters on each side of a sentence, which tell it from others like it
const SHORTEST_PIECE = 3; // of a sentence that has changed since its edit
const SURE_PIECE = 6; // a shorter piece counts only in text that the edit added

const squeezed = (text) => text.replace(/\s+/g, "");
export const partsOf = ([, ...own]) => own.filter((_, at) => at % 2).map((text, k) => [own[2 * k], text]);
const squeezedSentences = (sentences) => sentences.flatMap(partsOf).map(([, text]) => squeezed(text)).join("");

/** The new version's text in the drawn edit, and the node that each stretch of it is in. */
function drawnText(change) {
  const walker = document.createTreeWalker(change, NodeFilter.SHOW_TEXT);
  const drawn = { text: "", nodes: [] };
  while (walker.nextNode()) {
    const node = walker.currentNode;
    if (!node.parentElement.closest(".new") || node.parentElement.closest("del, .left, .label, .aside")) continue;
    drawn.nodes.push({ node, start: drawn.text.length, isAdded: !!node.parentElement.closest("ins, .added") });
    drawn.text += squeezed(node.data);
  }
  return drawn;
}

/** Of the places of a piece of `wanted`, the one that was added and whose surroundings agree most. */
function bestPlace(drawn, wanted, start, end) {
  const piece = wanted.slice(start, end);
  let best = null;
  for (let at = drawn.text.indexOf(piece), k = 0; at >= 0; at = drawn.text.indexOf(piece, at + 1)) {
    const shift = at - start;
    let [from, to, isAdded] = [start, end, false];
    while (from > 0 && wanted[from - 1] === drawn.text[from - 1 + shift]) from--;
    while (to < wanted.length && wanted[to] === drawn.text[to + shift]) to++;
    while (drawn.nodes[k + 1]?.start <= at) k++;
    for (let j = k; drawn.nodes[j]?.start < at + piece.length; j++) isAdded ||= drawn.nodes[j].isAdded;
    const score = to - from + (isAdded ? wanted.length : 0);
    if ((isAdded || piece.length >= SURE_PIECE) && (!best || score > best.score)) best = { from, to, shift, score };
  }
  return best;
}

function placesOf(drawn, wanted, start, end) {
  const found = start < end && bestPlace(drawn, wanted, start, end);
  if (found || end - start < 2 * SHORTEST_PIECE) return found ? [found] : [];
  const middle = (start + end) >> 1;
  return [...placesOf(drawn, wanted, start, middle), ...placesOf(drawn, wanted, middle, end)];
}

/** Put a range of the drawn text into marks, and return the first. */
function marked(drawn, start, end) {
  const marks = [];
  for (const { node, start: offset } of drawn.nodes.filter((one, k) => one.start < end && (drawn.nodes[k + 1]?.start ?? end) > start)) {
    const places = [...node.data.matchAll(/\S/g)].map((found) => found.index);
    const range = new Range();
    range.setStart(node, offset <= start ? places[start - offset] : 0);
    range.setEnd(node, end - offset <= places.length ? places[end - offset - 1] + 1 : node.length);
    marks.push(document.createElement("mark"));
    range.surroundContents(marks.at(-1));
    marks.at(-1).closest(".elided")?.classList.add("open");
  }
  return marks[0];
}

/** As the edit left it, which may differ from what it is now. Returns where it starts, if it is found. */
export function markSentence(change, editNumber, sentences, number) {
  const before = squeezedSentences(sentences.slice(Math.max(number - 8, 0), number)).slice(-CONTEXT);
  const after = squeezedSentences(sentences.slice(number + 1, number + 9)).slice(0, CONTEXT);
  const wanted = before + squeezedSentences([sentences[number]]) + after;
  const drawn = drawnText(change);
  const places = [];
  let end = before.length;
  for (const [edit, text] of partsOf(sentences[number])) {
    const start = end;
    end += squeezed(text).length;
    if (edit === editNumber) places.push(...placesOf(drawn, wanted, start, end));
  }
  if (!places.length) return null;
  const surest = places.reduce((best, place) => (place.score > best.score ? place : best));
  const near = places.filter((place) => Math.abs(place.shift - surest.shift) <= end - before.length);
  const starts = near.map((place) => Math.max(place.from, before.length) + place.shift);
  return marked(drawn, Math.min(...starts), Math.max(...near.map((place) => Math.min(place.to, end) + place.shift)));
}
