"""Start `redactlint review` as a user does, on a small release of invented documents."""

import http.client
import json
import subprocess
import time
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

from tests import pdfs
from tests.cli.support import COMMAND, put

ADDRESS = "The witness lives at 14 Larkspur Row in the town."
BAR = (300, 300, 380, 314)


def make_release():
    """Covered text; a doubtful mark and a name; and that name again, with an address that no rule finds."""
    put(
        "release/a letter.pdf",
        pdfs.page(pdfs.text("We wrote to Orla Vennick about the lease.", y=700) + pdfs.black(BAR)),
    )
    put("release/b minutes.pdf", pdfs.memo())
    second = pdfs.text("Orla Vennick answered on the day after.", y=700) + pdfs.text(ADDRESS, y=600)
    put("release/sub/c notes.pdf", pdfs.page(pdfs.text("Notes of the clerk."), second))


@contextmanager
def reviewing(*words):
    """Yields the page's address."""
    command = [*COMMAND, "review", *(words or ["release"]), "--no-browser", "--jobs", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


class Client:
    def __init__(self, address):
        self.url = urlsplit(address)

    def request(self, path, body=None, **headers):
        """The status, the headers and the body. A path that starts with a slash is sent without the token."""
        own = {} if body is None else {"Origin": f"http://{self.url.netloc}", "Content-Type": "application/json"}
        headers = {name: value for name, value in (own | headers).items() if value}
        target = path if path.startswith("/") else self.url.path + path
        with closing(http.client.HTTPConnection(self.url.netloc, timeout=120)) as connection:
            connection.request(
                "GET" if body is None else "POST", target, None if body is None else json.dumps(body), headers
            )
            response = connection.getresponse()
            return response.status, response.headers, response.read().decode()

    def __call__(self, path, body=None, status=200):
        answered, _, text = self.request(path, body)
        assert answered == status, text
        return json.loads(text)

    def idle(self):
        """The overview, once nothing is being checked or repaired."""
        for _ in range(2400):
            overview = self("overview")
            if not (overview["checking"] or (overview["repair"] and overview["repair"]["running"])):
                return overview
            time.sleep(0.1)
        raise TimeoutError

    def repaired(self):
        self("repair", {})
        self.idle()
        return self("results")

    def item(self, file, page, subject):
        """The address of the page's first item of that subject, and the item."""
        found = next(each for each in self(f"files/{file}/pages/{page}")["items"] if each["subject"] == subject)
        return f"files/{file}/pages/{page}/items/{found['id']}", found
