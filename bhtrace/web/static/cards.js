// Shows the cards of bhtrace/web/page_view.py as HTML. Each kind of row has a template in index.html.

import { element, fill, setText } from "./elements.js";

// Each card is [title, whether the title is to be seen as well as heard, rows].
export function showCards(cards) {
  fill(element("first-card"), cards.slice(0, 1), () => "card", showCard);
  fill(element("more-cards"), cards.slice(1), () => "card", showCard);
}

function showCard(card, [title, showsTitle, rows]) {
  setText(card.querySelector("h2"), title);
  card.querySelector("h2").classList.toggle("unseen", !showsTitle);
  fill(card.querySelector(".rows"), rows, ({ kind }) => `card-${kind}`, showRow);
}

// A row that is added is scrolled into sight, clear of the fading edge.
function showGrid(table, { headings, cells }) {
  const body = table.tBodies[0], grew = table.isConnected && cells.length > body.rows.length, cards = element("cards");
  fill(table.tHead.rows[0], headings, () => "grid-heading", setText);
  fill(body, cells, () => "grid-row", (line, texts) => fill(line, texts, () => "grid-cell", setText));
  if (grew) cards.scrollTop += Math.max(body.getBoundingClientRect().bottom + 20 - cards.getBoundingClientRect().bottom, 0);
}

function showRow(node, row) {
  for (const part of ["label", "text", "laps"]) if (part in row) setText(node.querySelector(`.${part}`), row[part]);
  for (const name of ["color", "turn"]) if (name in row) node.style.setProperty(`--${name}`, row[name]);
  if (row.mark) node.dataset.mark = row.mark;
  if (row.kind === "grid") showGrid(node, row);
  if (row.kind !== "legend") return;
  const bands = row.colors.map((color, index, { length }) => `${color} ${(100 * index) / length}% ${(100 * (index + 1)) / length}%`);
  node.style.setProperty("--colors", (row.smooth ? row.colors : bands).join());
  node.classList.toggle("smooth", row.smooth);
  fill(node, row.labels, () => "card-label", setText);
}
