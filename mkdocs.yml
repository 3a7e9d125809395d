# Zensical reads this file: see `make docs`.
site_name: mpigraph
site_description: Exact betweenness, closeness and distances, on a laptop or under MPI
site_dir: build/site
use_directory_urls: false  # so that the pages open from disk too

theme:
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [manual.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search:
      separator: '[\s\-,:!=\[\]()"`/]+|\.(?!\d)'  # not at underscores, so that a keyword is found whole
  - mkdocstrings:
      handlers:
        python:
          options:
            allow_inspection: false
            extensions: [scripts/reference.py]
            docstring_section_style: list
            docstring_options: {warn_missing_types: false, returns_multiple_items: false, returns_named_value: false}
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_signature_annotations: true
            show_root_heading: true
            show_root_full_path: false
            show_source: false

nav:
  - Start here:
      - Overview: README.md
      - "Tutorial: streets": tutorial.md
      - recipes.md
  - How-to:
      - Betweenness: brandes.md
      - Closeness and efficiency: closeness.md
      - Distances: distances.md
      - streets.md
      - Communities: communities.md
      - sssp.md
      - Simple paths: paths.md
      - Sums through a matrix: maxsum.md
      - montecarlo.md
      - Elimination orderings: ordering.md
      - Using the library: library.md
      - networkx.md
      - clusters.md
      - checkpoints.md
      - differences.md
  - Reference:
      - Python:
          - reference/graphs.md
          - reference/centrality.md
          - reference/distances.md
          - reference/paths.md
          - reference/orderings.md
      - Making a Graph: graph.md
      - hashgraph.md
      - commands.md
      - Describing a graph: info.md
      - Converting a graph: convert.md
      - Generating a graph: generate.md
      - formats.md
      - tables.md
      - side-tables.md
      - Performance:
          - Overview: performance.md
          - Betweenness: benchmarks/brandes.md
          - Roads and meshes: benchmarks/roads.md
          - Whole regions: benchmarks/regions.md
          - benchmarks/worlds.md
          - Everyday jobs: benchmarks/kinds.md
          - benchmarks/closeness.md
          - Distances: benchmarks/distances.md
          - Routes: benchmarks/routes.md
          - Streets: benchmarks/streets.md
          - Lines: benchmarks/lines.md
          - Communities: benchmarks/communities.md
          - Ranks and memory: benchmarks/scaling.md
          - Special paths: benchmarks/special.md
          - Estimates: benchmarks/options.md
          - Many cores, projected: benchmarks/projection.md
          - Reading files: benchmarks/formats.md
          - Shortest paths: benchmarks/sssp.md
          - Monte-Carlo: benchmarks/montecarlo.md
          - Orderings: benchmarks/ordering.md
          - Path search: benchmarks/paths.md
  - Internals:
      - architecture.md
      - How betweenness is computed: betweenness-method.md
      - The other methods: methods.md
      - mpg.md
      - The checkpoint file: checkpoint-format.md
