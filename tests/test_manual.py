"""Runs the manual's examples, a page at a time, and checks what it quotes and links to."""

import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import broodline as bl

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
NEEDS_A_CLUSTER = ("--scheduler", "SLURMCluster")


@pytest.fixture
def users_files(tmp_path, monkeypatch):
    """A folder with simulated stand-ins for the files that the examples name."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "docs" / "examples", "docs/examples")
    broods = pd.read_csv("docs/examples/simulated-broods.csv", comment="#")
    stocks = pd.concat([broods.assign(stock=name) for name in ("Chilko", "Late Shuswap")])
    for name in ("broods.csv", "sockeye.csv", "sockeye_broods.csv"):
        stocks.to_csv(name, index=False)
    broods[["brood_year", "spawners"]].to_csv("escapement.csv", index=False)
    survival = np.random.default_rng(0).beta(2, 40, 30)
    pd.DataFrame({"year": range(1990, 2020), "sar": survival}).to_csv("smolts.csv", index=False)


def commands(block):
    lines = block.replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("broodline ")]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_and_print_what_is_quoted(page, run, users_files):
    text = page.read_text(encoding="utf-8")
    blocks = [(kind, body) for kind, body in BLOCK.findall(text)]
    for kind, body in blocks:
        if kind == "csv":
            Path("cod.csv").write_text(body, encoding="utf-8")
    names, printed = {}, ""
    for kind, body in blocks:
        if any(word in body for word in NEEDS_A_CLUSTER):
            continue
        if kind == "python":
            exec(compile(body, page.name, "exec"), names)
        elif kind == "toml":
            Path("example.toml").write_text(body, encoding="utf-8")
            assert bl.modes("example.toml")["stable"]
        elif kind == "sh":
            for arguments in commands(body):
                status, out, err = run(*arguments)
                assert status == 0, (arguments, err)
                printed += out + err
    assert [
        quote for quote in re.findall("^> (.*)", text, re.MULTILINE) if quote not in printed
    ] == []


def _anchors(page):
    titles = re.findall("^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere_and_every_page_is_listed():
    reached = {}
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text(encoding="utf-8")):
            path, _, anchor = target.partition("#")
            file = (page.parent / path).resolve() if path else page
            assert file.exists() and (not anchor or anchor in _anchors(file)), (page.name, target)
            reached.setdefault(page, set()).add(file)
    assert set(PAGES[1:]) <= reached[PAGES[0]]
