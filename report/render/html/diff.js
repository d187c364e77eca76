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

// A line may go on over several rows, and only the first of those has its number.
function selectedCode(file, range, version) {
  const isOld = version === "old";
  const others = isOld ? ".added, .new:not(.old)" : ".removed, .old:not(.new)";
  const column = file.matches(".sides") ? `:nth-child(${isOld ? 3 : 6})` : "div";
  const lines = [];
  for (const cell of file.querySelectorAll(`.row > ${column}`)) {
    if (!range.intersectsNode(cell) || cell.matches(".none, .displaced")) continue;
    const text = selectedIn(cell, range, version);
    if (cell.matches(`.${version}`) || (text && !lines.length && !cell.matches(others))) lines.push(text);
    else if (lines.length && !cell.matches(others)) lines[lines.length - 1] += text;
  }
  return lines;
}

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
  const files = [...document.querySelectorAll(".lines")].filter((file) => range.intersectsNode(file));
  const lines = files.flatMap((file) => selectedCode(file, range, version));
  if (lines.length) {
    event.clipboardData.setData("text/plain", lines.join("\n"));
    event.preventDefault();
  }
});
