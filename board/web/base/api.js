// Requests to the board's server. The page's own address holds the token, so every address here is relative.

export class Failure extends Error {
  /** @param {{kind: string, message: string, warnings?: string[]}} failure */
  constructor({ kind, message, warnings = [] }) {
    super(message);
    this.kind = kind;
    this.warnings = warnings;
  }
}

const GONE =
  "The board has stopped. All that you did is saved. Run freshroute board again, and open the address that it prints.";
const TOO_LARGE =
  "This file is too large. A map may have 256 MB, and any other file 32 MB. Give a larger map with --roads.";

/** @param {string} path @param {Record<string, string>} query */
export const address = (path, query = {}) =>
  `api/${path}${Object.keys(query).length ? `?${new URLSearchParams(query)}` : ""}`;

/** @param {string} url @param {RequestInit} options */
export async function request(url, options = {}) {
  const response = await fetch(url, options).catch(() => null);
  if (!response || response.status === 403) throw new Failure({ kind: "gone", message: GONE });
  if (response.ok) return response;
  if (response.status === 413) throw new Failure({ kind: "refused", message: TOO_LARGE });
  const isJson = response.headers.get("content-type") === "application/json";
  throw new Failure(isJson ? await response.json() : { kind: "broken", message: await response.text() });
}

/** @template T @param {string} path @param {Record<string, string>} query @returns {Promise<T>} */
export const get = async (path, query = {}) => (await request(address(path, query))).json();

/** @template T @param {string} path @param {unknown} value @returns {Promise<T>} */
export async function post(path, value = null) {
  const options = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(value) };
  return (await request(address(path), options)).json();
}

/** @template T @param {string} path @param {File} file @param {Record<string, string>} query @returns {Promise<T>} */
export async function upload(path, file, query = {}) {
  // A server that refuses a file cuts the sending short, and the browser then says nothing of the reason.
  if (file.size > (path.endsWith("/map") ? 256 : 32) * 2 ** 20)
    throw new Failure({ kind: "refused", message: TOO_LARGE });
  return (await request(address(path, { ...query, name: file.name }), { method: "PUT", body: file })).json();
}

/** @param {string} path */
export const remove = (path) => request(address(path), { method: "DELETE" });

/** @param {string} url @param {string} name */
export async function download(url, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await request(url)).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
