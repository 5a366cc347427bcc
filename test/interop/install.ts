import { fetchPackages } from "../../scripts/debian.ts";

export { SERVERS } from "../../scripts/debian.ts";

const FTP_SERVERS = ["vsftpd", "proftpd-core", "proftpd-mod-crypto", "pure-ftpd", "pure-ftpd-common"];
const WEB_SERVERS = ["apache2-bin", "nginx", "libnginx-mod-http-dav-ext"];
const PYTHON_SERVERS = ["python3-pyftpdlib", "python3-openssl", "python3-asyncssh"];
const PROXIES = ["microsocks", "tinyproxy-bin"];

export default function install(): void {
  fetchPackages(
    "interop tests",
    [...FTP_SERVERS, ...PROXIES, ...WEB_SERVERS, "redis-server", "redis-tools", "redis-sentinel"],
    ["rclone", "zsh", "openssl", "openssh-server", "openssh-client", "putty-tools", ...PYTHON_SERVERS],
  );
}
