"""The manual's examples are run, so that they stay true."""

import re
import tomllib
from dataclasses import asdict
from pathlib import Path

import pytest

from beatmark.model.settings import Settings
from tests.known import write_edf

ROOT = Path(__file__).parents[1]


def example(language):
    text = (ROOT / "docs" / "scripting.md").read_text(encoding="utf-8")
    return re.search(rf"```{language}\n(.*?)```", text, re.DOTALL)[1]


def test_the_settings_example_gives_every_default():
    assert tomllib.loads(example("toml")) == asdict(Settings())


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    write_edf(tmp_path / "rest.edf")
    monkeypatch.chdir(tmp_path)
    exec(example("python"), {})
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines] == ["['I',", "whole", "early"]


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
