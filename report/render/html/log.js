// The page of `bdiff log`. log_data.py describes its data.

const ENTRY_HEIGHT = 44; // as in log.css
const MOST_LIST_HEIGHT = 8e6; // browsers cut a taller element short
const NO_ROOM = "The page had no room for this edit's text.";
const LINES_IN_BLOCK = 40;
// For the authors with most text. The others get muted colours.
const COLOURS = ["#3d7fd9", "#e8852e", "#3aa660", "#d9485f", "#9268d1", "#22a7b8", "#c9a818", "#d264ad", "#8a9e2b", "#a8703e"];
const BLANKING_COLOUR = "#e5245e";
const TICK_REACH = 12; // in pixels
const CONTEXT_SENTENCES = 4;
const COUNTS = [["inserted", "inserted"], ["restored", "restored"], ["deleted", "deleted"], ["moved", "carried"]];

const figure = (number) => number.toLocaleString("en");
function coloured(made, colour) {
  made.style.setProperty("--colour", colour);
  return made;
}

const authors = data.authors.map(([name, editCount, surviving]) => ({ name: name ?? data.nameless, editCount, surviving }));
/** The versions, and then the commits that are none, such as those on branches and in other files. */
const edits = data.edits.map(
  ([id, time, author, comment, version, where, file, length, inserted, restored, deleted, moved, surviving, revertsTo = null, revertedBy = null], number) => (
    { number, id, time, author, comment, version, where, file, length, inserted, restored, deleted, moved, surviving, revertsTo, revertedBy }),
);
const last = data.versionCount - 1;
const rows = edits.slice(0, last + 1);
/** Those that the log has rows for, oldest first. Any other edit takes its rank from the version that it is part of. */
const logged = data.logged?.map((number) => edits[number]) ?? rows;
const ranks = [];
for (const [rank, edit] of logged.entries()) [edit.rank, edit.isLogged, ranks[edit.version]] = [rank, true, rank];
for (const row of rows) ranks[row.version] ??= ranks[row.version - 1] ?? -1;
for (const edit of edits) edit.rank ??= ranks[edit.version] + 0.5;
const newest = logged.at(-1)?.number ?? last;
const nameOf = (edit) => (edit.number <= last ? edit.number : edit.id);
const partsOf = ([, ...own]) => own.filter((_, at) => at % 2).map((text, k) => [own[2 * k], text]);
const isVersion = (edit) => edit.number <= last;
const hasAuthors = data.authors.some(([name]) => name !== null);
const versionOf = (origin) => data.owners[2 * origin];
const authorOf = (origin) => data.owners[2 * origin + 1];
const sizeOf = (row) => row.inserted + row.restored + row.deleted + row.moved;
const largest = logged.reduce((most, row) => Math.max(most, sizeOf(row)), 1);

/** What is picked. The address holds the same. */
const picked = { edit: newest, sentence: null, author: null };

/** With no authors, colour shows age, from blue to red as in blame. */
function colourOf(author, version) {
  if (!hasAuthors) return `hsl(${Math.round(235 - (250 * version) / Math.max(last, 1))} 62% ${48 + 7 * (version % 3)}%)`;
  return COLOURS[author] ?? `hsl(${(author * 137.5) % 360} 22% ${52 + 5 * (author % 4)}%)`;
}

const colourOfOrigin = (origin) => colourOf(authorOf(origin), versionOf(origin));
const colourOfEdit = (edit) => colourOf(edit.author, edit.version);
const dayOf = (edit) => edit.time && `${edit.time.slice(0, 10)} UTC`;
const timeOf = (edit) => edit.time && `${edit.time.slice(0, 16).replace("T", " ")} UTC`;
const described = (edit) => [edit.id, timeOf(edit), hasAuthors && authors[edit.author].name].filter(Boolean);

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
  // A blanking may have no column of its own, or one that is narrower than a pixel.
  const width = Math.max(Math.round(step - 2 * gap), Math.ceil(devicePixelRatio));
  Object.assign(context, { globalAlpha: 1, fillStyle: BLANKING_COLOUR });
  for (const version of data.blankings) {
    const left = Math.min(Math.round(version * step + gap), canvas.width - width);
    context.clearRect(left, Math.round(rows[version].length * scale), width, canvas.height);
    context.fillRect(left, canvas.height - 8 * devicePixelRatio, width, canvas.height);
  }
}

function versionAt(event) {
  const box = canvas.getBoundingClientRect();
  const place = ((event.clientX - box.left) / box.width) * rows.length;
  // A blanking's tick may be one pixel wide, and a finger is not.
  const away = (version) => (Math.abs(version + 0.5 - place) * box.width) / rows.length;
  const reach = event.clientY > box.bottom - 2 * TICK_REACH ? TICK_REACH : 1;
  const [blanking] = data.blankings.filter((version) => away(version) <= reach).sort((a, b) => away(a) - away(b));
  return blanking ?? clamp(Math.floor(place), 0, last);
}

function setUpFlow() {
  const [start, middle, end] = document.querySelector("figcaption").children;
  start.textContent = ["version 0", dayOf(rows[0])].filter(Boolean).join(" · ");
  end.textContent = [dayOf(rows[last]), `version ${last}`].filter(Boolean).join(" · ");
  const blankings = data.blankings.length ? " A red tick is a blanking." : "";
  const help = `Each column is a version's text, coloured by ${hasAuthors ? "author" : "age, from blue to red"}.${blankings} ← and → pick an edit.`;
  middle.textContent = help;
  canvas.addEventListener("click", (event) => pick({ edit: versionAt(event), sentence: null }));
  canvas.addEventListener("pointermove", (event) => {
    const row = rows[versionAt(event)];
    middle.textContent = [`version ${row.version}`, ...described(row), `${figure(row.length)} characters`].join(" · ");
  });
  canvas.addEventListener("pointerleave", () => {
    middle.textContent = help;
  });
  Object.assign(canvas, { ariaValueMin: 0, ariaValueMax: last });
}

// The authors

const MOST_BUTTONS = 8;
const buttons = [];
const menu = element("select", { ariaLabel: "Other authors" });

function pickAuthor(author) {
  pick({ author, sentence: author === null ? picked.sentence : null });
  if (author !== null) byId("text-pane").scrollIntoView({ block: "nearest" });
}

function setUpAuthors() {
  if (!hasAuthors) return;
  const label = ({ name, surviving }) => [
    element("bdi", {}, name),
    ` ${((100 * surviving) / Math.max(rows[last].length, 1)).toFixed(1)}%`,
  ];
  for (const [k, author] of authors.slice(0, MOST_BUTTONS).entries()) {
    const title = `Edits: ${figure(author.editCount)}. Characters of the final text: ${figure(author.surviving)}.`;
    const swatch = coloured(element("span", { className: "swatch" }), colourOf(k, 0));
    const onclick = () => pickAuthor(picked.author === k ? null : k);
    buttons.push(element("button", { type: "button", title, onclick }, swatch, ...label(author)));
  }
  byId("authors").append(...buttons);
  if (authors.length > buttons.length) {
    menu.append(element("option", { value: "" }, `${figure(authors.length - buttons.length)} more`));
    for (let k = buttons.length; k < authors.length; k++) menu.append(element("option", { value: k }, ...label(authors[k])));
    menu.addEventListener("change", () => pickAuthor(menu.value ? Number(menu.value) : null));
    byId("authors").append(menu);
  }
}

// The list of edits. Only the entries in sight are made.

const list = byId("edits");
const search = byId("search");
let listed = logged; // oldest first
let isTyping = false; // so that ← and → are for the search's own text
/** From a place in `listed` to one on the screen, and back. */
const turned = (place) => (data.isNewestFirst ? listed.length - 1 - place : place);
const listHeight = () => Math.min(listed.length * ENTRY_HEIGHT, MOST_LIST_HEIGHT);
/** How far the entries pass for each pixel that the list is scrolled. */
const listRate = () => Math.max((listed.length * ENTRY_HEIGHT - list.clientHeight) / Math.max(listHeight() - list.clientHeight, 1), 1);

/** Of the picked edit, or else of the last that its version brought. It is -1 if the list has neither. */
function placeInList() {
  const edit = edits[picked.edit];
  return listed.includes(edit) ? listed.indexOf(edit) : listed.findLastIndex((other) => other.version === edit.version);
}

function barOf(row) {
  const bar = element("span", { className: "bar" });
  for (const [field, className] of COUNTS.filter(([field]) => row[field])) {
    const part = bar.appendChild(element("span", { className }));
    part.style.width = `${Math.max((100 * Math.log1p(sizeOf(row)) * row[field]) / Math.log1p(largest) / sizeOf(row), 3)}%`;
  }
  return bar;
}

function entry(edit, top, isPicked) {
  const fate = edit.revertsTo !== null ? `reverts to ${nameOf(edits[edit.revertsTo])}` : "";
  const isUndone = edit.revertedBy !== null;
  const name = element("b", {}, `${nameOf(edit)} `);
  const made = element(
    "div",
    { className: `entry${isUndone ? " undone" : ""}`, role: "option", ariaSelected: isPicked },
    element("span", {}, name, element("bdi", {}, hasAuthors ? authors[edit.author].name : "")),
    barOf(edit),
    element("small", {}, [dayOf(edit), fate, edit.comment].filter(Boolean).join(" · ") || `${figure(edit.length ?? 0)} characters`),
  );
  Object.assign(made.dataset, { version: edit.version, edit: edit.number });
  made.style.top = `${top}px`;
  return coloured(made, colourOfEdit(edit));
}

function drawList() {
  const passed = list.scrollTop * listRate();
  const first = Math.max(Math.floor(passed / ENTRY_HEIGHT) - 5, 0);
  const length = Math.min(Math.ceil(list.clientHeight / ENTRY_HEIGHT) + 11, listed.length - first);
  const shown = Array.from({ length }, (_, k) => listed[turned(first + k)]);
  const place = turned(placeInList());
  list.firstChild.replaceChildren(
    ...shown.map((edit, k) => entry(edit, (first + k) * ENTRY_HEIGHT - passed + list.scrollTop, first + k === place)),
  );
}

function scrollListToPicked() {
  const place = placeInList() < 0 ? 0 : turned(placeInList()) * ENTRY_HEIGHT;
  const top = place - list.scrollTop * listRate();
  if (top < 0 || top > list.clientHeight - ENTRY_HEIGHT) list.scrollTop = (place - (list.clientHeight - ENTRY_HEIGHT) / 2) / listRate();
  drawList();
}

/** Every word must be a version's number, start its id, or occur in what else is known of it. */
function matches(edit, words) {
  edit.searched ??= [edit.time, hasAuthors && authors[edit.author].name, edit.comment, edit.file].filter(Boolean).join("\n").toLowerCase();
  const id = edit.id.toLowerCase();
  const isId = (word) => id && (id.startsWith(word) || id === `r${word}` || (id.length >= 8 && word.startsWith(id)));
  return words.every((word) => edit.searched.includes(word) || isId(word) || (isVersion(edit) && word === `${edit.version}`));
}

/** A search narrows it, and so does a lit author. */
function narrowList() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const isTaken = (edit) => (picked.author ?? edit.author) === edit.author && (words.length ? matches(edit, words) : edit.isLogged || !isVersion(edit));
  listed = words.length || picked.author !== null ? edits.filter(isTaken).sort((a, b) => a.rank - b.rank) : logged;
  byId("found").textContent = listed === logged ? "" : listed.length ? `${figure(listed.length)} of ${figure(edits.length)} match.` : "No edit matches.";
  list.firstChild.style.height = `${listHeight()}px`;
  byId("earlier").disabled = !neighbour(-1);
  byId("later").disabled = !neighbour(1);
  scrollListToPicked();
}

function setUpList() {
  list.addEventListener("scroll", drawList);
  list.addEventListener("click", (event) => {
    const edit = event.target.closest(".entry")?.dataset.edit;
    if (edit !== undefined) pick({ edit: Number(edit), sentence: null }, true);
  });
  search.addEventListener("input", () => {
    isTyping = true;
    narrowList();
  });
  search.addEventListener("keydown", (event) => {
    const place = listed.indexOf(edits[picked.edit]);
    const next = listed[turned(place < 0 ? 0 : (turned(place) + 1) % listed.length)];
    if (["Enter", "ArrowUp", "ArrowDown"].includes(event.key)) isTyping = false;
    if (event.key === "Enter" && next) pick({ edit: next.number, sentence: null }, true);
  });
}

// The edit

/** By version, the others whose text it brought, as a merge in git does. */
const mergedAuthors = new Map();
for (let origin = 0; 2 * origin < data.owners.length; origin++) {
  const [version, author] = [versionOf(origin), authorOf(origin)];
  if (author >= 0 && author !== rows[version].author) mergedAuthors.set(version, (mergedAuthors.get(version) ?? new Set()).add(author));
}

function editLink(words, number) {
  const name = isVersion(edits[number]) ? `version ${number}` : edits[number].id;
  return element("span", {}, words, element("a", { href: address({ ...picked, edit: number, sentence: null }) }, name));
}

function factsOf(edit) {
  const facts = COUNTS.filter(([field]) => edit[field]).map(([field, className]) => element("span", { className }, `${figure(edit[field])} ${field}`));
  if (edit.inserted) facts.push(element("span", {}, `${figure(edit.surviving)} surviving`));
  if (edit.revertsTo !== null) facts.push(editLink("reverts to ", edit.revertsTo));
  if (edit.revertedBy !== null) facts.push(editLink("reverted by ", edit.revertedBy));
  if (edit.where) facts.push(editLink(`${edit.where} `, edit.version));
  const merged = [...mergedAuthors.get(edit.number) ?? []].map((author) => authors[author].name);
  if (merged.length) facts.push(element("span", {}, `with text by ${merged.join(", ")}`));
  return facts;
}

function pickedSentence() {
  const number = picked.sentence;
  const textOf = (start, end) => data.sentences.slice(Math.max(start, 0), end).flatMap(partsOf).map(([, words]) => words).join("");
  const parts = partsOf(data.sentences[number]).map(([edit, words]) => [edit === picked.edit, words]);
  return { before: textOf(number - CONTEXT_SENTENCES, number), parts, after: textOf(number + 1, number + 1 + CONTEXT_SENTENCES) };
}

function drawEdit() {
  const edit = edits[picked.edit];
  byId("edit-title").textContent = isVersion(edit) ? `Version ${edit.version}` : `Commit ${edit.id}`;
  byId("about").replaceChildren(
    element("p", {}, element("b", {}, described(edit).join(" · "))),
    element("p", { dir: "auto" }, edit.comment),
    element("p", { className: "counts" }, ...factsOf(edit)),
  );
  const operands = isVersion(edit) ? `--to ${edit.number}` : edit.id; // which is a commit's hash
  drawChange(edit.number, picked.sentence !== null, `${NO_ROOM} bdiff show ${operands} draws it.`);
  byId("edit").scrollTop = 0;
  const mark = picked.sentence === null ? null : markSentence(byId("change"), pickedSentence());
  scrollWithin(byId("edit"), mark, byId("about").offsetHeight);
  canvas.ariaValueNow = edit.version;
  Object.assign(byId("marker").style, { left: `${(100 * edit.version) / rows.length}%`, width: `${100 / rows.length}%` });
  narrowList();
}

// The final text

const text = byId("text");
const sentences = [];
const parts = []; // each with its edit
let lighted = [];

/** The browser lays out only the blocks of lines that are in sight. */
function newLine(number) {
  if (number % LINES_IN_BLOCK === 1) text.append(element("div"));
  const line = text.lastChild.appendChild(element("p"));
  line.dataset.line = number;
  return line;
}

function setUpText() {
  let [line, count] = [null, 0];
  for (const [k, own] of data.sentences.entries()) {
    const sentence = element("span", { className: "sentence", role: "link", tabIndex: k ? -1 : 0 });
    sentence.dataset.sentence = k;
    line ??= newLine(++count);
    sentences.push(line.appendChild(sentence));
    for (const [edit, words] of partsOf(own)) {
      // Only blank lines come after a sentence's first line end.
      for (const piece of words.split(/(?<=\n)/)) {
        line ??= newLine(++count);
        const part = coloured(element("span", { className: "part" }, piece), colourOfEdit(edits[edit]));
        parts.push([edits[edit], (line.contains(sentence) ? sentence : line).appendChild(part)]);
        if (piece.endsWith("\n")) line = null;
      }
    }
  }
  text.style.setProperty("--digits", `${`${count}`.length}ch`);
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

function noteOnText() {
  const author = authors[picked.author];
  if (author && !author.surviving) return `None of the text by ${author.name} survives.`;
  if (author && !lighted.length) return `The text by ${author.name} is in the part that the page had no room for.`;
  return sentences.length ? "Pick a sentence to see its edit." : "There is none to show.";
}

/** Light up the picked author's text, or else what is left of the picked edit's. A version has that of its commits. */
function lightText(isInSight) {
  const isOn = (edit) => (picked.author === null ? [edit.number, edit.version].includes(picked.edit) : edit.author === picked.author);
  for (const part of lighted) part.classList.remove("on");
  lighted = parts.filter(([edit]) => isOn(edit)).map(([, part]) => part);
  for (const part of lighted) part.classList.add("on");
  text.classList.toggle("by-author", picked.author !== null);
  text.querySelector("[aria-current]")?.removeAttribute("aria-current");
  sentences[picked.sentence]?.setAttribute("aria-current", "true");
  const note = document.querySelector("#text-pane small");
  note.textContent = noteOnText();
  note.classList.toggle("warning", picked.author !== null && !lighted.length);
  const withWords = lighted.find((part) => /[\p{L}\p{N}]{3}/u.test(part.textContent));
  scrollWithin(text, isInSight ? null : sentences[picked.sentence] ?? withWords ?? lighted[0]);
}

// Picking

function address({ edit, sentence, author }) {
  const commit = isVersion(edits[edit]) ? null : edits[edit].id;
  const fields = [["edit", edits[edit].version], ["commit", commit], ["sentence", sentence], ["author", authors[author]?.name ?? null]];
  return `#${new URLSearchParams(fields.filter(([, value]) => value !== null))}`;
}

let shown = {};

function draw(isTextInSight) {
  if (shown.author !== picked.author) {
    for (const [k, button] of buttons.entries()) button.ariaPressed = k === picked.author;
    menu.value = picked.author >= buttons.length ? picked.author : "";
    drawFlow();
  }
  if (Object.keys(picked).some((field) => shown[field] !== picked[field])) drawEdit();
  lightText(isTextInSight);
  shown = { ...picked };
}

/** With `reveals`, the edit comes into sight, which on a phone it may not be. */
function pick(change, reveals = false) {
  const hadSentence = picked.sentence !== null;
  Object.assign(picked, change);
  draw(change.sentence !== null && change.sentence !== undefined);
  if (reveals) byId("edit-pane").scrollIntoView({ block: "nearest" });
  // Keys come fast, and would fill the browser's history. A sentence is a jump, which Back should undo or return to.
  const isJump = (hadSentence || picked.sentence !== null) && address(picked) !== location.hash;
  history[isJump ? "pushState" : "replaceState"](null, "", address(picked));
}

function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const below = (name, end) => (/^\d+$/.test(fields.get(name)) && Number(fields.get(name)) < end ? Number(fields.get(name)) : null);
  const author = hasAuthors ? authors.findIndex(({ name }) => name === fields.get("author")) : -1;
  picked.sentence = below("sentence", sentences.length);
  const ofSentence = data.sentences[picked.sentence]?.[0];
  const commit = [edits[ofSentence], ...edits.slice(last + 1)].find((edit) => edit && edit.id === fields.get("commit"));
  picked.edit = commit?.number ?? below("edit", rows.length) ?? ofSentence ?? newest;
  picked.author = author < 0 ? null : author;
  draw(false);
}

/** So many places on from the picked edit in the list, or as far as that goes. One that is not listed lies between two. */
function neighbour(by) {
  const edit = edits[picked.edit];
  const place = listed.includes(edit) ? listed.indexOf(edit) : listed.findLastIndex((other) => other.rank < edit.rank) + (by < 0);
  const other = listed[clamp(place + by, 0, listed.length - 1)];
  return other !== edit && by * (other?.rank - edit.rank) >= 0 ? other : null;
}

function step(by) {
  if (neighbour(by)) pick({ edit: neighbour(by).number, sentence: null });
}

function pressed(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.target === search && (isTyping || !event.key.startsWith("Arrow"))) return;
  if (event.key === "Escape") pick({ author: null, sentence: null });
  if (event.target === menu) return;
  const down = data.isNewestFirst ? -1 : 1;
  const steps = { ArrowLeft: -1, ArrowRight: 1, k: -down, j: down };
  if ([list, canvas, search].includes(event.target)) {
    const all = down * edits.length;
    Object.assign(steps, { ArrowUp: -down, ArrowDown: down, PageUp: -10 * down, PageDown: 10 * down, Home: -all, End: all });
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
addEventListener("keydown", pressed);
addEventListener("hashchange", readAddress);
addEventListener("resize", () => {
  drawFlow();
  drawList();
});
document.body.dataset.ready = performance.now();
