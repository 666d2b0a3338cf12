site_name: mipheur
site_dir: build/site
use_directory_urls: false # so that the site also works from the disk
strict: true
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # or every page would fetch fonts from the network
  features: [navigation.sections, navigation.footer, content.code.copy]

extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
            show_if_no_docstring: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            docstring_section_style: list
            docstring_options: { warn_missing_types: false }
            filters: ["!^_"]

nav:
  - Start:
      - index.md
      - tutorial.md
      - recipes.md
      - concepts.md
  - Use:
      - usage.md
      - methods.md
      - libraries.md
      - planning.md
      - quadratic.md
      - embedding.md
      - comparing.md
      - infeasible.md
      - cache.md
  - Models:
      - builder.md
      - files.md
      - numbers.md
      - special-constraints.md
      - lazy-constraints.md
      - structure.md
      - assignment.md
      - coverage.md
  - Reference:
      - api.md
      - algorithms.md
      - benchmarks.md
      - architecture.md
