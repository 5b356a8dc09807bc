"""What MkDocs needs to show the same Markdown that a Git host shows.

The README becomes the home page, headings get the same anchors, and `math` fences become MathML,
which browsers draw without a script or a network.
"""

from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from pymdownx.slugs import slugify

README = Path(__file__).parent.parent / "README.md"
_STYLE = """
.wy-nav-content { max-width: 60em; }
.rst-content table.docutils td { white-space: normal; }
.equation { font-size: 1.2em; margin-bottom: 1em; overflow: auto hidden; padding: 0.4em 0; }
/* Without one of these fonts, a root sign does not stretch over its argument. */
math { font-family: "STIX Two Math", "Cambria Math", "DejaVu Math TeX Gyre", math; }
"""


def on_config(config: MkDocsConfig) -> MkDocsConfig:
    math = {"name": "math", "class": "math", "format": _mathml}
    config.mdx_configs["pymdownx.superfences"] = {"custom_fences": [math]}
    config.mdx_configs["toc"] = {"permalink": True, "slugify": slugify(case="lower")}
    return config


def on_files(files: Files, config: MkDocsConfig) -> Files:
    home = README.read_text(encoding="utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=home))
    files.append(File.generated(config, "site.css", content=_STYLE))
    return files


def _mathml(source: str, *_: Any, **__: Any) -> str:
    return f'<div class="equation">{convert(source, display="block")}</div>'
