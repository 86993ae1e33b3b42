site_name: pyform-reduce
site_description: Reduction of one-loop amplitudes to scalar integrals, through FORM
site_dir: build/site
strict: true
validation:
  anchors: warn
  omitted_files: warn
hooks: [docs/hooks.py]
exclude_docs: hooks.py
theme: readthedocs

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            show_root_heading: true
            show_source: false
            members_order: source
            filters: ["!^_"]

nav:
  - index.md
  - tutorial.md
  - examples.md
  - Input: [job-format.md, files.md, coming-from.md, conventions.md]
  - Algebra: [colour.md, gamma5.md, identities.md, form-factors.md]
  - Output: [result-format.md, check.md, numbers.md, export.md]
  - Python: [python-api.md, reference.md]
  - Large jobs: [batches.md, performance.md]
  - Method: [paper.md, architecture.md]
