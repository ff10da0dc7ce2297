// Finding and making elements. All text goes in as text: nothing in the page parses HTML.

/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [type]
 * @returns {T}
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof (type ?? HTMLElement))) throw new Error(`the page lacks #${id}`);
  return /** @type {T} */ (element);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * @param {string} className
 * @param {() => unknown} action
 * @param {(Node | string)[]} children
 */
export function button(className, action, ...children) {
  const element = make("button", className, ...children);
  element.addEventListener("click", action);
  return element;
}

/**
 * @param {string} id
 * @param {() => unknown} action
 */
export function onClick(id, action) {
  byId(id).addEventListener("click", action);
}

/**
 * Leaves text that has not changed alone, so that it stays selected and is not announced again.
 * @param {HTMLElement} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Makes a row of controls one stop for Tab, within which the arrow keys move.
 * @param {HTMLElement[]} controls
 */
export function moveByArrows(controls) {
  for (const control of controls) {
    control.tabIndex = control === controls[0] ? 0 : -1;
    control.addEventListener("focus", () => {
      for (const other of controls) other.tabIndex = other === control ? 0 : -1;
    });
    control.addEventListener("keydown", (event) => {
      const shown = controls.filter((other) => other.offsetParent);
      const here = shown.indexOf(control);
      const there = { ArrowLeft: here - 1, ArrowRight: (here + 1) % shown.length, Home: 0, End: -1 }[event.key];
      if (there === undefined) return;
      event.preventDefault();
      shown.at(there)?.focus();
    });
  }
}

export const prefersStillness = matchMedia("(prefers-reduced-motion: reduce)");
/** The layout in one column, which has the keypad. `style/9-narrow.css` has the same query. */
export const isNarrow = matchMedia("(max-aspect-ratio: 1/1), (max-width: 640px)");
export const isTouched = matchMedia("(pointer: coarse)");
