// A worker's end of the calls that `remote.js` makes.

/**
 * Rust's own errors are strings, and go to the caller. Anything else leaves the module in doubt,
 * so it is thrown on, and ends the worker.
 * @param {(name: string, args: unknown[]) => unknown} perform
 */
export function answerCalls(perform) {
  addEventListener("message", ({ data: { id, name, args } }) => {
    try {
      postMessage({ id, result: perform(name, args) });
    } catch (refusal) {
      if (typeof refusal !== "string") throw refusal;
      postMessage({ id, refusal });
    }
  });
}

/**
 * @param {any} target
 * @param {string} name
 * @param {unknown[]} args
 */
export function invoke(target, name, args) {
  return target[name](...args);
}
