// Stands in the danfojs bundle for the package `request`, with which danfojs streams a file from a URL.
import { PassThrough, Readable } from "node:stream";
import type { ReadableStream } from "node:stream/web";

function request({ url, ...options }: { url: string } & RequestInit): PassThrough {
  const stream = new PassThrough();
  const fail = (error: Error): void => void stream.destroy(error);
  fetch(url, options)
    .then(({ ok, status, statusText, body }) => {
      stream.emit("response", { statusCode: status, statusMessage: statusText });
      if (ok && body)
        Readable.fromWeb(body as ReadableStream)
          .on("error", fail)
          .pipe(stream);
      else stream.end();
    })
    .catch(fail);
  return stream;
}

export default Object.assign(request, { get: (url: string) => request({ url }) });
