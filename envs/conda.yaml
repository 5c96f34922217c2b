# For `snakemake --sdm conda`. Snakemake copies this file alone, so it repeats requirements.txt,
# and a test keeps the two equal. The library itself is imported from scripts/.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - numpy==2.4.6
      - scipy==1.17.1
      - highspy==1.16.1
      - pandas==3.1.2
      - matplotlib==3.11.2
      - Jinja2==3.1.6
      - platformdirs==4.15.1
      - python-calamine==0.11.0
      - rdata==1.1.0
      - biopython==1.86
      - rispy==0.10.0
      - bibtexparser==2.1.0
      - defusedxml==0.7.1
      - requests==2.34.2
      - urllib3==2.8.1
      - cvxpy==1.9.4
      - clarabel==0.11.1
      - snakemake==9.27.1
      - snakemake-executor-plugin-slurm==2.8.0
      - Pygments==2.21.0
      - jsonschema==4.26.0
      - PyYAML==6.0.5
      - typst==0.15.2
