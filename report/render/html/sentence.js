// Find a sentence of the final text in a drawn edit, where it may have had other words, blanks and line breaks. The two
// are aligned word by word, and the best stretch wins.

const TOKEN = /\n|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|[\p{L}\p{N}\p{M}]+|\S/gu;
const CONTEXT = 30; // tokens on each side of a sentence, which tell it from others like it
const LONGEST_SENTENCE = 400; // in tokens. Only so many are looked for, which keeps a click quick
// What a letter gains: in the context, in the sentence, and in a part of it that the edit wrote and shows as added.
const IN_CONTEXT = 0.05;
const IN_SENTENCE = 1;
const WRITTEN = 3;
const LINE_BREAK = 8; // the price of passing one that the sentence lacks, where any other token costs 1

const tokensOf = (text) => text.match(TOKEN) ?? [];

/** Those of the new version in a drawn edit. Each has the text node and the offset at which it starts, and ends. */
function drawnTokens(change) {
  const tokens = [];
  for (const cell of change.querySelectorAll(".row > div:not(.removed, .displaced, .old:not(.new))")) {
    const walker = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT);
    const nodes = [];
    let text = "";
    while (walker.nextNode()) {
      const node = walker.currentNode;
      if (node.parentElement.closest("del, .left, .label, .aside")) continue;
      nodes.push({ node, start: text.length, isAdded: !!node.parentElement.closest("ins, .added") });
      text += node.data;
    }
    let k = 0;
    for (const found of text.matchAll(TOKEN)) {
      while (nodes[k + 1]?.start <= found.index) k++;
      const [first, end] = [k, found.index + found[0].length];
      while (nodes[k + 1]?.start < end) k++;
      const own = nodes.slice(first, k + 1);
      const isSpaced = /\s/.test(text[found.index - 1] ?? " ");
      tokens.push({ text: found[0], cell, own, start: found.index, end, isSpaced, isAdded: own.some((one) => one.isAdded) });
    }
    tokens.push({ text: "\n", own: [] });
  }
  return tokens;
}

/** Each token with what its letters gain, and what they gain where the edit shows them as added. */
function wantedTokens({ before, parts, after }) {
  const context = (tokens) => tokens.map((text) => ({ text, gain: IN_CONTEXT, added: IN_CONTEXT }));
  const isOwn = parts.flatMap(([own, text]) => Array(text.length).fill(own));
  const sentence = [...parts.map(([, text]) => text).join("").matchAll(TOKEN)].slice(0, LONGEST_SENTENCE).map((found) => {
    if (found[0] === "\n") return context(["\n"])[0];
    const isWritten = isOwn.slice(found.index, found.index + found[0].length).includes(true);
    return { text: found[0], gain: IN_SENTENCE, added: isWritten ? WRITTEN : IN_SENTENCE };
  });
  return [...context(tokensOf(before).slice(-CONTEXT)), ...sentence, ...context(tokensOf(after).slice(0, CONTEXT))];
}

/** The first and the last pair of a drawn token and one of the sentence, in the best local alignment. */
function aligned(drawn, wanted) {
  const none = { score: 0 };
  let [row, best] = [wanted.map(() => none), none];
  for (const [i, token] of drawn.entries()) {
    const above = row;
    row = [];
    for (const [j, { text, gain, added }] of wanted.entries()) {
      const isSentence = gain === IN_SENTENCE;
      const skipsDrawn = above[j].score - (isSentence && wanted[j + 1]?.gain === IN_SENTENCE ? (token.text === "\n" ? LINE_BREAK : 1) : IN_CONTEXT);
      const skipsWanted = j ? row[j - 1].score - gain / 2 : 0;
      let cell = none;
      if (Math.max(skipsDrawn, skipsWanted) > 0) {
        cell = skipsDrawn > skipsWanted ? { ...above[j], score: skipsDrawn } : { ...row[j - 1], score: skipsWanted };
      }
      const from = above[j - 1] ?? none;
      const score = text === token.text ? from.score + text.length * (token.isAdded ? added : gain) : 0;
      if (score > cell.score) cell = isSentence ? { score, first: from.first ?? [i, j], last: [i, j] } : { ...from, score };
      if (cell.first && cell.score > best.score) best = cell;
      row.push(cell);
    }
  }
  return best;
}

/** Where the sentence then ended, past the last token that it still has. */
function edge(drawn, wanted, [i, j], step) {
  const endsAfter = (k) => !drawn[k] || !drawn[k + 1] || drawn[k].cell !== drawn[k + 1].cell || (/[.!?]/.test(drawn[k].text) && drawn[k + 1].isSpaced) || /[。！？]/.test(drawn[k].text);
  const wasWithin = wanted[j + step]?.gain !== IN_SENTENCE && wanted[j + step]?.text !== "\n";
  let k = i;
  while (!wasWithin && !endsAfter(step > 0 ? k : k - 1)) k += step;
  return k;
}

/** Put some tokens into marks, and return the first. */
function marked(tokens) {
  const ranges = new Map(); // by text node
  for (const [k, { own, start, end, cell }] of tokens.entries()) {
    const from = tokens[k - 1]?.cell === cell ? -1 : start;
    for (const one of own) {
      if (!ranges.has(one)) ranges.set(one, [Math.max(from - one.start, 0)]);
      ranges.get(one)[1] = tokens[k + 1]?.cell === cell ? one.node.length : Math.min(end - one.start, one.node.length);
    }
  }
  return [...ranges].map(([{ node }, [start, end]]) => {
    const [range, mark] = [new Range(), document.createElement("mark")];
    range.setStart(node, start);
    range.setEnd(node, end);
    range.surroundContents(mark);
    mark.closest(".elided")?.classList.add("open");
    return mark;
  })[0];
}

/**
 * Mark a sentence as the edit left it, and return where it starts, if it is found. It has the text `before` and `after`
 * it, and its `parts`, each of which says whether the edit wrote it and has its text.
 */
export function markSentence(change, sentence) {
  const [drawn, wanted] = [drawnTokens(change), wantedTokens(sentence)];
  const { first, last } = aligned(drawn, wanted);
  return first && marked(drawn.slice(edge(drawn, wanted, first, -1), edge(drawn, wanted, last, 1) + 1));
}

/** The same for a line whose number in the edit's version is known. A blank one has no mark, and gives its row. */
export function markLine(change, number) {
  const row = [...change.querySelectorAll(".row:has(> .new)")].find((one) => one.children[1].textContent === `${number}`);
  return row && (marked(drawnTokens(row)) ?? row);
}
