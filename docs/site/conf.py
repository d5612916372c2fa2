"""The manual as a site. docs/architecture.md has the command."""

import sys
from pathlib import Path

import strebel

sys.path.insert(0, str(Path(__file__).parent))

project, release = "strebel", strebel.__version__
root_doc = "docs/site/index"
include_patterns = ["README.md", "CHANGELOG.md", "docs/**.md", "results/README.md"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "reference", "formulas"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes_action = "D"
default_role = "py:obj"
autodoc_typehints = "none"
napoleon_use_rtype = False
napoleon_use_param = False
napoleon_custom_sections = [("Attributes", "params_style")]
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"strebel {release}"
html_math_renderer = "mathml"
html_show_copyright = False
html_copy_source = False
html_extra_path = ["index.html"]
