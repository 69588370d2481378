"""Runs `freshroute board`. As a script, `server.py BINARY` checks that an installed command has a working board."""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener


class Server:
    def __init__(self, binary: str | Path, store: Path, *options: str | Path) -> None:
        command = [binary, "board", "--no-open", "--store", store, *options]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        assert self.process.stdout
        self.address = self.process.stdout.readline().strip()
        assert self.address, "the board did not start"
        self.root = self.address.split("#")[0]

    def fetch(self, path: str, value: object = None) -> bytes:
        """With a value, it is a POST."""
        headers = {"Origin": self.root.rsplit("/", 2)[0], "Content-Type": "application/json"}
        request = Request(self.root + path, None if value is None else json.dumps(value).encode(), headers)
        with build_opener(ProxyHandler({})).open(request) as response:
            return bytes(response.read())

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        server = Server(sys.argv[1], Path(folder) / "board.sqlite")
        try:
            files = re.findall(r'"(web/.*?)"', server.fetch("").decode())
            assert files and all(server.fetch(name) for name in [*files, "web/map/view.js"])
            day = json.loads(server.fetch("api/days", {"from": "sample"}))
            assert json.loads(server.fetch(f"api/days/{day}/document"))["visits"]
        finally:
            server.kill()


if __name__ == "__main__":
    main()
