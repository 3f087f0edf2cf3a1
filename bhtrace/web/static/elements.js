// Small helpers for the page's elements. Words are only ever set as text.

export const element = (id) => document.getElementById(id);

const texts = new WeakMap();

// A translated page no longer has the words that were set, so they are remembered here instead of being read back.
export function setText(node, text) {
  if (texts.get(node) === text) return;
  texts.set(node, text);
  node.textContent = text;
}

// Gives `parent` one child for each item, copied from the template whose id is `template(item)`, and calls
// `update(child, item)`. A child with the same template and `name` is kept, and so keeps the focus and the finger.
export function fill(parent, items, template, update) {
  const spare = [...parent.children];
  const children = items.map((item) => {
    const id = template(item), name = item.name ?? "";
    const place = spare.findIndex((child) => child.dataset.template === id && child.dataset.name === name);
    const child = place < 0 ? element(id).content.firstElementChild.cloneNode(true) : spare.splice(place, 1)[0];
    if (place < 0) Object.assign(child.dataset, { template: id, name });
    update(child, item);
    return child;
  });
  for (const child of spare) child.remove();
  children.forEach((child, index) => parent.children[index] === child || parent.insertBefore(child, parent.children[index] ?? null));
}
