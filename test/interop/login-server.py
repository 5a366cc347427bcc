"""An asyncssh server that logs in as its JSON argument says, and writes each try to a file."""

import asyncio
import json
import sys

import asyncssh

plan = json.loads(sys.argv[1])


def note(line):
    with open(plan["log"], "a") as log:
        log.write(line + "\n")


class Server(asyncssh.SSHServer):
    def connection_made(self, connection):
        self.connection = connection
        self.refusals = 0

    def public_key_auth_supported(self):
        return "mostKeys" in plan

    def validate_public_key(self, user, key):
        note("key")
        self.refusals += 1
        if self.refusals >= plan["mostKeys"]:
            raise asyncssh.ProtocolError("Too many authentication failures")
        return False

    def password_auth_supported(self):
        return "password" in plan

    def validate_password(self, user, password):
        note("password " + password)
        if "change" in plan:
            raise asyncssh.PasswordChangeRequired(plan["change"])
        if "hangUp" in plan:
            raise asyncssh.DisconnectError(*plan["hangUp"])
        return password == plan["password"]

    def kbdint_auth_supported(self):
        return "dialogue" in plan

    def get_kbdint_challenge(self, user, language, submethods):
        self.rounds = list(plan["dialogue"])
        return self.challenge()

    def challenge(self):
        words, question, _ = self.rounds[0]
        return "", words, "", [(question, False)] if question else []

    def validate_kbdint_response(self, user, answers):
        for answer in answers:
            note("answer " + answer)
        if "".join(answers) != self.rounds.pop(0)[2]:
            return False
        return self.challenge() if self.rounds else True


async def main():
    await asyncssh.listen(
        "127.0.0.1",
        plan["port"],
        server_factory=Server,
        server_host_keys=[plan["hostKey"]],
        gss_host=None,
        sftp_factory=lambda channel: asyncssh.SFTPServer(channel, chroot=plan["root"]),
    )
    await asyncio.Future()


asyncio.run(main())
