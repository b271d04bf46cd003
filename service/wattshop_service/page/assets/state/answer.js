// The server's answer to a question that follows from a screen's state. An answer is only ever shown with the
// question that it is for, and the question is asked again until the server can be reached.

import { ApiError } from "../api.js";

const RETRY_MS = 3000;

/**
 * Whether the server gave no verdict, so that asking again may help.
 * @param {unknown} error
 */
export const isOutage = (error) => error instanceof ApiError && (error.status === 0 || error.status > 500);

/** @template Question, Value */
export class Answer {
  /** @type {"none" | "waiting" | "ready" | "refused" | "unreachable"} */
  status = "none";
  /**
   * The latest that came. It is for the present question only while the status is "ready".
   * @type {Value | null}
   */
  value = null;
  /** @type {ApiError | null} */
  error = null;
  /** @type {Question | null} */
  #question = null;
  #asking = new AbortController();
  #timer = 0;
  #fetch;
  #onChange;

  /**
   * @param {(question: Question, signal: AbortSignal) => Promise<Value>} fetch
   * @param {AbortSignal} signal
   * @param {() => void} onChange Called when an answer, a refusal or an outage comes.
   */
  constructor(fetch, signal, onChange) {
    this.#fetch = fetch;
    this.#onChange = onChange;
    signal.addEventListener("abort", () => this.#stop());
  }

  /**
   * Does nothing if the question is the same as before, so a view can call it each time it is drawn.
   * @param {Question | null} question Plain JSON, or null for none.
   * @param {number} [delayMs] For typing, which changes the question with each key.
   */
  ask(question, delayMs = 0) {
    if (JSON.stringify(question) === JSON.stringify(this.#question)) return;
    this.#stop();
    [this.#question, this.error, this.status] = [question, null, question === null ? "none" : "waiting"];
    if (question === null) this.value = null;
    else if (delayMs) this.#timer = setTimeout(this.again, delayMs);
    else this.again();
  }

  /** Asks the present question once more. */
  again = async () => {
    if (this.#question === null) return;
    this.#stop();
    const { signal } = (this.#asking = new AbortController());
    try {
      const value = await this.#fetch(this.#question, signal);
      if (signal.aborted) return;
      [this.value, this.error, this.status] = [value, null, "ready"];
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof ApiError)) throw error;
      [this.error, this.status] = [error, isOutage(error) ? "unreachable" : "refused"];
      if (isOutage(error)) this.#timer = setTimeout(this.again, RETRY_MS);
    }
    this.#onChange();
  };

  #stop() {
    clearTimeout(this.#timer);
    this.#asking.abort();
  }
}
