// Requests to the addresses that the editor's page gives.

import { byId } from "./dom.js";

export const addressOf = (name) => byId("editor").dataset[`${name}Url`];

export class Unreachable extends Error {}
export class SignedOut extends Error {}
export class Refused extends Error {}

export async function ask(name, body) {
  // Read each time, since signing in again in another tab replaces it.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
  let response;
  try {
    response = await fetch(addressOf(name), {
      method: "POST",
      redirect: "manual",
      headers: { "Content-Type": "application/json", "X-CSRFToken": token },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(30_000),
    });
    if (response.ok || response.status === 409) return await response.json();
  } catch {
    throw new Unreachable();
  }
  if (response.type === "opaqueredirect" || response.status === 403) throw new SignedOut();
  throw response.status >= 500 || response.status === 429 ? new Unreachable() : new Refused(response.status);
}
