# Spot and a Python for it. The other dependencies are in pyproject.toml, and come from PyPI.
name: spot-minviol
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.14
  - spot>=2.16
  - pip
