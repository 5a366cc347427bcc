import { CLIENTS, type Task } from "./clients.ts";
import { describeLoad, digestOf, LOCAL, type Load, makeLoad, remove, SERVED } from "./files.ts";
import { FAR, NEAR, ROUND_TRIP_MS } from "./network.ts";
import { type Command, median, run, urlop } from "./processes.ts";
import type { Measure, Row } from "./report.ts";
import type { Protocol } from "./servers.ts";

type Peer = Exclude<keyof typeof CLIENTS, "urlop">;

interface Course {
  rounds?: number;
  before?(name: string): unknown;
  after?(name: string): void;
}

/** Takes the commands in turn, so that the machine's drift falls on all alike. The first is urlop's. */
export async function compare(
  commands: [string, Command][],
  { rounds = 3, before, after }: Course,
): Promise<Omit<Row, "target">> {
  const times = commands.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, [name, command]] of commands.entries()) {
      await before?.(name);
      times[index]?.push((await run(command)).seconds);
      after?.(name);
    }
  }
  const [own = 0, ...others] = times.map(median);
  const peers = others.map((seconds, index) => `${commands[index + 1]?.[0]} ${seconds.toFixed(2)} s`);
  return { figure: `${own.toFixed(2)} s`, against: peers.join(", "), ratio: own / Math.min(...others) };
}

/** Makes a source, and checks each copy of it. */
export function copying(from: string, to: string, load: Load): Required<Pick<Course, "before" | "after">> {
  makeLoad(from, load);
  const wanted = digestOf(from);
  return {
    before: () => remove(to),
    after(name) {
      if (digestOf(to) !== wanted) throw new Error(`the copy that ${name} made differs from its source`);
    },
  };
}

function race(
  protocol: Protocol,
  verb: Task["verb"],
  load: Load,
  host: string,
  peers: Peer[],
  target: number,
): Measure {
  const work = `${protocol} ${verb === "sync" ? "idle sync" : verb}, ${describeLoad(load)}`;
  return {
    name: `${work}, ${host === FAR ? `${ROUND_TRIP_MS} ms` : "loopback"}`,
    async take() {
      const task = { protocol, verb, host, isTree: "files" in load };
      const commands: [string, Command][] = [];
      for (const name of ["urlop", ...peers] as const) commands.push([name, await CLIENTS[name](task)]);
      const [source, destination] = verb === "put" ? [LOCAL, SERVED] : [SERVED, LOCAL];
      const course: Course = copying(`${source}/from`, `${destination}/to`, load);
      if (verb === "sync") {
        // The clients round times differently, so each is timed on a copy that it has brought up to date itself.
        course.before = async (name) => run(await CLIENTS[name as Peer]({ ...task, host: NEAR }));
      }
      return { ...(await compare(commands, course)), target };
    },
  };
}

function bothWays(protocol: Protocol, load: Load, host: string, peers: Peer[], target: number): Measure[] {
  return (["get", "put"] as const).map((verb) => race(protocol, verb, load, host, peers, target));
}

const localCopy: Measure = {
  name: "local copy, 1 GiB",
  async take() {
    const ends = [`${LOCAL}/from`, `${LOCAL}/to`] as const;
    const commands: [string, Command][] = [
      ["urlop", urlop("cp", ...ends)],
      ["cp", ["cp", ...ends]],
    ];
    return { ...(await compare(commands, { ...copying(...ends, { mebibytes: 1024 }), rounds: 5 })), target: 1.2 };
  },
};

const startUp: Measure = {
  name: "start-up, ls .",
  async take() {
    const commands: [string, Command][] = [
      ["urlop", urlop("ls", ".")],
      ["node -e 0", [process.execPath, "-e", "0"]],
    ];
    return { ...(await compare(commands, { rounds: 21 })), target: 3 };
  },
};

/** Whole processes, side by side. Debian 12's rclone cannot do TLS with vsftpd, and `scp -r` takes a file at a time. */
export const RACES: Measure[] = [
  ...bothWays("ftp", { mebibytes: 1024 }, NEAR, ["lftp", "rclone", "curl"], 1.1),
  ...bothWays("ftpes", { mebibytes: 512 }, NEAR, ["lftp", "curl"], 1.1),
  ...bothWays("sftp", { mebibytes: 512 }, NEAR, ["lftp", "rclone", "scp"], 0.95),
  ...bothWays("sftp", { mebibytes: 128 }, FAR, ["rclone", "scp"], 0.75),
  ...bothWays("ftp", { files: 200 }, FAR, ["lftp", "rclone"], 0.8),
  ...bothWays("sftp", { files: 200 }, FAR, ["lftp", "rclone"], 0.4),
  race("http", "get", { mebibytes: 1024 }, NEAR, ["curl"], 1.2),
  ...bothWays("dav", { files: 200 }, FAR, ["rclone"], 1),
  race("ftp", "sync", { files: 2000 }, FAR, ["lftp", "rclone"], 1),
  race("sftp", "sync", { files: 2000 }, FAR, ["lftp", "rclone"], 1),
  localCopy,
  startUp,
];
