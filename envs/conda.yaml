# For `snakemake --sdm conda`. The library itself is imported from scripts/.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
