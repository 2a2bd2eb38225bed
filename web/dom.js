// Makes elements. Text is only ever set as text, since it may come from the table.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Node} parent
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 */
export function element(parent, tag, attributes = {}, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
  child.textContent = text;
  return child;
}

/**
 * Gives it an icon, which is a path in a square of 16, and a name.
 * @param {HTMLButtonElement} button
 * @param {string} name
 * @param {string} outline
 */
export function setIcon(button, name, outline) {
  const [icon, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  icon.setAttribute("viewBox", "0 0 16 16");
  icon.setAttribute("aria-hidden", "true");
  icon.appendChild(path).setAttribute("d", outline);
  button.replaceChildren(icon);
  button.title = name;
  button.setAttribute("aria-label", name);
}

/**
 * In shares of the picture, so that it holds however large that is shown.
 * @param {HTMLElement} child
 * @param {Box} box
 * @param {Point} size
 */
export function setBox(child, box, size) {
  const [left, top, width, height] = box.map((px, side) => `${(100 * px) / size[side % 2]}%`);
  Object.assign(child.style, { left, top, width, height });
}
