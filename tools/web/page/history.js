// A command line that brings back earlier commands.

/**
 * @param {HTMLInputElement} field
 * @param {(line: string) => unknown} obey
 * @param {() => void} leave What Esc does.
 */
export function connectHistory(field, obey, leave) {
  /** @type {string[]} */
  const history = [];
  let place = 0;
  field.addEventListener("keydown", (event) => {
    if (event.key === "Enter") {
      if (field.value.trim()) history.push(field.value);
      obey(field.value);
      place = history.length;
    } else if (event.key === "ArrowUp" || event.key === "ArrowDown") {
      place = Math.min(Math.max(place + (event.key === "ArrowUp" ? -1 : 1), 0), history.length);
    } else if (event.key === "Escape") {
      leave();
    } else {
      return;
    }
    event.preventDefault();
    field.value = history[place] ?? "";
  });
}
