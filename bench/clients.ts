import { LOCAL, SERVED } from "./files.ts";
import { type Command, run, urlop } from "./processes.ts";
import { CERTIFICATE, IDENTITY, KNOWN_HOSTS, type Protocol, portOf } from "./servers.ts";

const CONNECTIONS = 8;
const SSH_OPTIONS = ["-i", IDENTITY, "-o", `UserKnownHostsFile=${KNOWN_HOSTS}`];

/** One copy, of `from` at one end as `to` at the other. */
export interface Task {
  protocol: Protocol;
  host: string;
  verb: "get" | "put" | "sync";
  isTree: boolean;
}

/** The source and the target, where `remote` is how a client names the server. */
function ends({ protocol, verb }: Task, remote = ""): [string, string] {
  const served = remote + (protocol === "sftp" ? SERVED : "/pub");
  return verb === "put" ? [`${LOCAL}/from`, `${served}/to`] : [`${served}/from`, `${LOCAL}/to`];
}

function site({ protocol, host }: Task, scheme: string = protocol): string {
  return `${scheme}://${protocol === "sftp" ? "root@" : ""}${host}:${portOf(protocol, host)}`;
}

/** The command line with which each client does a task. Each takes eight files at once, where it can. */
export const CLIENTS = {
  urlop(task: Task): Command {
    const verb = task.verb === "sync" ? ["sync"] : ["cp", "-r"];
    const trust = task.protocol === "ftpes" ? ["--cacert", CERTIFICATE] : [];
    return urlop(...verb, "--connections", `${CONNECTIONS}`, ...trust, ...ends(task, site(task)));
  },
  lftp(task: Task): Command {
    const [from, to] = ends(task);
    const work = task.isTree
      ? `mirror --parallel=${CONNECTIONS} --no-perms ${task.verb === "put" ? "--reverse" : ""} ${from} ${to}`
      : `${task.verb} ${from} -o ${to}`;
    const settings = [
      `sftp:connect-program "ssh -ax ${SSH_OPTIONS.join(" ")}"`,
      `ssl:ca-file ${CERTIFICATE}`,
      "ssl:check-hostname no",
      ...["ssl-allow", "ssl-allow-anonymous", "ssl-force"].map((name) => `ftp:${name} ${task.protocol === "ftpes"}`),
    ];
    const url = site(task, task.protocol.replace("ftpes", "ftp")).replace("@", ":@");
    return ["lftp", "-c", [...settings.map((line) => `set ${line}`), `open ${url}`, work].join(";")];
  },
  async rclone(task: Task): Promise<Command> {
    const address = `host=${task.host},port=${portOf(task.protocol, task.host)}`;
    const remote =
      task.protocol === "sftp"
        ? `:sftp,${address},user=root,key_file=${IDENTITY},shell_type=none,disable_hashcheck:`
        : task.protocol === "dav"
          ? `:webdav,url='${site(task, "http")}':`
          : `:ftp,${address},user=anonymous,pass=${(await run(["rclone", "obscure", "guest"])).stdout.trim()}:`;
    const flags = ["--config=", `--transfers=${CONNECTIONS}`, `--checkers=${CONNECTIONS}`];
    // Debian 12's rclone fails on vsftpd's 426 when it breaks off one range of a split download.
    if (task.protocol === "ftp") flags.push("--multi-thread-streams=0");
    return ["rclone", task.verb === "sync" ? "sync" : "copyto", ...flags, ...ends(task, remote)];
  },
  curl(task: Task): Command {
    const [from, to] = ends(task, site(task, task.protocol.replace("ftpes", "ftp")));
    const trust = task.protocol === "ftpes" ? ["--ssl-reqd", "--cacert", CERTIFICATE] : [];
    return ["curl", "-fsS", ...trust, ...(task.verb === "put" ? ["-T", from, to] : [from, "-o", to])];
  },
  scp(task: Task): Command {
    return ["scp", "-qP", `${portOf("sftp", task.host)}`, ...SSH_OPTIONS, ...ends(task, `root@${task.host}:`)];
  },
};
