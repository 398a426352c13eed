// Requests to the server. Their addresses are relative, so each carries the token that is in the page's own.

export const get = (path, signal) => send(path, { signal });

export const post = (path, body = {}) =>
  send(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });

async function send(path, options) {
  let response;
  try {
    response = await fetch(path, { cache: "no-store", ...options });
  } catch {
    throw new Error("redactlint is no longer running. Your decisions are saved; start the review again to go on");
  }
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

export const asSentence = (error) => `${error.message[0].toUpperCase()}${error.message.slice(1)}.`;
