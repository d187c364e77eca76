// The page of `bdiff log`. log_data.py describes its data. Users' text only ever goes into textContent, apart from
// each edit's HTML, which was escaped when it was drawn.

const ENTRY_HEIGHT = 44; // as in log.css
const MOST_LIST_HEIGHT = 8e6; // browsers cut a taller element short
const SCROLL_FRAMES = 8;
const FIRST_ROWS = 150;
const FIRST_CHARACTERS = 12000;
const NO_ROOM = "The page had no room for this edit's text.";
const SENTENCES_IN_BLOCK = 40;
// For the authors with most text. The others get muted colours.
const COLOURS = ["#3d7fd9", "#e8852e", "#3aa660", "#d9485f", "#9268d1", "#22a7b8", "#c9a818", "#d264ad", "#8a9e2b", "#a8703e"];
const COUNTS = [["inserted", "inserted"], ["restored", "restored"], ["deleted", "deleted"], ["moved", "carried"]];

const byId = (id) => document.getElementById(id);
const figure = (number) => number.toLocaleString("en");
const clamp = (number, low, high) => Math.max(low, Math.min(number, high));

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function coloured(made, colour) {
  made.style.setProperty("--colour", colour);
  return made;
}

async function unpack() {
  const binary = atob(byId("data").textContent);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return (await new Response(stream).text()).split("\n").filter(Boolean).map((line) => JSON.parse(line));
}

const [data, ...drawn] = await unpack();
const sharedTexts = drawn.flatMap(([, , texts]) => texts);
const changes = new Map(drawn.map(([version, html]) => [version, html]));
const authors = data.authors.map(([name, edits, surviving]) => ({ name: name ?? data.nameless, edits, surviving }));
const rows = data.rows.map(
  ([id, time, author, comment, length, inserted, restored, deleted, moved, surviving, revertsTo, revertedBy], version) => (
    { version, id, time, author, comment, length, inserted, restored, deleted, moved, surviving, revertsTo, revertedBy }),
);
const last = rows.length - 1;
const hasAuthors = data.authors.some(([name]) => name !== null);
const versionOf = (origin) => data.owners[2 * origin];
const authorOf = (origin) => data.owners[2 * origin + 1];
const sizeOf = (row) => row.inserted + row.restored + row.deleted + row.moved;
const largest = rows.reduce((most, row) => Math.max(most, sizeOf(row)), 1);

/** What is picked. The address holds the same. */
const picked = { edit: last, sentence: null, author: null };

/** With no authors, colour shows age, from blue to red as in blame. */
function colourOf(author, version) {
  if (!hasAuthors) return `hsl(${Math.round(235 - (250 * version) / Math.max(last, 1))} 62% ${48 + 7 * (version % 3)}%)`;
  return COLOURS[author] ?? `hsl(${(author * 137.5) % 360} 22% ${52 + 5 * (author % 4)}%)`;
}

const colourOfOrigin = (origin) => colourOf(authorOf(origin), versionOf(origin));
const described = (row) => [row.id, row.time?.slice(0, 10), hasAuthors && authors[row.author].name].filter(Boolean);

// The picture

const canvas = document.querySelector("#flow canvas");
// A vandal may paste far more than the text ever has.
const lengths = rows.filter((row) => row.revertedBy === null).map((row) => row.length).sort((a, b) => a - b);
const tallest = Math.max(Math.min(lengths.at(-1), 1.2 * lengths[Math.floor(0.98 * lengths.length)]), rows[last].length, 1) * 1.03;

/** Join each stretch of a column to where it was in the one before. */
function drawLinks(context, bands, links, left, right, scale, paint) {
  for (let k = 0, band = 0; k < links.length; k += 3) {
    const [place, column, length] = links.slice(k, k + 3);
    while (band > 0 && bands[band - 1] > column) band -= 2;
    for (let start = column; start < column + length && band < bands.length; band += 2) {
      const end = Math.min(bands[band + 1], column + length);
      if (end <= start) continue;
      paint(bands[band], right - left < 6 ? 1 : 0.75);
      context.beginPath();
      context.moveTo(left, (place + start - column) * scale);
      context.lineTo(right, start * scale);
      context.lineTo(right, end * scale);
      context.lineTo(left, (place + end - column) * scale);
      context.fill();
      start = end;
    }
  }
}

function drawFlow() {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const context = canvas.getContext("2d");
  const step = canvas.width / rows.length;
  const scale = canvas.height / tallest;
  const gap = step >= 4 && data.flow.some(([, , links]) => links.length) ? 0.3 * step : 0;
  const paint = (origin, alpha) => {
    context.fillStyle = colourOfOrigin(origin);
    // Edits differ a little in shade, or a text by one author would be one plain shape.
    context.globalAlpha = alpha * (1 - 0.08 * (origin % 4)) * (picked.author === null || authorOf(origin) === picked.author ? 1 : 0.13);
  };
  let first = 0;
  for (const [version, bands, links] of data.flow) {
    const left = Math.round(first * step + gap);
    const right = Math.round((version + 1) * step - gap);
    for (let k = 0; k < bands.length; k += 2) {
      const top = Math.round((bands[k - 1] ?? 0) * scale);
      paint(bands[k], 1);
      context.fillRect(left, top, right - left, Math.round(bands[k + 1] * scale) - top);
    }
    if (gap) drawLinks(context, bands, links, Math.round(first * step - gap), left, scale, paint);
    first = version + 1;
  }
}

function versionAt(event) {
  const box = canvas.getBoundingClientRect();
  return clamp(Math.floor(((event.clientX - box.left) / box.width) * rows.length), 0, last);
}

function setUpFlow() {
  const [start, middle, end] = document.querySelector("figcaption").children;
  start.textContent = ["version 0", rows[0].time?.slice(0, 10)].filter(Boolean).join(" · ");
  end.textContent = [rows[last].time?.slice(0, 10), `version ${last}`].filter(Boolean).join(" · ");
  const help = `Each column is a version's text, coloured by ${hasAuthors ? "author" : "age, from blue to red"}. ← and → pick an edit.`;
  middle.textContent = help;
  canvas.addEventListener("click", (event) => pick({ edit: versionAt(event), sentence: null }));
  canvas.addEventListener("mousemove", (event) => {
    const row = rows[versionAt(event)];
    middle.textContent = [`version ${row.version}`, ...described(row), `${figure(row.length)} characters`].join(" · ");
  });
  canvas.addEventListener("mouseleave", () => {
    middle.textContent = help;
  });
  Object.assign(canvas, { ariaValueMin: 0, ariaValueMax: last });
}

// The authors

const MOST_BUTTONS = 8;
const buttons = [];
const menu = element("select", { ariaLabel: "Other authors" });

function setUpAuthors() {
  if (!hasAuthors) return;
  const label = ({ name, surviving }) => [
    element("bdi", {}, name),
    ` ${((100 * surviving) / Math.max(rows[last].length, 1)).toFixed(1)}%`,
  ];
  for (const [k, author] of authors.slice(0, MOST_BUTTONS).entries()) {
    const title = `Edits: ${figure(author.edits)}. Characters of the final text: ${figure(author.surviving)}.`;
    const swatch = coloured(element("span", { className: "swatch" }), colourOf(k, 0));
    const onclick = () => pick({ author: picked.author === k ? null : k });
    buttons.push(element("button", { type: "button", title, onclick }, swatch, ...label(author)));
  }
  byId("authors").append(...buttons);
  if (authors.length > buttons.length) {
    menu.append(element("option", { value: "" }, `${figure(authors.length - buttons.length)} more`));
    for (let k = buttons.length; k < authors.length; k++) menu.append(element("option", { value: k }, ...label(authors[k])));
    menu.addEventListener("change", () => pick({ author: menu.value ? Number(menu.value) : null }));
    byId("authors").append(menu);
  }
}

// The list of edits. Only the entries in sight are made.

const list = byId("edits");
const listHeight = Math.min(rows.length * ENTRY_HEIGHT, MOST_LIST_HEIGHT);
/** How far the entries pass for each pixel that the list is scrolled. */
const listRate = () => Math.max((rows.length * ENTRY_HEIGHT - list.clientHeight) / Math.max(listHeight - list.clientHeight, 1), 1);

function entry(row, top) {
  const bar = element("span", { className: "bar" });
  for (const [field, className] of COUNTS.filter(([field]) => row[field])) {
    const part = bar.appendChild(element("span", { className }));
    part.style.width = `${Math.max((100 * Math.log1p(sizeOf(row)) * row[field]) / Math.log1p(largest) / sizeOf(row), 3)}%`;
  }
  const fate = row.revertsTo === null ? "" : `reverts to ${row.revertsTo}`;
  const counts = `${figure(row.length)} characters`;
  const made = element(
    "div",
    { className: `entry${row.revertedBy === null ? "" : " undone"}`, role: "option", ariaSelected: row.version === picked.edit },
    element("span", {}, element("b", {}, `${row.version} `), element("bdi", {}, hasAuthors ? authors[row.author].name : "")),
    bar,
    element("small", {}, [row.time?.slice(0, 10), fate, row.comment].filter(Boolean).join(" · ") || counts),
  );
  made.dataset.version = row.version;
  made.style.top = `${top}px`;
  return coloured(made, colourOf(row.author, row.version));
}

function drawList() {
  const passed = list.scrollTop * listRate();
  const first = Math.max(Math.floor(passed / ENTRY_HEIGHT) - 5, 0);
  const shown = rows.slice(first, first + Math.ceil(list.clientHeight / ENTRY_HEIGHT) + 11);
  list.firstChild.replaceChildren(...shown.map((row) => entry(row, row.version * ENTRY_HEIGHT - passed + list.scrollTop)));
}

function setUpList() {
  list.firstChild.style.height = `${listHeight}px`;
  list.addEventListener("scroll", drawList);
  list.addEventListener("click", (event) => {
    const version = event.target.closest(".entry")?.dataset.version;
    if (version !== undefined) pick({ edit: Number(version), sentence: null }, true);
  });
}

// The edit

/** By version, the others whose text it brought, as a merge in git does. */
const mergedAuthors = new Map();
for (let origin = 0; 2 * origin < data.owners.length; origin++) {
  const [version, author] = [versionOf(origin), authorOf(origin)];
  if (author >= 0 && author !== rows[version].author) mergedAuthors.set(version, (mergedAuthors.get(version) ?? new Set()).add(author));
}

function editLink(words, version) {
  return element("span", {}, words, element("a", { href: address({ ...picked, edit: version, sentence: null }) }, `version ${version}`));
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
function drawChange(version, whole) {
  const change = byId("change");
  const lines = (changes.get(version) ?? `<p class="note">${NO_ROOM} bdiff show --to ${version} draws it.</p>`).split("\n");
  const first = whole ? lines : lines.slice(0, FIRST_ROWS);
  change.innerHTML = first.join("\n").replace(/<\$(\d+)>/g, (_, number) => sharedTexts[number]);
  if (!whole && (clip(change, FIRST_CHARACTERS) || first.length < lines.length)) {
    change.append(element("button", { type: "button", id: "rest", onclick: () => drawChange(version, true) }, "Show all of this edit"));
  }
}

function drawEdit() {
  const row = rows[picked.edit];
  const counts = COUNTS.filter(([field]) => row[field]).map(([field, className]) => element("span", { className }, `${figure(row[field])} ${field}`));
  if (row.inserted) counts.push(element("span", {}, `${figure(row.surviving)} surviving`));
  if (row.revertsTo !== null) counts.push(editLink("reverts to ", row.revertsTo));
  if (row.revertedBy !== null) counts.push(editLink("reverted by ", row.revertedBy));
  const merged = [...mergedAuthors.get(row.version) ?? []].map((author) => authors[author].name);
  if (merged.length) counts.push(element("span", {}, `with text by ${merged.join(", ")}`));
  byId("edit-title").textContent = `Version ${row.version}`;
  byId("about").replaceChildren(
    element("p", {}, element("b", {}, described(row).join(" · "))),
    element("p", { dir: "auto" }, row.comment),
    element("p", { className: "counts" }, ...counts),
  );
  drawChange(row.version, false);
  byId("edit").scrollTop = 0;
  byId("earlier").disabled = row.version === 0;
  byId("later").disabled = row.version === last;
  canvas.ariaValueNow = row.version;
  Object.assign(byId("marker").style, { left: `${(100 * row.version) / rows.length}%`, width: `${100 / rows.length}%` });
  const top = row.version * ENTRY_HEIGHT - list.scrollTop * listRate();
  if (top < 0 || top > list.clientHeight - ENTRY_HEIGHT) {
    list.scrollTop = (row.version * ENTRY_HEIGHT - (list.clientHeight - ENTRY_HEIGHT) / 2) / listRate();
  }
  drawList();
}

// The final text

const text = byId("text");
const sentences = [];
const parts = []; // each with its origin
let lighted = [];
let scrolling = 0; // the request for the next frame

function setUpText() {
  let block = null;
  if (!data.sentences.length) document.querySelector("#text-pane small").textContent = "There is none to show.";
  for (const [k, [, ...own]] of data.sentences.entries()) {
    const sentence = element("span", { className: "sentence", role: "link", tabIndex: k ? -1 : 0 });
    sentence.dataset.sentence = k;
    for (let at = 0; at < own.length; at += 2) {
      parts.push([own[at], sentence.appendChild(coloured(element("span", {}, own[at + 1]), colourOfOrigin(own[at])))]);
    }
    // The browser lays out only the blocks that are in sight.
    block ??= text.appendChild(element("p"));
    sentences.push(block.appendChild(sentence));
    if (block.childElementCount >= SENTENCES_IN_BLOCK && own.at(-1).endsWith("\n")) block = null;
  }
  const pickSentence = (event) => {
    const number = event.target.closest(".sentence")?.dataset.sentence;
    if (number !== undefined && getSelection().isCollapsed) pick({ sentence: Number(number), edit: data.sentences[number][0] }, true);
  };
  text.addEventListener("click", pickSentence);
  text.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter") pickSentence(event);
    if (!step) return;
    sentences[Number(event.target.dataset.sentence) + step]?.focus();
    event.preventDefault();
  });
}

/** Light up the picked author's text, or else what is left of the picked edit's. */
function lightText(isInSight) {
  const isOn = picked.author === null ? (origin) => versionOf(origin) === picked.edit : (origin) => authorOf(origin) === picked.author;
  for (const part of lighted) part.classList.remove("on");
  lighted = parts.filter(([origin]) => isOn(origin)).map(([, part]) => part);
  for (const part of lighted) part.classList.add("on");
  text.classList.toggle("by-author", picked.author !== null);
  text.querySelector("[aria-current]")?.removeAttribute("aria-current");
  sentences[picked.sentence]?.setAttribute("aria-current", "true");
  const target = sentences[picked.sentence] ?? lighted[0];
  cancelAnimationFrame(scrolling);
  if (target && !isInSight) scrollTextTo(target, SCROLL_FRAMES);
}

/** For some frames, since a block gets its true height only once it is near, and so moves the others. */
function scrollTextTo(target, frames) {
  const top = target.getBoundingClientRect().top - text.getBoundingClientRect().top;
  if (top < 0 || top > text.clientHeight - 40) text.scrollTop += top - text.clientHeight / 3;
  if (frames) scrolling = requestAnimationFrame(() => scrollTextTo(target, frames - 1));
}

// Picking

function address({ edit, sentence, author }) {
  const fields = [["edit", edit], ["sentence", sentence], ["author", authors[author]?.name ?? null]];
  return `#${new URLSearchParams(fields.filter(([, value]) => value !== null))}`;
}

let shown = {};

function draw(isTextInSight) {
  if (shown.author !== picked.author) {
    for (const [k, button] of buttons.entries()) button.ariaPressed = k === picked.author;
    menu.value = picked.author >= buttons.length ? picked.author : "";
    drawFlow();
  }
  if (shown.edit !== picked.edit || shown.author !== picked.author) drawEdit();
  lightText(isTextInSight);
  shown = { ...picked };
}

/** With `reveals`, the edit comes into sight, which on a phone it may not be. */
function pick(change, reveals = false) {
  Object.assign(picked, change);
  draw(change.sentence !== null && change.sentence !== undefined);
  if (reveals) byId("edit-pane").scrollIntoView({ block: "nearest" });
  // Keys come fast, and would fill the browser's history. A sentence is a jump, which Back should undo.
  history[picked.sentence === null ? "replaceState" : "pushState"](null, "", address(picked));
}

function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const below = (name, end) => (/^\d+$/.test(fields.get(name)) && Number(fields.get(name)) < end ? Number(fields.get(name)) : null);
  const author = hasAuthors ? authors.findIndex(({ name }) => name === fields.get("author")) : -1;
  picked.sentence = below("sentence", sentences.length);
  picked.edit = below("edit", rows.length) ?? data.sentences[picked.sentence]?.[0] ?? last;
  picked.author = author < 0 ? null : author;
  draw(false);
}

function step(by) {
  pick({ edit: clamp(picked.edit + by, 0, last), sentence: null });
}

function pressed(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "Escape") pick({ author: null, sentence: null });
  if (event.target === menu) return;
  const steps = { ArrowLeft: -1, ArrowRight: 1, k: -1, j: 1 };
  if (event.target === list || event.target === canvas) {
    Object.assign(steps, { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -last, End: last });
  }
  if (!(event.key in steps)) return;
  step(steps[event.key]);
  event.preventDefault();
}

setUpFlow();
setUpAuthors();
setUpList();
setUpText();
readAddress();
byId("earlier").addEventListener("click", () => step(-1));
byId("later").addEventListener("click", () => step(1));
// The two ends of a move link to each other, which must not replace what the address holds.
byId("change").addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link) return;
  event.preventDefault();
  if (!byId(link.hash.slice(1))) drawChange(picked.edit, true);
  byId(link.hash.slice(1))?.scrollIntoView({ block: "center" });
});
addEventListener("keydown", pressed);
addEventListener("hashchange", readAddress);
addEventListener("resize", () => {
  drawFlow();
  drawList();
});
document.body.dataset.ready = performance.now();
