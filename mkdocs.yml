site_name: fastpso
strict: true
validation:
  omitted_files: warn
  anchors: warn
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
extra_css: [style.css]
markdown_extensions:
  - admonition
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: { warn_unknown_params: false, warn_missing_types: false }
            filters: ["!^_"]
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false
nav:
  - Home: index.md
  - Solve a problem:
      - guide.md
      - variables.md
      - constraints.md
      - pareto.md
      - fast.md
      - slow.md
      - command-line.md
      - moving.md
  - Study the methods:
      - auto.md
      - methods.md
      - problems.md
      - batches.md
  - Reference:
      - reference/fastpso.md
      - reference/methods.md
      - reference/studies.md
      - reference/compat.md
  - Benchmarks:
      - benchmarks/speed.md
      - benchmarks/auto.md
      - benchmarks/slow.md
      - benchmarks/pareto.md
      - benchmarks/compat.md
      - benchmarks/papers.md
  - architecture.md
