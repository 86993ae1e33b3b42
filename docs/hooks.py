"""For MkDocs: the README is the site's first page, and the mark `notest` on a code block is not shown."""

import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File

README = Path(__file__).parents[1] / "README.md"


def on_files(files: Any, config: Any) -> Any:
    text = README.read_text(encoding="utf-8").replace("](docs/", "](")
    text = re.sub(r"\[([^]]*)\]\((?:CONTRIBUTING\.md|CITATION\.cff)\)", r"`\1`", text)  # these are not in the site
    files.append(File.generated(config, "index.md", content=text))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    return re.sub(r"^(```\w*) (?:notest|slow)$", r"\1", markdown, flags=re.MULTILINE)
