// Links that carry a program: /playground/<base64url of its UTF-8>?syntax=<name>, or the same with the
// program after a `#`. Users store these, so the forms never change. Without a syntax it is postfix.

import { backend } from "./backend.js";

const PREFIX = "/playground/";

export function linkTo({ syntax, source }) {
  const bytes = Array.from(new TextEncoder().encode(source), (byte) => String.fromCharCode(byte));
  const encoded = btoa(bytes.join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (!backend.hasLinkPaths) return `${location.origin}${location.pathname}?syntax=${syntax}#${encoded}`;
  // Servers limit the length of a path, but never see what follows a `#`.
  const isShort = encoded.length <= 30000;
  return `${location.origin}${PREFIX}${isShort ? encoded : ""}?syntax=${syntax}${isShort ? "" : `#${encoded}`}`;
}

/** The program in this page's address, if there is one. Throws if it is damaged. */
export function linkedProgram() {
  const isInPath = backend.hasLinkPaths && location.pathname.startsWith(PREFIX);
  if (!isInPath && !location.hash) return null;
  const encoded = (isInPath && decodeURIComponent(location.pathname.slice(PREFIX.length))) || location.hash.slice(1);
  const bytes = Uint8Array.from(atob(encoded.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
  const syntax = new URLSearchParams(location.search).get("syntax") ?? "postfix";
  return { syntax, source: new TextDecoder("utf-8", { fatal: true }).decode(bytes) };
}
