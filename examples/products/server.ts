// npm run example:products
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { listCategories, listProducts, saveProduct, type Reply } from "./products.js";

const FILES = new Map([
  ["/", { name: "index.html", type: "text/html" }],
  ["/page.js", { name: "page.js", type: "text/javascript" }],
  ["/page.css", { name: "page.css", type: "text/css" }],
]);

async function answer(request: IncomingMessage): Promise<Reply> {
  const { pathname, searchParams } = new URL(request.url!, "http://127.0.0.1");
  switch (`${request.method} ${pathname}`) {
    case "GET /categories":
      return listCategories();
    case "GET /products":
      return listProducts(searchParams);
    case "PUT /products": {
      const body: any = await json(request).catch(() => undefined);
      if (!body?.edited || !body.original) return [400, { message: "Send { edited, original } as JSON." }];
      return saveProduct(body.edited, body.original);
    }
    default:
      return [404, { message: "There is nothing here." }];
  }
}

const server = createServer(async (request, response) => {
  const send = (status: number, type: string, body: string | Buffer) =>
    response.writeHead(status, { "Content-Type": `${type}; charset=utf-8` }).end(body);
  try {
    const file = FILES.get(request.url!);
    if (file) return send(200, file.type, await readFile(new URL(`public/${file.name}`, import.meta.url)));
    const [status, body] = await answer(request);
    return send(status, "application/json", JSON.stringify(body));
  } catch (error) {
    console.error(error);
    return send(500, "application/json", JSON.stringify({ message: "The server failed. See its log." }));
  }
});

server.listen(Number(process.env.PORT ?? 0), "127.0.0.1", () =>
  console.log(`Open http://127.0.0.1:${(server.address() as AddressInfo).port}/`),
);
