// Calls to the public API. Paths are relative, so the page also works under a proxy's prefix.

import { editKey, storedKey } from "./key.js";

const RECONNECT_MS = 1500;

export class ApiError extends Error {
  name = "ApiError";

  /** `status` is 0 when the server gave no answer. */
  constructor(status, message, faults = []) {
    super(message);
    this.status = status;
    this.faults = faults.length ? faults : [{ message }];
  }
}

/**
 * @typedef {{ method?: string, json?: object, body?: BodyInit | null, signal?: AbortSignal, headers?: Record<string, string> }} Options
 * @param {string} path
 * @param {Options} [given]
 * @returns {Promise<Response>}
 */
export async function request(path, given = {}) {
  const { method = "GET", json, body, signal } = given;
  const key = storedKey();
  const headers = { ...given.headers };
  if (key) headers.Authorization = `Bearer ${key}`;
  if (json) headers["Content-Type"] = "application/json";
  const options = { method, headers, signal, body: json ? JSON.stringify(json) : body };
  const response = await fetch(`v1/${path}`, options).catch((error) => {
    throw signal?.aborted ? error : new ApiError(0, "The server cannot be reached.");
  });
  if (response.ok) return response;
  if (response.status === 401) {
    const reason = key ? "That key is unknown or revoked." : "This server needs an API key.";
    if (storedKey() !== key || (await editKey(reason))) return request(path, given);
    throw new ApiError(401, reason);
  }
  // A proxy's error is not a problem document.
  const problem = await response.json().catch(() => ({}));
  const message = problem.detail ?? `The server answered with status ${response.status}.`;
  throw new ApiError(response.status, message, problem.errors);
}

/** @type {(path: string, options?: Options) => Promise<any>} */
export async function call(path, options) {
  const response = await request(path, options);
  return response.json().catch((error) => {
    throw options?.signal?.aborted ? error : new ApiError(0, "The server's answer was cut off.");
  });
}

/** A link cannot carry the key, so the file is fetched and then handed to the browser. */
export async function download(path, name) {
  save(await (await request(path)).blob(), name);
}

export function save(blob, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Resolves to the ended run. `onProgress` gets each state before that, and null while the line is down. */
export async function follow(runId, signal, onProgress) {
  for (;;) {
    try {
      for await (const { event, data } of serverEvents(await request(`runs/${runId}/events`, { signal }))) {
        if (event === "end") return JSON.parse(data);
        if (event === "progress") onProgress(JSON.parse(data));
      }
    } catch (error) {
      const isPassing = error instanceof ApiError && (error.status === 0 || error.status >= 500);
      if (!isPassing) throw error;
    }
    signal.throwIfAborted();
    onProgress(null);
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
  }
}

// EventSource cannot send the key either.
async function* serverEvents(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (;;) {
    const { done, value } = await reader.read().catch(() => ({ done: true }));
    if (done) return;
    const blocks = (unfinished + value).split("\n\n");
    unfinished = blocks.pop();
    for (const block of blocks) {
      yield { event: block.match(/^event: (.*)$/m)?.[1], data: block.match(/^data: (.*)$/m)?.[1] };
    }
  }
}
