"""The workflows by which GitHub and GitLab publish a repository, and check its pull requests."""

import json
import re
import shlex
from collections.abc import Sequence
from typing import NamedTuple

FILES = {"github": ".github/workflows/publish.yml", "gitlab": ".gitlab-ci.yml"}
_PAGES = {"github.com": "github.io", "gitlab.com": "gitlab.io"}
_REMOTE = re.compile(r"(?P<host>[\w.-]+)[:/](?P<owner>[\w.-]+)/(?P<name>[\w./-]+?)(\.git)?/?")

_GITHUB = """\
name: Publish
on:
  push:
    branches: [{branch}]
    tags: ["*"]
  pull_request:
permissions:
  contents: read
jobs:
  check:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    env:
      BASE: ${{{{ github.event.pull_request.base.sha }}}}
    steps:
{prepare}
      - run: |
          SUMMARY="$GITHUB_STEP_SUMMARY"
{check}
  publish:
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      contents: read
      pages: write
      id-token: write
    # Under Settings, Environments, allow tags to deploy to it too.
    environment: github-pages
    steps:
{prepare}
      - run: |
{publish}
      - uses: actions/upload-pages-artifact@v3
        with:
          path: public
      - uses: actions/deploy-pages@v4
"""
_GITHUB_PREPARE = """\
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: {install}"""
_GITLAB = """\
default:
  image: python:3.12
  before_script:
    - {install}
variables:
  GIT_DEPTH: "0"
check:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - |
      BASE="$CI_MERGE_REQUEST_DIFF_BASE_SHA"
      SUMMARY=summary.md
{check}
  artifacts:
    when: always
    expose_as: Changes and findings
    paths: [summary.md]
pages:
  rules:
    - if: $CI_COMMIT_TAG || $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script:
    - |
{publish}
  artifacts:
    paths: [public]
"""


class Remote(NamedTuple):
    """What a repository's address tells."""

    forge: str = ""  # "github" or "gitlab".
    base_url: str = ""  # Of its Pages.


def remote_at(address: str) -> Remote:
    """The forge and the public address for the likes of git@github.com:name/terms.git."""
    found = _REMOTE.fullmatch(re.sub(r"^(\w+://)?([^/@]+@)?", "", address.strip()))
    if not found:
        return Remote()
    forge = next((name for name in FILES if name in found["host"]), "")
    if found["host"] not in _PAGES:
        return Remote(forge)
    host = f"{found['owner'].lower()}.{_PAGES[found['host']]}"
    path = "" if found["name"].lower() == host else f"/{found['name']}"
    return Remote(forge, f"https://{host}{path}")


def workflow(forge: str, paths: Sequence[str], from_git: str, install: str, branch: str) -> str:
    """The text of the workflow for the files and folders at `paths`."""
    paths = [f"./{path}" if path.startswith("-") else path for path in paths]
    check = ['OLD="$(mktemp -d)"', 'git worktree add --quiet --detach "$OLD" "$BASE"']
    for path in map(shlex.quote, paths):
        diff = f'lodserver diff "$OLD"/{path} {path} --format markdown >> "$SUMMARY"'
        check.append(f'{diff} || echo "No earlier state to compare with." >> "$SUMMARY"')
    check.append(f'lodserver check {shlex.join(paths)} --format markdown >> "$SUMMARY"')
    publish = [
        f"lodserver publish {shlex.join(paths)} --from-git {from_git}",
        "lodserver export public --for pages",
    ]
    installing = json.dumps(f"pip install {shlex.quote(install)}")
    indent = " " * (10 if forge == "github" else 6)
    return (_GITHUB if forge == "github" else _GITLAB).format(
        branch=json.dumps(branch),
        install=installing,
        prepare=_GITHUB_PREPARE.format(install=installing),
        check="\n".join(indent + line for line in check),
        publish="\n".join(indent + line for line in publish),
    )
