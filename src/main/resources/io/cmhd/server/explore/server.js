// Requests to the server, whose class Routes describes them.

const token = new URLSearchParams(location.search).get('token');

/**
 * @param {string} route
 * @param {object} [body]
 * @param {AbortSignal} [signal]
 * @throws {Error} with a message for the user, unless the server agrees
 */
export async function request(route, body, signal) {
  const response = await fetch(`api/${route}`, {
    method: body ? 'POST' : 'GET',
    headers: { Authorization: `Bearer ${token}` },
    body: body && JSON.stringify(body),
    signal,
  }).catch(() => {
    throw new Error('The server does not answer. Is cmhd explore still running?');
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** Each line of a response, as soon as it is whole. @param {Response} response */
export async function* lines(response) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
    const all = (rest + part.value).split('\n');
    rest = all.pop() ?? '';
    yield* all;
  }
}

/** Saves all the rows of a query as a CSV file. @param {string} sql @param {string} name */
export async function download(sql, name) {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await (await request('csv', { sql })).blob());
  link.download = `${name}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @param {unknown} failure */
export const messageOf = (failure) =>
  failure instanceof Error ? failure.message : String(failure);
