import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { closedPort } from "../support/sockets.ts";
import { scratch } from "../support/trees.ts";
import { SERVERS } from "./install.ts";
import { certificate, daemon } from "./servers.ts";

const [USER, PASSWORD] = ["ann", "s3cret-word"];

interface Setup {
  folder: string;
  root: string;
  port: number;
  tls: boolean;
  login?: "basic" | "digest";
  extra: string;
}

function written(path: string, lines: (string | false | undefined)[]): string {
  fs.writeFileSync(path, `${lines.filter(Boolean).join("\n")}\n`);
  return path;
}

function users({ folder, login }: Setup): string {
  const line =
    login === "digest"
      ? `${USER}:files:${createHash("md5").update(`${USER}:files:${PASSWORD}`).digest("hex")}`
      : `${USER}:{SHA}${createHash("sha1").update(PASSWORD).digest("base64")}`;
  return written(`${folder}/users`, [line]);
}

const APACHE_MODULES =
  "mpm_event authn_core authn_file authz_core authz_user auth_basic auth_digest autoindex dir dav dav_fs ssl";

function nginx(setup: Setup, isDav = false) {
  const { folder, root, port, tls, login, extra } = setup;
  const config = written(`${folder}/nginx.conf`, [
    isDav && `load_module ${SERVERS}/usr/lib/nginx/modules/ngx_http_dav_ext_module.so;`,
    `daemon off; user daemon; pid ${folder}/pid; events {} http { access_log off; client_max_body_size 0;`,
    ...["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((use) => `${use}_temp_path ${folder}/work;`),
    `server { listen 127.0.0.1:${port}${tls ? " ssl" : ""}; root ${root}; autoindex on; index .none;`,
    isDav
      ? "dav_methods PUT DELETE MKCOL COPY MOVE; dav_ext_methods PROPFIND OPTIONS;"
      : "dav_methods PUT; create_full_put_path on;",
    "dav_access user:rw all:r;",
    tls && `ssl_certificate ${folder}/both.pem; ssl_certificate_key ${folder}/both.pem;`,
    login && `auth_basic files; auth_basic_user_file ${users(setup)};`,
    extra,
    "} }",
  ]);
  return [`${SERVERS}/usr/sbin/nginx`, "-e", "stderr", "-c", config];
}

function rclone({ folder, root, port, tls, login }: Setup) {
  return [
    ...["rclone", "serve", "webdav", root, "--config=", "--quiet", `--addr=127.0.0.1:${port}`, "--dir-cache-time=0"],
    ...(tls ? [`--cert=${folder}/both.pem`, `--key=${folder}/both.pem`] : []),
    ...(login ? [`--user=${USER}`, `--pass=${PASSWORD}`] : []),
  ];
}

const COMMANDS = {
  apache(setup: Setup) {
    const { folder, root, port, tls, login, extra } = setup;
    const config = written(`${folder}/apache.conf`, [
      ...APACHE_MODULES.split(" ").map(
        (name) => `LoadModule ${name}_module ${SERVERS}/usr/lib/apache2/modules/mod_${name}.so`,
      ),
      `ServerRoot ${folder}\nDefaultRuntimeDir ${folder}\nPidFile ${folder}/pid\nErrorLog ${folder}/log\nServerName 127.0.0.1`,
      `Listen 127.0.0.1:${port}\nUser daemon\nGroup daemon\nDocumentRoot ${root}\nDavLockDB ${folder}/work/locks\nStartServers 1`,
      tls && `SSLEngine on\nSSLCertificateFile ${folder}/both.pem`,
      `<Directory ${root}>\nDav On\nOptions Indexes FollowSymLinks\nDirectoryIndex disabled`,
      login && `AuthType ${login}\nAuthName files\nAuthUserFile ${users(setup)}\nRequire valid-user`,
      extra,
      "</Directory>",
    ]);
    return [`${SERVERS}/usr/sbin/apache2`, "-DFOREGROUND", "-f", config];
  },

  nginx,
  "nginx-dav": (setup: Setup) => nginx(setup, true),
  rclone,
  "rclone-case-blind": (setup: Setup) => [...rclone(setup), "--vfs-case-insensitive"],
};

/** Starts one of Debian's web servers on loopback. `pub` is the directory at `http` and, but for plain nginx, at `dav`. */
export async function startWebServer(
  make: keyof typeof COMMANDS,
  { tls = false, login = undefined as Setup["login"], extra = "" } = {},
) {
  const [folder, port] = [scratch(), await closedPort()];
  const [root, pub, caFile] = [`${folder}/root`, `${folder}/root/pub`, `${folder}/cert.pem`];
  for (const path of [pub, `${folder}/work`]) fs.mkdirSync(path, { recursive: true });
  const { cert, key } = await certificate;
  fs.writeFileSync(caFile, cert);
  written(`${folder}/both.pem`, [key, cert]);
  const handOver = () => void execFileSync("chown", ["-hR", "daemon:daemon", folder]);
  handOver();
  await daemon(COMMANDS[make]({ folder, root, port, tls, login, extra }), port);
  const rest = `${tls ? "s" : ""}://${login ? `${USER}:${PASSWORD}@` : ""}127.0.0.1:${port}/pub`;
  return {
    root,
    pub,
    port,
    caFile,
    handOver,
    http: `http${rest}`,
    dav: `dav${rest}`,
    settings: { "tls.caFile": caFile },
  };
}
