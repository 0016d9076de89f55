import json
import os
import re
from contextlib import closing
from http.client import HTTPConnection

import pytest
from support import Workspace

from harness.workspace.companion import read_payload, store

PROBLEM = {
    "name": "../A. Sum",
    "url": "u/1",
    "timeLimit": 1500,
    "memoryLimit": 64,
    "tests": [{"input": "1 2\n", "output": "3\n"}],
    "input": {"type": "file", "fileName": "sum.in"},
    "output": {"type": "file", "fileName": "../sum.out"},
}


@pytest.fixture
def post(here):
    with here.start("receive", "--port", 0) as server:
        port = int(re.search(rb"127.0.0.1:(\d+)", server.stdout.readline())[1])

        def send(body, **headers):
            with closing(HTTPConnection("127.0.0.1", port)) as connection:
                connection.request(
                    "POST", "/", json.dumps(body), {"Content-Type": "application/json"} | headers
                )
                return connection.getresponse().status

        yield send
        server.terminate()


def test_a_problem_becomes_a_folder_and_nothing_is_lost_when_it_comes_again(here, post):
    assert post(PROBLEM, Origin="chrome-extension://abc") == 200
    folder = Workspace(here.path / "a-sum")
    folder.write("mine.py", "print(sum(map(int, open('sum.in').read().split())))")
    judged = folder.json("judge")
    assert (judged["time_limit"], judged["memory_limit_mb"], judged["test_count"]) == (1.5, 64, 1)
    folder.write("tests/1.ans", "edited")
    assert post(PROBLEM) == post(PROBLEM) == post(PROBLEM | {"url": "u/2"}) == 200
    assert [path.read_text() for path in sorted(folder.path.glob("tests/*.ans"))] == [
        "edited",
        "3\n",
    ]
    assert sorted(os.listdir(here.path)) == ["a-sum", "a-sum-2"]


def test_what_is_refused(here, post):
    assert post(PROBLEM, Origin="https://page.example") == post(PROBLEM, Host="page.example") == 403
    assert post(PROBLEM, **{"Content-Type": "text/plain"}) == 415
    assert post({}, **{"Content-Length": str(1 << 30)}) == 413
    assert post([]) == post(PROBLEM | {"tests": [1]}) == 400
    assert os.listdir(here.path) == []


def test_it_says_where_to_save_the_page_until_that_is_there(here, monkeypatch):
    monkeypatch.chdir(here.path)
    problem = read_payload(json.dumps(PROBLEM).encode())
    assert "save its page as a-sum/statement.html" in store(problem)
    here.write("a-sum/statement.md", "")
    assert "save its page" not in store(problem)
