// A field that finds a label as one types.

import { element } from "./dom.js";

const MAX_MATCHES = 6;

/** @param {string} text */
function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/**
 * The same name first, then those that start so, and then the rest; each in the order of their size.
 * @param {{ name: string, key: string }[]} entries
 * @param {string} typed
 */
function matching(entries, typed) {
  const wanted = folded(typed.trim());
  /** @type {string[][]} */
  const groups = [[], [], []];
  for (const { name, key } of wanted ? entries : []) {
    const at = key.indexOf(wanted);
    const group = groups[key === wanted ? 0 : at === 0 ? 1 : 2];
    if (at >= 0 && group.length < MAX_MATCHES) group.push(name);
  }
  return groups.flat().slice(0, MAX_MATCHES);
}

export class Search {
  /** @type {Promise<{ name: string, key: string }[]> | null} */
  entries = null;
  /** @type {string[]} */
  matches = [];
  active = 0;

  /**
   * @param {HTMLElement} parent
   * @param {() => Promise<string[]>} names
   * @param {(name: string) => void} show
   */
  constructor(parent, names, show) {
    this.names = names;
    this.show = show;
    const box = element(parent, "div", { class: "roundel-search" });
    const named = { "aria-label": "Search", placeholder: "Search", autocomplete: "off", spellcheck: "false" };
    const linked = {
      role: "combobox",
      "aria-autocomplete": "list",
      "aria-controls": "matches",
      "aria-expanded": "false",
    };
    this.field = element(box, "input", { type: "search", ...named, ...linked });
    this.list = element(box, "div", { id: "matches", role: "listbox", "aria-label": "Matches", hidden: "" });
    this.field.addEventListener("input", () => this.update());
    this.field.addEventListener("blur", () => this.close());
    this.field.addEventListener("keydown", (event) => this.press(event));
  }

  /** The names are asked for again when they are next needed. */
  forget() {
    this.entries = null;
  }

  async update() {
    this.entries ??= this.names().then((names) => names.map((name) => ({ name, key: folded(name) })));
    this.matches = matching(await this.entries, this.field.value);
    this.active = 0;
    if (this.field.value.trim()) this.open();
    else this.close();
  }

  open() {
    this.list.replaceChildren();
    for (const [index, name] of this.matches.entries()) {
      const attributes = { id: `match-${index}`, role: "option", "aria-selected": `${index === this.active}` };
      // Before the field loses the focus.
      element(this.list, "div", attributes, name).addEventListener("pointerdown", (event) => {
        event.preventDefault();
        this.choose(name);
      });
    }
    const none = { id: "match-0", role: "option", "aria-selected": "false", "aria-disabled": "true" };
    if (this.matches.length === 0) element(this.list, "div", none, "Nothing has that name");
    this.list.hidden = false;
    this.field.setAttribute("aria-expanded", "true");
    this.field.setAttribute("aria-activedescendant", `match-${this.active}`);
  }

  close() {
    this.list.hidden = true;
    this.field.setAttribute("aria-expanded", "false");
    this.field.removeAttribute("aria-activedescendant");
  }

  /** @param {string} name */
  choose(name) {
    this.field.value = name;
    this.close();
    this.show(name);
  }

  /** @param {KeyboardEvent} event */
  async press(event) {
    const [step, count] = [{ ArrowDown: 1, ArrowUp: -1 }[event.key], this.matches.length];
    if (step && count > 0) {
      event.preventDefault();
      this.active = (this.active + step + count) % count;
      this.open();
    } else if (event.key === "Enter" && !event.isComposing) {
      event.preventDefault();
      if (this.list.hidden) await this.update();
      if (this.matches.length > 0) this.choose(this.matches[this.active]);
    } else if (event.key === "Escape") {
      this.close();
    }
  }
}
