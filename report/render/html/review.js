// Reviewing a change: a bar with its files, keys that go through them, and folding those that are read.

const HELP = "Keys: n N file · j k change · x read · f list";
const CHANGE_OFFSET = 0.3; // how far down the window a change is put, as a part of its height

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const files = [...document.querySelectorAll("main > section")];
const options = files.map((file) => element("option", {}, file.firstChild.textContent));
const list = element("select", { ariaLabel: "Files" }, ...options);
const progress = element("span", { role: "status" }, `0 of ${files.length} read`);
const bar = element("div", { id: "bar", role: "toolbar" }, list);
let current = 0; // the file
let change = null; // the row that a key went to, until the reader scrolls away
let arrivedAt = null; // where a key left the window

const isChanged = (row) => row?.matches(".row") && row.querySelector(".added, .removed, ins, del, .label");
const isRead = (file) => file.classList.contains("read");
const topOf = (part) => part.getBoundingClientRect().top;

function setChange(row) {
  change?.classList.remove("current");
  change = row;
  change?.classList.add("current");
}

function arrive(file, distance) {
  scrollBy(0, distance);
  arrivedAt = scrollY;
  list.selectedIndex = current = files.indexOf(file);
}

function goToFile(number) {
  const file = files[Math.max(0, Math.min(number, files.length - 1))];
  setChange(null);
  arrive(file, topOf(file) - bar.offsetHeight);
}

/** From the one that a key went to, or else from the top of the window, or of the file that a key went to. */
function goToChange(step) {
  const rows = files.filter((file) => !isRead(file)).flatMap((file) => [...file.querySelectorAll(".lines > .row")]);
  const starts = rows.filter((row) => isChanged(row) && !isChanged(row.previousElementSibling));
  const from = change ? topOf(change) : Math.max(scrollY === arrivedAt ? topOf(files[current]) : 0, bar.offsetHeight);
  const row = step > 0 ? starts.find((one) => topOf(one) > from) : starts.findLast((one) => topOf(one) < from);
  if (!row) return;
  setChange(row);
  arrive(row.closest("section"), topOf(row) - CHANGE_OFFSET * innerHeight);
}

function setRead(file, read) {
  file.classList.toggle("read", read);
  file.querySelector("h2 button").ariaPressed = read;
  options[files.indexOf(file)].textContent = `${read ? "✓ " : ""}${file.firstChild.textContent}`;
  progress.textContent = `${files.filter(isRead).length} of ${files.length} read`;
}

/** Folding goes on to the next file, as reading does. */
function toggleRead(file) {
  setRead(file, !isRead(file));
  goToFile(files.indexOf(file) + isRead(file));
}

const KEYS = {
  n: () => goToFile(current + (topOf(files[current]) <= bar.offsetHeight + 1 || scrollY === arrivedAt)),
  N: () => goToFile(current - 1),
  j: () => goToChange(1),
  k: () => goToChange(-1),
  x: () => toggleRead(files[current]),
  f: () => list.focus(),
};

function pressed(event) {
  if (event.target === list && ["Enter", "Escape"].includes(event.key)) list.blur();
  if (event.altKey || event.ctrlKey || event.metaKey || event.target === list || !Object.hasOwn(KEYS, event.key)) return;
  KEYS[event.key]();
  event.preventDefault();
}

function scrolled() {
  if (scrollY === arrivedAt) return;
  arrivedAt = null;
  setChange(null);
  list.selectedIndex = current = Math.max(files.findLastIndex((file) => topOf(file) <= bar.offsetHeight + 1), 0);
}

/** A link may lead into a file that is folded. */
function unfoldTarget(event) {
  const file = document.getElementById(event.target.closest?.("a")?.hash.slice(1))?.closest("section");
  if (file) setRead(file, false);
}

if (files.length) {
  for (const file of files) {
    const title = "Fold this file as read (x)";
    file.firstChild.append(element("button", { type: "button", title, ariaLabel: title, ariaPressed: false, onclick: () => toggleRead(file) }));
  }
  for (const [sign, key, title] of [["↑", "k", "Previous change"], ["↓", "j", "Next change"]]) {
    bar.append(element("button", { type: "button", title: `${title} (${key})`, ariaLabel: title, onclick: KEYS[key] }, sign));
  }
  bar.append(progress, element("small", {}, HELP));
  document.body.prepend(bar);
  list.addEventListener("change", () => goToFile(list.selectedIndex));
  addEventListener("keydown", pressed);
  addEventListener("scroll", scrolled);
  addEventListener("click", unfoldTarget);
}
