"""An asyncssh server for the tests. Its one argument is JSON: port, hostKey, and the habits that `Server` reads."""

import asyncio
import json
import os
import sys

import asyncssh
from asyncssh.sftp import SFTPServerHandler

options = json.loads(sys.argv[1])
TYPES = {"close": 4, "lstat": 7, "fstat": 8, "setstat": 9, "fsetstat": 10, "opendir": 11, "remove": 13, "mkdir": 14,
         "realpath": 16, "stat": 17, "rename": 18, "readlink": 19, "extended": 200}
STATUSES = {"ok": 0, "missing": 2, "denied": 3, "failure": 4, "unsupported": 8}
refused = {TYPES[name] for name in options.get("refuses", [])}
process_packet = SFTPServerHandler._process_packet


async def process_or_refuse(self, kind, request_id, packet):
    how = options.get("by")
    if kind not in refused:
        await process_packet(self, kind, request_id, packet)
    elif how == "hang-up":
        self._writer.channel.get_connection().abort()
    elif how != "silence":
        fields = (request_id, STATUSES[how], 0, 0)
        self.send_packet(101, request_id, *(field.to_bytes(4, "big") for field in fields))


SFTPServerHandler._process_packet = process_or_refuse


class Server(asyncssh.SFTPServer):
    # For the whole account, which is stricter than for one session.
    open_files = set()

    def check_name(self, path):
        name = os.path.basename(path)
        if len(name) > options.get("longestName", 255):
            raise asyncssh.SFTPFailure("Failure")
        if not name.endswith(options.get("ending", "").encode()):
            raise asyncssh.SFTPPermissionDenied("Permission denied")

    def open(self, path, flags, attributes):
        if len(self.open_files) >= options.get("mostOpenFiles", 1000) or path.endswith(b".broken"):
            raise asyncssh.SFTPFailure("Failure")
        self.check_name(path)
        file = super().open(path, flags, attributes)
        self.open_files.add(file)
        return file

    def write(self, file, offset, data):
        if offset + len(data) > options.get("largestFile", 2**62):
            raise asyncssh.SFTPFailure("Failure")
        return super().write(file, offset, data)

    async def close(self, file):
        # A mailbox takes a moment to mark a file as fetched, and does not if the client has gone by then.
        if options.get("marksFetched") and file.mode == "rb":
            await asyncio.sleep(0.2)
            if self.channel.get_extra_info("connection") and not self.channel._recv_state.startswith(("eof", "close")):
                os.rename(file.name, file.name + b".fetched")
        self.open_files.discard(file)
        super().close(file)


class Login(asyncssh.SSHServer):
    def password_auth_supported(self):
        return True

    def validate_password(self, user, password):
        return password == "s3cret-word"


async def main():
    await asyncssh.listen("127.0.0.1", options["port"], server_host_keys=[options["hostKey"]], server_factory=Login,
                          sftp_factory=Server, gss_host=None)
    await asyncio.Future()


asyncio.run(main())
