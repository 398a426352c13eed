"""The review server, through its requests: who may use it, what it saves, and what it lets be sent."""

import base64
import csv
import json
import socket
import stat
import sys
from pathlib import Path

import psutil
import pytest

from tests import pdfs
from tests.cli.support import SECRET, execute, posix_only, put, run, tree
from tests.readers import holds, words
from tests.review.support import Client, make_release, reviewing

LETTER, MINUTES, NOTES = range(3)
DECISIONS = Path("release-review/decisions.json")


@pytest.fixture
def client():
    make_release()
    with reviewing() as address:
        yield Client(address)


def with_term(client):
    client("settings", {"policy": "foia", "typed": "Orla Vennick"})
    return client.idle()


def saved_decisions():
    return {each["path"]: each["decisions"] for each in json.loads(DECISIONS.read_text())["files"]}


def test_only_this_page_with_its_token_is_served(client):
    refused = {
        "no token": client.request("/"),
        "no token for a script": client.request("/static/main.js"),
        "a wrong token": client.request(f"{client.url.path[:-2]}_/overview"),
        "another host": client.request("overview", Host="elsewhere.example"),
        "another origin": client.request("overview", Origin="http://elsewhere.example"),
        "another port's origin": client.request("repair", {}, Origin="http://127.0.0.1:1"),
        "a change with no origin": client.request("repair", {}, Origin=None),
    }
    assert {why: status for why, (status, _, _) in refused.items()} == dict.fromkeys(refused, 403)
    assert client("overview")["repair"] is None
    for path in (
        "files/3",
        "files/3/pages/1/picture",
        "static/..%2Fserver.py",
        "static/../server.py",
        "release/b%20minutes.pdf",
    ):
        assert client.request(path)[0] == 404
    for path in ("", "static/main.js", "files/0/pages/1/picture", "/"):
        headers = client.request(path)[1]
        assert (headers["Cache-Control"], headers["Set-Cookie"]) == ("no-store", None)
        assert headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")
    connections = (each for child in psutil.Process().children() for each in child.net_connections())
    assert {each.laddr.ip for each in connections if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_files_are_listed_worst_first_and_hidden_text_comes_only_when_asked_for(client):
    assert [each["name"] for each in client.idle()["files"]][:2] == ["b minutes.pdf", "a letter.pdf"]
    address, item = client.item(MINUTES, 1, "mark")
    assert item["plan"] == "The repair deletes it and evens out the width."
    assert not any(SECRET in client.request(path)[2] for path in ("overview", "files/1", "files/1/pages/1"))
    assert client(f"{address}/hidden", {}) == {"text": SECRET}
    assert not Path("release-review").exists()


@posix_only
def test_decisions_are_saved_at_once_on_the_grid_and_can_be_undone(client):
    client.idle()
    client(client.item(LETTER, 1, "doubtful")[0], {"action": "mark", "label": "(b)(5)"})
    client(f"files/{NOTES}/pages/2", {"action": "redact", "bbox": [175.5, 601.2, 240.3, 607.7]})
    assert saved_decisions() == {
        "../release/a letter.pdf": [{"page": 1, "bbox": [300, 300, 384, 318], "action": "mark", "label": "(b)(5)"}],
        "../release/sub/c notes.pdf": [{"page": 2, "bbox": [168, 600, 252, 612], "action": "redact"}],
    }
    assert stat.S_IMODE(DECISIONS.stat().st_mode) == 0o600
    client("undo", {})
    assert (list(saved_decisions()), client("undo", {})["canUndo"]) == (["../release/a letter.pdf"], False)
    assert "needs a reason" in client(client.item(LETTER, 1, "doubtful")[0], {"action": "leave"}, 400)["error"]
    put(DECISIONS, "{}")
    assert (
        "something else has changed" in client(client.item(LETTER, 1, "doubtful")[0], {"action": "mark"}, 400)["error"]
    )
    assert DECISIONS.read_text() == "{}"


def test_only_what_passes_is_sent_and_the_command_line_gives_the_same_files(client):
    before = tree("release")
    with_term(client)
    assert [each["sent"] for each in client.repaired()["files"]] == [False, True, False]
    assert set(tree("release-outgoing")) == {"b minutes.pdf", "redaction-log.csv"}

    address, item = client.item(LETTER, 1, "term")
    assert (item["alike"], client(address, {"action": "redact", "label": "(b)(6)", "all": True})["canUndo"]) == (
        2,
        True,
    )
    client(client.item(LETTER, 1, "doubtful")[0], {"action": "leave", "reason": "This is not a redaction."})
    assert all(each["sent"] for each in client.repaired()["files"])
    outgoing = tree("release-outgoing")
    assert list(csv.reader(outgoing.pop("redaction-log.csv").decode("utf-8-sig").splitlines())) == [
        ["File", "Page", "Exemption", "Redactions"],
        ["a letter.pdf", "1", "(b)(6)", "1"],
        ["b minutes.pdf", "1", "", "1"],
        ["sub/c notes.pdf", "2", "(b)(6)", "1"],
    ]
    assert not any(holds(data, name) for data in outgoing.values() for name in (SECRET, "Vennick"))
    receipt = json.loads(Path("release-review/receipt.json").read_text())
    assert ([len(each["decisions"]) for each in receipt["files"]], tree("release")) == ([2, 0, 1], before)
    again = ("--policy", "release-review/policy.yaml", "--decisions", DECISIONS)
    assert (run("fix", "release", "--out", "again", *again).returncode, tree("again")) == (0, outgoing)

    client("undo", {})
    assert client("undo", {})["outdated"]
    put("release-outgoing/old.pdf", "")
    assert client.repaired()["others"] == ["old.pdf"]
    assert set(tree("release-outgoing")) == {"b minutes.pdf", "redaction-log.csv", "old.pdf"}


def test_an_identifier_waits_for_a_decision_though_the_policy_only_warns_of_it():
    put("release/a.pdf", pdfs.page(pdfs.text("Her SSN is 987-65-4320, as filed.")))
    with reviewing() as address:
        (held,) = (client := Client(address)).repaired()["files"]
        assert (held["sent"], [each["page"] for each in held["problems"]]) == (False, [1])
        client(client.item(0, 1, "identifier")[0], {"action": "leave", "reason": "It is a specimen."})
        assert client.repaired()["files"][0]["sent"]


def test_a_file_that_shows_what_another_redacts_is_held_back_with_it():
    put("release/a.pdf", pdfs.memo(removed=True))
    put("release/b.pdf", pdfs.memo(box=False))
    with reviewing("release", "--policy", "preserve-layout", "--select", "inconsistent-redaction") as address:
        assert [each["sent"] for each in Client(address).repaired()["files"]] == [False, False]


def test_the_choices_are_kept_for_the_next_review_and_a_changed_file_is_noticed():
    make_release()
    with reviewing() as address:
        client = Client(address)
        table = base64.b64encode(b"Name,Office\nOrla Vennick,North\n").decode()
        client("settings", {"policy": "strict", "uploaded": {"name": "../staff.csv", "data": table}})
        assert "line 1" in client("settings", {"policy": "foia", "typed": "Ost, Cy, Bo Tarrow"}, 400)["error"]
        client("settings", {"policy": "/etc/passwd"}, 400)
        client.idle()
        client(client.item(NOTES, 2, "term")[0], {"action": "redact", "all": True})
    put("release/a letter.pdf", pdfs.page(pdfs.text("A new draft.")))
    with reviewing() as address:
        overview = (client := Client(address)).idle()
        assert (overview["policy"], overview["terms"], "column 2" in overview["notices"][0]) == ("strict", 1, True)
        assert [each["id"] for each in overview["files"] if each["stale"]] == [LETTER]
        assert [each["sent"] for each in client.repaired()["files"]] == [False, True, True]
        client(f"files/{LETTER}/afresh", {})
        assert all(each["sent"] for each in client.repaired()["files"])
        assert "Vennick" not in words(Path("release-outgoing/sub/c notes.pdf").read_bytes(), 1)


def test_a_file_that_cannot_be_read_comes_first_and_is_not_sent():
    put("release/a.pdf", pdfs.memo(box=False))
    put("release/b.pdf", "not a PDF")
    put("release/c.docx", "")
    with reviewing() as address:
        overview = (client := Client(address)).idle()
        assert (overview["files"][0]["error"], len(overview["skipped"])) == ("it is not a PDF", 1)
        assert "not a PDF" in client("files/1/pages/1/picture", status=400)["error"]
        assert [each["sent"] for each in client.repaired()["files"]] == [True, False]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("nowhere", "no such file"),
        ("empty", "no PDF to review"),
        ("release --out release/out", "must not hold each other"),
        ("release --out out.pdf", "must name a folder"),
        ("release --out out --decisions out/d.json", "keep them out of --out"),
        ("release --decisions empty/notes.txt", "not valid JSON"),
    ],
)
def test_bad_use_gets_a_clear_error(words, cause):
    make_release()
    put("empty/notes.txt", "Notes")
    done = run("review", *words.split(), "--no-browser", timeout=120)
    assert (done.returncode, done.stdout, cause in done.stderr) == (2, "", True)


def test_a_port_that_is_taken_gets_a_clear_error():
    make_release()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run("review", "release", "--no-browser", "--port", taken.getsockname()[1], timeout=120)
    assert (done.returncode, "cannot listen on port" in done.stderr) == (2, True)


def test_check_does_not_import_the_web_framework():
    put("a.pdf", pdfs.memo())
    code = "import sys, redactlint.cli as c; c.main(['check', 'a.pdf']); print('flask' in sys.modules)"
    assert execute(sys.executable, "-c", code).stdout.split()[-1] == "False"
