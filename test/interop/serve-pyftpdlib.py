"""Serves one folder with pyftpdlib, for the interop tests."""

import argparse
import logging
import os

from pyftpdlib import handlers
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.servers import FTPServer

parser = argparse.ArgumentParser()
for name in ("host", "root", "user", "password", "certificate"):
    parser.add_argument(f"--{name}")
for name in ("port", "id"):
    parser.add_argument(f"--{name}", type=int)
parser.add_argument("--permissions", default="elradfmwMT")
parser.add_argument("--deny", default="", help="verbs, with commas between them")
parser.add_argument("--reply", default="550 Not for you.", help="what a denied verb gets")
options = parser.parse_args()


class Handler(handlers.TLS_FTPHandler if options.certificate else handlers.FTPHandler):
    authorizer = DummyAuthorizer()
    certfile = options.certificate
    tls_control_required = tls_data_required = bool(options.certificate)

    def pre_process_command(self, line, verb, argument):
        if verb in options.deny.split(","):
            self.respond(options.reply)
        else:
            super().pre_process_command(line, verb, argument)


logging.basicConfig(level=logging.ERROR)
Handler.authorizer.add_user(options.user, options.password, options.root, perm=options.permissions)
# This reads the certificate, which only root may.
server = FTPServer((options.host, options.port), Handler)
os.setgroups([])
os.setgid(options.id)
os.setuid(options.id)
server.serve_forever()
