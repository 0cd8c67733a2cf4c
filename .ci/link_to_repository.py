"""Points the README's links and the package's URLs at the commit that GitHub Actions is building.

PyPI shows the README without the files beside it. This edits both files in the current folder.
"""

import os
import re
from pathlib import Path

REPOSITORY = f"{os.environ['GITHUB_SERVER_URL']}/{os.environ['GITHUB_REPOSITORY']}"
COMMIT = os.environ["GITHUB_SHA"]
RELATIVE_LINK = re.compile(r"(?P<picture>!?)\[(?P<text>[^\]]*)\]\((?!\w+:|#)(?P<path>[^)\s]+)\)")
URLS = f"""
[project.urls]
Source = "{REPOSITORY}"
Documentation = "{REPOSITORY}/tree/{COMMIT}/docs"
Issues = "{REPOSITORY}/issues"
"""


def absolute(link: re.Match[str]) -> str:
    view = "raw" if link["picture"] else "blob"
    return f"{link['picture']}[{link['text']}]({REPOSITORY}/{view}/{COMMIT}/{link['path']})"


readme, project = Path("README.md"), Path("pyproject.toml")
readme.write_text(RELATIVE_LINK.sub(absolute, readme.read_text("utf-8")), "utf-8", newline="\n")
if "[project.urls]" not in (settings := project.read_text("utf-8")):
    project.write_text(settings + URLS, "utf-8", newline="\n")
