// Copying gives the code of one version alone, whatever else is drawn between its lines.
const LEFT_OUT = { old: "ins, .moved, .copied", new: "del, .left" };

function versionAt(node) {
  const element = node instanceof Element ? node : node?.parentElement;
  const cell = element?.closest(".row > i") ? nextCell(element) : element?.closest(".row > div");
  return element?.closest("del, .left") || cell?.matches(".removed, .old:not(.new)") ? "old" : "new";
}

function nextCell(gutter) {
  let cell = gutter;
  while (cell?.matches("i")) cell = cell.nextElementSibling;
  return cell;
}

function selectedIn(cell, range, version) {
  const texts = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT);
  let selected = "";
  while (texts.nextNode()) {
    const node = texts.currentNode;
    if (!range.intersectsNode(node) || node.parentElement.closest(`.label, .aside, ${LEFT_OUT[version]}`)) continue;
    const start = node === range.startContainer ? range.startOffset : 0;
    selected += node.data.slice(start, node === range.endContainer ? range.endOffset : undefined);
  }
  return selected;
}

/** The selected lines of one version, with their ends. A whole line is the file's own text, as copying.py gives it. */
function selectedCode(file, range, version) {
  const exact = JSON.parse(file.dataset.exact ?? "{}")[version] ?? {};
  const everything = document.createRange();
  everything.selectNodeContents(file);
  const lines = [];
  const cells = [...file.querySelectorAll(`.row > .${version}`)];
  const numberOf = (cell) => {
    const gutter = cell.previousElementSibling.previousElementSibling;
    return Number((version === "old" && !file.matches(".sides") ? gutter.previousElementSibling : gutter).textContent);
  };
  let [next, isLastWhole] = [null, false];
  for (const cell of cells.filter((cell) => range.intersectsNode(cell))) {
    const number = numberOf(cell);
    for (next ??= number; next < number && next in exact; next++) lines.push(exact[next]);
    if (next < number) lines.push(`⋯ ${number - next === 1 ? `line ${next} is` : `lines ${next} to ${number - 1} are`} not on this page`);
    const text = selectedIn(cell, range, version);
    const isWhole = text === selectedIn(cell, everything, version) && (text || !cell.contains(range.endContainer));
    lines.push(isWhole ? (exact[number] ?? text) : text);
    next = number + 1;
    isLastWhole = isWhole;
  }
  // The last row may hold several old lines that an edit joined.
  const following = cells.map(numberOf).find((number) => number >= next) ?? Infinity;
  for (; isLastWhole && next < following && next in exact; next++) lines.push(exact[next]);
  return lines.length ? [lines.join(exact.ending ?? "\n")] : [];
}

for (const file of document.querySelectorAll("[data-tabs]")) file.style.tabSize = file.dataset.tabs;

addEventListener("mousedown", (event) => {
  if (event.button === 0 && !event.shiftKey) {
    event.target.closest?.(".lines")?.classList.toggle("of-old", versionAt(event.target) === "old");
  }
});

addEventListener("copy", (event) => {
  const selection = getSelection();
  if (selection.isCollapsed) return;
  // Firefox cuts a selection into several ranges where it cannot select.
  const range = selection.getRangeAt(0).cloneRange();
  const last = selection.getRangeAt(selection.rangeCount - 1);
  range.setEnd(last.endContainer, last.endOffset);
  const start = selection.anchorNode;
  const version = (start.closest ? start : start.parentElement).closest(".of-old") ? "old" : versionAt(start);
  const files = [...document.querySelectorAll(".lines")].filter((file) => file.offsetParent && range.intersectsNode(file));
  const lines = files.flatMap((file) => selectedCode(file, range, version));
  if (lines.length) {
    event.clipboardData.setData("text/plain", lines.join("\n"));
    event.preventDefault();
  }
});
