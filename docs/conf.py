"""Sphinx settings for `make docs`. The source folder is the repository's root, so relative links need no rewriting."""

import sys
from pathlib import Path

import srel_nb

sys.path.insert(0, str(Path(__file__).parent / "tools"))

project, release = "srel_nb", srel_nb.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "sphinx_copybutton",
    "site_pages",
    "site_api",
]

root_doc = "nbs/index"
include_patterns = ["README.md", "nbs/**.ipynb", "docs/**.md"]
exclude_patterns = [".*", "**/.ipynb_checkpoints", "docs/_build", "docs/site/navigation.md"]

nb_execution_mode = "off"
myst_enable_extensions = ["attrs_block", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
# Readers copy quoted values and --flags from the prose.
smartquotes = False

# Copy code, without an example's prompts and outputs.
copybutton_selector = "div:not(.output) > div.highlight > pre"
copybutton_exclude = ".linenos, .gp, .go"

add_module_names = False
toc_object_entries_show_parents = "hide"

templates_path = ["site/templates"]
html_theme = "pydata_sphinx_theme"
html_title = "srel_nb"
html_static_path = ["site/static"]
html_css_files = ["site.css"]
html_js_files = ["enlarge.js"]
# The copied source of a page is the notebook that it offers for download.
html_sourcelink_suffix = ""
html_show_copyright = False
html_sidebars = {"**": ["contents"]}
html_context = {"default_mode": "auto"}
html_theme_options = {
    "navbar_center": [],
    "navbar_end": ["theme-switcher"],
    "article_header_end": ["download"],
    "secondary_sidebar_items": ["page-toc"],
    "footer_start": [],
    "footer_end": [],
}
