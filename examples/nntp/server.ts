import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { createInterface } from "node:readline";

/** Each group's articles, which are numbered from 1. Their lines end in CRLF. */
export type Groups = Record<string, string[]>;

function answerer(groups: Groups): (line: string) => string {
  let current: string[] | undefined;
  const long = (status: string, text: string): string => `${status}\r\n${text.replace(/^\./gm, "..")}.\r\n`;
  return (line) => {
    const [verb, argument = ""] = line.split(" ");
    if (verb === "LIST")
      return long(
        "215 Groups follow",
        Object.entries(groups)
          .map(([name, { length }]) => `${name} ${length} 1 n\r\n`)
          .join(""),
      );
    if (verb === "GROUP" || verb === "LISTGROUP") {
      current = Object.hasOwn(groups, argument) ? groups[argument] : undefined;
      if (!current) return "411 No such group\r\n";
      const status = `211 ${current.length} 1 ${current.length} ${argument}`;
      return verb === "GROUP" ? `${status}\r\n` : long(status, current.map((_, at) => `${at + 1}\r\n`).join(""));
    }
    if (verb !== "ARTICLE") return "500 Unknown command\r\n";
    const article = current?.[Number(argument) - 1];
    return article === undefined ? "423 No such article\r\n" : long(`220 ${argument} <${argument}@localhost>`, article);
  };
}

/** A small news server on a free loopback port. */
export async function serveNews(groups: Groups): Promise<{ url: string; close(): void }> {
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    const answer = answerer(groups);
    sockets.add(socket.on("close", () => sockets.delete(socket)));
    socket.write("201 Ready, no posting\r\n");
    createInterface({ input: socket })
      .on("line", (line) => socket.write(answer(line)))
      .on("error", () => socket.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `nntp://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
