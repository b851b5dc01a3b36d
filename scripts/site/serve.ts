// A plain static host on localhost, to preview the site. It sends no header but a file's type and length.
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";

const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
  ".wasm": "application/wasm",
};

export interface Preview {
  /** The address of the site's top, which ends in a slash. */
  readonly url: string;
  close(): void;
}

export interface ServeOptions {
  /** By default, any that is free. */
  readonly port?: number;
  /** The path under which the site stands: "/", or "/course/grid/", say. */
  readonly base?: string;
  /** Hears of each request, with the file that answers it if there is one. */
  readonly onRequest?: (address: string, file: string | undefined) => void;
}

/** The file or folder that a path of the site names, if it exists and lies within the site. */
function find(folder: string, address: string): string | undefined {
  try {
    const found = path.join(
      folder,
      decodeURIComponent(address),
      address === "" || address.endsWith("/") ? "index.html" : "",
    );
    return found.startsWith(folder + path.sep) && fs.existsSync(found) ? found : undefined;
  } catch {
    return undefined;
  }
}

export async function serve(folder: string, { port = 0, base = "/", onRequest }: ServeOptions = {}): Promise<Preview> {
  const server = http.createServer(({ url = "/" }, response) => {
    const [address] = url.split("?");
    const file = address.startsWith(base) ? find(path.resolve(folder), address.slice(base.length)) : undefined;
    const stats = file ? fs.statSync(file) : undefined;
    if (stats?.isDirectory()) {
      return response
        .writeHead(302, { location: `./${path.posix.basename(address)}/${url.slice(address.length)}` })
        .end();
    }
    onRequest?.(address, file);
    if (!file) return response.writeHead(404).end("Not found");
    const type = TYPES[path.extname(file)] ?? "application/octet-stream";
    response.writeHead(200, { "content-type": type, "content-length": stats?.size });
    return fs
      .createReadStream(file)
      .on("error", () => response.destroy())
      .pipe(response);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${base}`,
    close: () => server.close().closeAllConnections(),
  };
}
